namespace ObsGen.Specs;

/// <summary>
/// Square-wave injection for a salient motor. Up to min_speed the carrier gives the angle; from twice that,
/// <see cref="Kre"/> does; in between, one tracker follows a blend of the two.
/// </summary>
internal sealed class InjectionObserver
{
    private const double LeastRatio = 1.3;
    private const int TooLittleSaliency = 115;

    private const double LongDeadTime = 1.5e-6;

    // In multiples of min_speed.
    private const double FluxAlone = 2;
    private const double CarrierOff = 2.75;

    // A flux of this share of the magnet's counts as whole, so that noise in the current does not move the blend.
    private const double AmpleFlux = 0.75;

    private readonly Observer observer;
    private readonly FluxIncrement drive;
    private readonly Carrier carrier;
    private readonly CrossSaturation crossSaturation;
    private readonly AxisTracker tracker;
    private readonly StartSequence start;
    private readonly SpinningRotor spin;
    private readonly CarrierCheck check;
    private readonly Kre kre;
    private readonly SpeedPll pll;
    private readonly Expr minSpeed;
    private readonly State fluxAngle;
    private readonly State error;

    private InjectionObserver(Observer observer)
    {
        this.observer = observer;
        drive = new FluxIncrement(observer);
        carrier = new Carrier(observer, drive);
        crossSaturation = new CrossSaturation(observer, carrier.Ratio);
        tracker = new AxisTracker(observer, carrier.Clarity);
        start = new StartSequence(observer, carrier, tracker);
        spin = new SpinningRotor(observer);
        minSpeed = ReadMinSpeed(observer);
        check = new CarrierCheck(observer, drive, carrier, tracker, minSpeed);
        kre = new Kre(observer, drive);
        pll = new SpeedPll(observer);
        fluxAngle = observer.Angle("flux_angle");
        error = observer.State("tracker_error", Unit.Radian, Math.PI);
    }

    [Observer("injection", "Square-wave injection for a salient motor, from standstill, blending into kre")]
    public static void Build(Observer observer)
    {
        Magnet.Require(observer);
        var ratio = (observer.Motor.Tuned.InductanceQ / observer.Motor.Tuned.InductanceD).Smallest;
        observer.Require(
            ratio >= LeastRatio,
            TooLittleSaliency,
            $"injection reads the angle from the saliency, and needs inductance_q to be at least {LeastRatio} times "
                + $"inductance_d. Here it is {ratio:G3} times. For low speeds on this motor, use `adaptive`."
        );
        using var waiver = observer.AllMayDrift();
        new InjectionObserver(observer).Write();
    }

    // Below it, a hot winding and the dead time can outweigh the back-EMF.
    private static Expr ReadMinSpeed(Observer observer)
    {
        var motor = observer.Motor;
        var inverterShare = 0.01 + 4 / Math.Sqrt(3) * LongDeadTime / observer.Period;
        var doubtfulVolts = 0.5 * motor.Tuned.Resistance * motor.MaxCurrent + inverterShare * motor.MaxVoltage;

        // On a very salient motor an error in the angle shortens the flux that kre follows, and so feeds itself.
        var margin = ActiveFlux.Swell(motor, motor.MaxCurrent);
        var usual = Expr.Min(margin * doubtfulVolts / motor.Tuned.Flux, 0.25 * motor.MaxSpeed);
        var speed = observer.Settings.Gain(
            "min_speed",
            usual,
            "Speed below which the carrier alone gives the angle",
            Unit.RadianPerSecond
        );
        observer.Settings.Require(
            "min_speed",
            speed.Smallest >= motor.MaxSpeed / 1000 && speed.Largest <= motor.MaxSpeed,
            $"keep it from {motor.MaxSpeed / 1000:G3} to {motor.MaxSpeed:G4} rad/s."
        );
        return speed;
    }

    private void Write()
    {
        observer.Stage("The carrier's weight falls from 1 to 0 between min_speed and twice that");
        var halfTurned = observer.Period / 2 * tracker.Speed;
        var axis = observer.Let("axis", Vec2.Direction(pll.PreviousAngle + halfTurned));
        var pace = observer.Let("pace", Expr.Select(start.WasBusy, 0, Pace(axis)));

        // It falls slowly at first, since kre is at its worst there.
        var weight = observer.Let("weight", 1 - Expr.Clamp(pace - 1, 0, 1).Squared());
        var usesCarrier = pace < FluxAlone;

        error.Value = 0;
        observer.When(usesCarrier, () => ListenToCarrier(axis, weight));

        observer.Stage("Until it is needed, keep kre at the tracker's angle");
        observer.When(pace <= 1, () => kre.Seed(axis * new Vec2(1, halfTurned)));
        observer.When(pace > 1, () => ListenToFlux(weight));

        observer.Stage("Track the blended error");
        tracker.Step(error.Value);
        observer.When(start.WasBusy, AdvanceStart);
        Supervise(pace, axis);

        // At speed the tracker only lags kre.
        var theta = observer.Let("theta", tracker.Angle + (1 - weight) * Expr.Wrap(fluxAngle.Value - tracker.Angle));
        pll.Step(theta);
        observer.Stage("The start's jumps are no speed");
        observer.When(start.WasBusy, () => pll.Seed(theta, tracker.Speed));

        // While it is busy, bit 2 is set whatever the monitor might say.
        var monitor = new LockMonitor(observer, drive) { Vouched = usesCarrier };
        monitor.Watch(theta, pll.Turned, midway: axis);
        if (monitor.Locked is not null)
        {
            observer.Unlocked(start.IsBusy);
        }

        Report(theta, pace);
        observer.OnSeed(
            (seedAngle, seedSpeed) =>
            {
                start.Skip();
                spin.Reset();
                check.Reset();
                tracker.Place(seedAngle, seedSpeed);
                kre.Seed(Vec2.Direction(seedAngle));
                pll.Seed(seedAngle, seedSpeed);
                monitor.Reset();
            }
        );
    }

    // The back-EMF over that of min_speed. A positive d current shortens the flux that kre follows, even to nothing.
    private Expr Pace(Vec2 axis)
    {
        var fluxShare = ActiveFlux.Share(observer.Motor, drive.MeanCurrent.Dot(axis));
        return Expr.Clamp(fluxShare / AmpleFlux, 0.5, 1) * Expr.Abs(tracker.Speed) / minSpeed;
    }

    private void ListenToCarrier(Vec2 axis, Expr weight)
    {
        observer.Stage("Demodulate the carrier");
        var reading = carrier.Read(axis, crossSaturation.Turn(CurrentQ(axis), check.AdmittancePerAmpere));
        error.Value += weight * reading.AngleError;
        check.TakeReading(reading, axis);
        observer.When(start.WasBusy, () => start.Take(reading));
    }

    private void ListenToFlux(Expr weight)
    {
        kre.Step(drive.Value);

        observer.Stage("Angle of the flux");
        fluxAngle.Value = kre.Flux.Angle;
        error.Value += (1 - weight) * Expr.Wrap(fluxAngle.Value - tracker.Predicted);
    }

    private void AdvanceStart()
    {
        start.Advance(check);

        observer.Stage("Start: a rotor that already spins needs none");
        spin.Watch(drive.Value);
        observer.When(spin.IsFound, () =>
        {
            tracker.Place(spin.Angle, spin.Speed);
            check.Reset();
            spin.Reset();

            // That step gives kre the angle.
            start.SkipToLastStep();
        });
        observer.When(!start.IsBusy, spin.Reset);
    }

    private void Supervise(Expr pace, Vec2 axis)
    {
        observer.Stage("Start again if the polarity is in doubt");
        observer.When(pace < CarrierOff, () =>
        {
            var isListening = pace < FluxAlone;
            var hasSlipped = isListening & start.HasPolarity & check.Fails(CurrentQ(axis));
            var willSlip = !isListening & check.IsJamming(error.Value, CurrentQ(axis));
            observer.When(hasSlipped | willSlip, start.Restart);
        });
        observer.Restarted(start.HasJumped);
    }

    private Expr CurrentQ(Vec2 axis) => axis.Cross(drive.MeanCurrent);

    private void Report(Expr theta, Expr pace)
    {
        var motor = observer.Motor;
        observer.Stage("Outputs");
        observer.AngleOutput("theta", theta);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, pll.Speed);

        // The carrier is whole before its weight leaves zero.
        var share = Expr.Clamp(2 * (CarrierOff - pace), 0, 1);
        observer.Output("v_inject", Unit.Volt, motor.MaxVoltage, carrier.Voltage(share));
        observer.Output("i_inject", Unit.Ampere, motor.MaxCurrent, start.Current);
        observer.Output("busy", Unit.One, 1, Expr.Select(start.IsBusy, 1, 0));
        observer.TooSlow(start.IsBusy);
        observer.Excitation("Estimated speed over min_speed", Expr.Abs(pll.PreviousSpeed) / minSpeed.Nominal);
    }
}
