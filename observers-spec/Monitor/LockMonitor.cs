namespace ObsGen.Specs;

/// <summary>
/// Sets status bit 2 unless the measured voltage and current vouch for an estimated angle. It needs nothing of how the
/// angle was found. Call <see cref="Watch"/> or <see cref="WatchFlux"/> once, and <see cref="Reset"/> in the seed. With
/// the setting <c>monitor = false</c> it declares nothing and costs nothing. With a tolerance in the motor file it
/// adds up to four samples together, and judges them as one.
/// </summary>
public sealed class LockMonitor
{
    private readonly Observer observer;
    private readonly Vec2 voltage;
    private readonly Vec2 current;
    private readonly FluxIncrement? drive;
    private BackEmf? emf;
    private EmfCheck? agreement;
    private PhaseCheck? phases;
    private InductanceCheck? inductance;

    /// <summary>A monitor on the ports of a <see cref="FluxIncrement"/>, whose work it shares.</summary>
    public LockMonitor(Observer observer, FluxIncrement drive)
        : this(observer, drive.Voltage, drive.Current) => this.drive = drive;

    /// <summary>A monitor on the voltage of the period that just ended, and the current sampled now.</summary>
    public LockMonitor(Observer observer, Vec2 voltage, Vec2 current)
    {
        (this.observer, this.voltage, this.current) = (observer, voltage, current);
        Flux = observer.Motor.Tuned.Flux;
    }

    /// <summary>
    /// How far the active flux moved in this step, in Wb, from an observer that has learnt the resistance or the
    /// dead-time voltage. By default it follows from the motor's values.
    /// </summary>
    public Vec2? Increment { get; init; }

    /// <summary>The magnet's flux, from an observer that has learnt it. By default, the motor's.</summary>
    public Expr Flux { get; init; }

    /// <summary>
    /// Whether the back-EMF is too large to be an error of the resistance or the inverter, from an observer that knows
    /// its own errors. By default the settings <c>resistance_error</c> and <c>voltage_error</c> decide.
    /// </summary>
    public Condition? FastEnough { get; init; }

    /// <summary>
    /// The steps in which something else, such as an injected carrier, vouches for the angle. The monitor then skips
    /// its work and finds nothing, not even an open phase, and the lock carries over when it takes up again.
    /// </summary>
    public Condition? Vouched { get; init; }

    /// <summary>This step's verdict, once the monitor has watched. Null when it is switched off.</summary>
    public Condition? Locked { get; private set; }

    /// <summary>Judges an estimated angle.</summary>
    /// <param name="theta">The angle at this sample.</param>
    /// <param name="turned">Its change since the last sample. Whole turns make no difference.</param>
    /// <param name="midway">
    /// The unit vector of the angle half a sample ago, if the observer has it anyway. That saves a sine and a cosine.
    /// </param>
    public void Watch(Expr theta, Expr turned, Vec2? midway = null) =>
        Judge(turned, (period, turn) =>
            RotorAxis.OfUnit((period.Stride == 1 ? midway : null) ?? Vec2.Direction(theta - turn / 2))
        );

    /// <summary>Judges the angle of an estimated flux, which needs no sine or cosine.</summary>
    /// <param name="flux">The active flux at this sample, in Wb.</param>
    /// <param name="turned">The change of its angle since the last sample. Whole turns make no difference.</param>
    /// <param name="length">Its length, if the observer has something cheaper than the square root.</param>
    public void WatchFlux(Vec2 flux, Expr turned, Expr? length = null) =>
        Judge(turned, (period, _) =>
            RotorAxis.OfFlux(
                observer.Motor,
                observer.Let("midway_flux", flux - period.Increment / 2),
                length ?? flux.Length
            )
        );

    /// <summary>
    /// Judges an angle by a model of the stator's whole flux, which may saturate and needs no magnet. Set
    /// <see cref="Flux"/> to the length of the miss that one radian of error would make.
    /// </summary>
    /// <param name="miss">How much further the flux moved in this step than the model's did, in Wb.</param>
    /// <param name="direction">The unit vector along which a rotor that is ahead of the estimate shows.</param>
    /// <param name="turned">The angle's change since the last sample.</param>
    /// <param name="usualFlux">The usual value of <see cref="Flux"/>.</param>
    public void WatchMiss(Vec2 miss, Vec2 direction, Expr turned, Expr usualFlux) =>
        Judge(turned, (_, _) => RotorAxis.OfUnit(-direction.Perpendicular), miss, usualFlux);

    /// <summary>
    /// Forgets the past, as a seed should. A seed is a claim, so bit 2 stays set until half a turn has borne it out.
    /// </summary>
    public void Reset()
    {
        emf?.Reset();
        agreement?.Reset();
        phases?.Reset();
        inductance?.Reset();
    }

    private void Judge(
        Expr turned,
        Func<SamplePeriod, Expr, RotorAxis> axisFrom,
        Vec2? miss = null,
        Expr? modelledFlux = null
    )
    {
        var isOn = observer.Settings.Flag(
            "monitor",
            true,
            "Set status bit 2 unless the measurements bear the angle out"
        );
        var doubt = new InductanceDoubt(observer, modelledFlux);
        doubt.Warn();
        if (!isOn)
        {
            return;
        }

        // Its sums start afresh within a turn.
        using var waiver = observer.AllMayDrift();
        observer.Stage("Monitor: the measured change of flux");

        // A miss has a direction of its own in each step, and what vouches may change in any.
        var stride = miss is null && Vouched is null ? Stride.Of(observer) : 1;
        var gathered = stride > 1 ? new GatheredSteps(observer, stride) : null;
        var motor = observer.Motor;
        var inductanceError = doubt.Share * motor.Tuned.InductanceQ;
        var checksInductance = InductanceCheck.IsNeeded(motor, inductanceError);
        var (period, plainIncrement) = Measure(gathered, miss, checksInductance);
        turned = Expr.Wrap(turned);
        turned = gathered?.Turn(turned) ?? turned;
        var axis = axisFrom(period, turned) with { ModelledFlux = modelledFlux };
        emf = new BackEmf(observer, period, axis, turned, Flux);
        phases = new PhaseCheck(observer, current);
        agreement = new EmfCheck(observer, emf, Flux);
        inductance = checksInductance ? new(observer, emf, inductanceError) : null;
        if (gathered is not null)
        {
            gathered.WhenComplete(() =>
            {
                emf.RememberTurn();
                Examine(emf, agreement, phases);
            });
        }
        else if (Vouched is null)
        {
            emf.RememberTurn();
            Examine(emf, agreement, phases);
        }
        else
        {
            emf.RememberTurn();
            observer.When(!Vouched, () => Examine(emf, agreement, phases));
            observer.When(Vouched, () =>
            {
                emf.AssumeAgreement(Flux);
                phases.Reset();
                inductance?.Reset();
                agreement.Grant();
            });
        }

        Locked = agreement.HasAgreedForHalfATurn;
        observer.Unlocked(!Locked);

        void Examine(BackEmf measured, EmfCheck emfCheck, PhaseCheck phaseCheck)
        {
            measured.Remember();
            phaseCheck.Judge(voltage, measured, onOpen: emfCheck.Reset);
            if (inductance is not null)
            {
                var alongQ = measured.FreshAlongQ(plainIncrement);
                var (flux, saliency) = miss is null ? (motor.Tuned.Flux, FluxObserver.Saliency(motor)) : (Flux, 0);
                var isTurned = inductance.Judge(alongQ, turned, flux, saliency, emfCheck.HasAgreedForHalfATurn);
                observer.When(isTurned, emfCheck.Reset);
            }

            if (FastEnough is null)
            {
                emfCheck.JudgeWithDoubt(phaseCheck.CurrentSize);
            }
            else
            {
                emfCheck.Judge(FastEnough);
            }
        }
    }

    /// <summary>The period to judge, and its increment by the motor file's values, if that is needed too.</summary>
    private (SamplePeriod Period, Vec2 Plain) Measure(GatheredSteps? gathered, Vec2? miss, bool needsPlain)
    {
        if (gathered is not null && drive is null && Increment is null)
        {
            var fromPorts = gathered.Period(voltage, current);
            return (fromPorts, fromPorts.Increment);
        }

        var latest = MeasurePeriod();
        var plain = miss ?? latest.Increment;
        latest = latest with { Increment = Increment ?? plain };
        if (gathered is null)
        {
            return (latest, plain);
        }

        var period = gathered.Period(latest);
        return (period, needsPlain && Increment is not null ? gathered.Flux("monitor_plain", plain) : period.Increment);
    }

    private SamplePeriod MeasurePeriod()
    {
        if (drive is not null)
        {
            return new(drive.PreviousCurrent, current, drive.Value);
        }

        var lastCurrent = observer.State2("monitor_last_i", Unit.Ampere, observer.Motor.MaxCurrent);
        lastCurrent.Value = current;
        return SamplePeriod.Of(observer, voltage, lastCurrent.Previous, current, stride: 1);
    }
}
