namespace ObsGen.Specs;

/// <summary>
/// Finds open phases from the currents. A finding stands until current flows again, since without it the observer
/// follows the commanded voltage, and the back-EMF soon seems to agree.
/// </summary>
internal sealed class PhaseCheck
{
    // Shares of the drive's limits.
    private const double NoCurrent = 0.02;
    private const double ClearCurrent = 0.1;
    private const double NoVoltage = 0.005;
    private const double FullVoltage = 0.97;

    private readonly Observer observer;
    private readonly Expr size;
    private readonly State idleTravel;
    private readonly State lastSize;
    private readonly State vanished;

    public PhaseCheck(Observer observer, Vec2 current)
    {
        this.observer = observer;
        idleTravel = observer.State("monitor_idle_travel", Unit.Radian, 8 * LongestIdle);
        lastSize = observer.State("monitor_last_size", Unit.Ampere, 2 * observer.Motor.MaxCurrent);
        vanished = observer.Flag("monitor_vanished");

        // Phases B and C are -alpha/2 plus and minus sqrt(3)/2 beta, so the smaller is the difference of these sizes.
        observer.Stage("Monitor: the sizes of the currents");
        var alpha = observer.Let("i_alpha_size", Expr.Abs(current.X));
        var across = Math.Sqrt(0.75) * observer.Let("i_beta_size", Expr.Abs(current.Y));
        var difference = observer.Let("i_size_difference", alpha / 2 - across);
        IsPhaseIdle = alpha < None | (difference < None & difference > -None);
        size = observer.Let("current_size", alpha + across);
    }

    /// <summary>The current's length twice in each half turn, and at least two thirds of it in between.</summary>
    public Expr CurrentSize => size / Math.Sqrt(1.75);

    private Condition IsPhaseIdle { get; }

    private double None => NoCurrent * observer.Motor.MaxCurrent;

    private double Clear => ClearCurrent * observer.Motor.MaxCurrent;

    // A healthy phase is idle for at most half a radian about each zero crossing. With few samples to a turn, several
    // in a row can each fall on one.
    private double LongestIdle => 1 + 4 * observer.Motor.MaxSpeed * observer.Period.Largest;

    /// <summary>Runs an action in the steps in which a phase is found open.</summary>
    /// <param name="voltage">The voltage of the period that just ended.</param>
    /// <param name="emf">The back-EMF.</param>
    /// <param name="onOpen">The action.</param>
    public void Judge(Vec2 voltage, BackEmf emf, Action onOpen)
    {
        observer.Stage("Monitor: one phase is open if it stays idle while the others carry current");
        idleTravel.Value = 0;
        observer.When(IsPhaseIdle, () =>
        {
            idleTravel.Value = idleTravel.Previous;
            observer.When(size > Clear, () =>
                idleTravel.Value = Expr.Min(idleTravel.Value + emf.Turn / emf.Steps, 2 * LongestIdle)
            );
            observer.When(observer.Let("idle_travel", idleTravel.Value) > LongestIdle, onOpen);
        });

        observer.Stage("Monitor: all phases are open if the current has vanished");
        vanished.Value = 0;
        observer.When(size < None, () =>
        {
            vanished.Value = HasVanished(voltage, emf);

            // Noise on a small current can look like a cut for one sample.
            observer.When(vanished.IsSet & vanished.WasSet, onOpen);
        });
        lastSize.Value = size;
    }

    public void Reset()
    {
        idleTravel.Value = 0;
        lastSize.Value = 0;
        vanished.Value = 0;
    }

    // The current has ended with no voltage to stop it, or none flows at full voltage. Zero volts are a coast,
    // after which a drive must be able to lock before it asks for current.
    private Expr HasVanished(Vec2 voltage, BackEmf emf)
    {
        var stored = observer.Let("stored_flux", observer.Motor.Tuned.InductanceQ * lastSize.Previous);
        var wasCut = observer.Let("was_cut", emf.JumpedBy(stored / 3).AsNumber);

        var share = observer.Let("v_share", voltage / observer.Motor.MaxVoltage);
        var squared = observer.Let("v_share_squared", share.LengthSquared);
        var stillNone = observer.Let("still_none", Expr.Select(squared < NoVoltage * NoVoltage, 0, vanished.Previous));
        var drivesNone = observer.Let("drives_none", Expr.Select(squared > FullVoltage * FullVoltage, 1, stillNone));
        return observer.Let("is_cut", Expr.Select(lastSize.Previous > Clear, wasCut, drivesNone));
    }
}
