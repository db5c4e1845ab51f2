namespace ObsGen.Specs;

/// <summary>
/// What the filter has learnt while its angle was borne out: a slow copy of the resistance, the dead-time voltage and
/// their variances. A restart goes back to the copy, and so drops only what a fault taught.
/// </summary>
internal sealed class Lessons
{
    // The copy lags by so many radians at the largest speed: longer than it takes to notice a fault.
    private const double Lag = 40;

    // So it need only move once in so many steps.
    private const int Interval = 4;

    // The back-EMF must outweigh so many deviations of the learnt drops, and these shares of them besides. Before
    // anything is learnt, those deviations are 70 % of the resistance, and 2 us of dead time.
    private const double ResistanceDeviations = 5;
    private const double DeadVoltageDeviations = 3;
    private const double ResistanceShare = 0.05;
    private const double DeadVoltageShare = 0.07;

    // No winding heats within the lag. A filter that expects the rotor to keep turning explains a jam that way.
    private const double Leaps = 3;

    private readonly Observer observer;
    private readonly FluxFilter filter;
    private readonly Copy resistance;
    private readonly Copy deadVoltage;
    private readonly Copy resistanceVariance;
    private readonly Copy deadVoltageVariance;

    public Lessons(Observer observer, FluxFilter filter)
    {
        this.observer = observer;
        this.filter = filter;
        resistance = CopyOf(filter.ResistanceExcess, filter.ResistanceExcess.Quantity.Limit);
        deadVoltage = CopyOf(filter.DeadVoltageExcess, filter.DeadVoltageExcess.Quantity.Limit);
        resistanceVariance = CopyOf(filter.ResistanceVariance, filter.ResistanceVariance.Quantity.Initial);
        deadVoltageVariance = CopyOf(filter.DeadVoltageVariance, filter.DeadVoltageVariance.Quantity.Initial);
        foreach (var value in Values)
        {
            value.Kept.SurvivesRestart();
        }
    }

    private Copy[] Values => [resistance, deadVoltage];

    private Copy[] Variances => [resistanceVariance, deadVoltageVariance];

    /// <summary>Moves the copy towards the filter's values.</summary>
    public void KeepWhile(Condition isLocked) =>
        observer.Every(Interval, () => observer.When(isLocked, Keep), "lessons_clock");

    /// <summary>Gives the filter the copy's values.</summary>
    public void Recall()
    {
        foreach (var (live, kept) in Values)
        {
            live.Value = kept.Value;
        }
    }

    /// <summary>Leaves the filter no surer than the copy is.</summary>
    public void RecallVariances()
    {
        foreach (var (live, kept) in Variances)
        {
            live.Value = Expr.Max(live.Value, kept.Value);
        }
    }

    /// <summary>Becomes as unsure as a filter that has just started.</summary>
    public void Doubt()
    {
        foreach (var (live, kept) in Variances)
        {
            kept.Value = live.Value;
        }
    }

    /// <summary>
    /// Whether the back-EMF is too large to be an error in the learnt drops. A jammed rotor with a wrong resistance
    /// fits the measurements as well as a slow one, and the filter would grow sure of it. So only the variance that
    /// was reached under lock counts.
    /// </summary>
    public Condition AreOutweighed(Expr speed, Vec2 current)
    {
        var tuned = observer.Motor.Tuned;
        var leap = resistance.Live.Value - resistance.Kept.Value;
        var resistanceDoubt =
            ResistanceDeviations * ResistanceDeviations * resistanceVariance.Kept.Value
            + (Leaps * leap).Squared()
            + ResistanceShare * ResistanceShare;
        var legDoubt =
            DeadVoltageDeviations * DeadVoltageDeviations * deadVoltageVariance.Kept.Value
            + (DeadVoltageShare * filter.DeadVoltage).Squared();
        var doubt = tuned.Resistance.Squared() * (resistanceDoubt * current.LengthSquared) + 16.0 / 9 * legDoubt;
        return tuned.Flux.Squared() * speed.Squared() > observer.Let("squared_doubt", doubt);
    }

    private void Keep()
    {
        foreach (var (live, kept) in Values.Concat(Variances))
        {
            SlowMean.Step(observer, kept, live.Value, Lag / Interval);
        }
    }

    private Copy CopyOf(State live, double limit)
    {
        return new(live, observer.State($"kept_{live.Quantity.Name}", live.Quantity.Unit, limit));
    }

    private sealed record Copy(State Live, State Kept);
}
