namespace ObsGen.Specs;

/// <summary>The observers that learn the resistance and the dead-time voltage, and so hold at low speed.</summary>
internal static class AdaptiveObservers
{
    private const double SlowestShare = 0.01;

    // As a share of the limit. On some motors even every bit of 32 leaves 0.1%.
    private const double LearntTolerance = 0.005;

    [Observer("adaptive", "Kalman filter on the flux that learns the resistance and the dead time, in six states")]
    public static void SixStates(Observer observer) => Build(observer, drive => new SixStateFilter(observer, drive));

    [Observer("adaptive_full", "The same in ten states, with the rotor's motion and a voltage offset")]
    public static void TenStates(Observer observer) => Build(observer, drive => new TenStateFilter(observer, drive));

    private static void Build(Observer observer, Func<FluxIncrement, FluxFilter> declareFilter)
    {
        Magnet.Require(observer);

        // Feedback holds every estimate, and a lost count is far less than the process noise.
        using var waiver = observer.AllMayDrift();
        observer.Plant = LossyMotorModel.Of(observer.Motor);
        var drive = new FluxIncrement(observer);
        var filter = declareFilter(drive);
        var lessons = new Lessons(observer, filter);
        var supervisor = new Supervisor(observer, drive, filter, lessons);
        var pll = new SpeedPll(observer);

        observer.Stage("Take off what the learnt resistance and dead time cost");
        supervisor.Step(pll.PreviousSpeed);

        observer.Stage("Angle of the flux");
        var theta = observer.Let("theta", filter.Flux.Angle);
        pll.Step(theta);
        supervisor.HandOver(theta, pll);

        observer.Stage("Is the back-EMF larger than the doubt in what was learnt?");
        var isFastEnough = supervisor.IsTracking & lessons.AreOutweighed(pll.QuickSpeed, drive.Current);
        var monitor = new LockMonitor(observer, drive)
        {
            Increment = filter.Movement,
            Flux = filter.MagnetFlux,
            FastEnough = isFastEnough,
        };
        monitor.WatchFlux(filter.Flux, pll.Turned, filter.Length);

        observer.Stage("Keep what is learnt under lock");
        lessons.KeepWhile(monitor.Locked ?? isFastEnough);

        Report(observer, filter, theta, pll);
        observer.Restarted(supervisor.HasJustLost);
        observer.OnSeed(
            (seedAngle, seedSpeed) =>
            {
                supervisor.Seed(seedAngle, seedSpeed);
                pll.Seed(seedAngle, seedSpeed);
                monitor.Reset();
            }
        );
    }

    private static void Report(Observer observer, FluxFilter filter, Expr theta, SpeedPll pll)
    {
        var motor = observer.Motor;
        observer.Stage("Outputs");
        observer.AngleOutput("theta", theta);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, pll.Speed);
        observer.Output("psi", Unit.Weber, motor.Tuned.Flux.Nominal, filter.MagnetFlux);
        observer.Output("resistance", Unit.Ohm, motor.Tuned.Resistance.Nominal, filter.Resistance);
        observer.Output("dead_voltage", Unit.Volt, motor.MaxVoltage, filter.DeadVoltage);
        foreach (var learnt in new[] { "psi", "resistance", "dead_voltage" })
        {
            observer.WidenTolerance(learnt, LearntTolerance, "since what is learnt keeps every rounding for seconds");
        }

        var minSpeed = MinSpeed.Gain(observer.Settings, motor.MaxSpeed, SlowestShare);
        observer.TooSlow(Expr.Abs(pll.Speed) < minSpeed | filter.Length < motor.Tuned.Flux / 4);
        observer.Excitation(
            "Deviation of the learnt resistance, as a share of the motor file's",
            Expr.Sqrt(filter.ResistanceVariance.Previous)
        );
    }
}
