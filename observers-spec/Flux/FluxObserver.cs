namespace ObsGen.Specs;

/// <summary>What the observers that estimate a flux vector have in common.</summary>
internal static class FluxObserver
{
    private const double SlowestTimeConstant = 60;

    /// <summary>The largest active flux, psi + (Ld - Lq) i_d, within the drive's current limit.</summary>
    public static double LargestActiveFlux(Motor motor) =>
        motor.Tuned.Flux.Largest + Expr.Abs(Saliency(motor)).Largest * motor.MaxCurrent;

    /// <summary>Ld - Lq, which is the number zero on a surface motor.</summary>
    public static Expr Saliency(Motor motor) => motor.Tuned.InductanceD - motor.Tuned.InductanceQ;

    /// <summary>Declares the state that is estimated, which starts at the setting <c>lambda0</c>.</summary>
    public static State2 Estimate(Observer observer, string name, double limit)
    {
        var initial = observer.Settings.Numbers(
            "lambda0",
            [observer.Motor.Tuned.Flux.Nominal, 0],
            "Initial flux estimate, alpha and beta, in Wb"
        );
        observer.Settings.Require(
            "lambda0",
            initial.All(part => Math.Abs(part) <= limit),
            $"the estimate is kept within {limit:G4} Wb. Start inside that."
        );
        return new(
            observer.State($"{name}_alpha", Unit.Weber, limit, initial[0]),
            observer.State($"{name}_beta", Unit.Weber, limit, initial[1])
        );
    }

    /// <summary>Refuses a <c>gamma</c> too small to do anything, as one copied from a far larger motor is.</summary>
    /// <param name="observer">The observer whose setting it is.</param>
    /// <param name="rate">How fast the error decays at the largest speed, in 1/s.</param>
    /// <param name="usual">The default gamma, to suggest.</param>
    public static void RequireConvergence(Observer observer, double rate, double usual) =>
        observer.Settings.Require(
            "gamma",
            rate * SlowestTimeConstant >= 1,
            $"even at max_speed, the error would take {1 / rate:G3} s to fall by a factor of e. "
                + $"It scales with 1/flux^2: about {usual:G3} suits this motor."
        );

    /// <summary>Declares theta, omega and psi, the status and the seed. Returns the speed's loop.</summary>
    /// <param name="observer">The observer to finish.</param>
    /// <param name="increment">The drive's signals.</param>
    /// <param name="flux">The estimate of the active flux.</param>
    /// <param name="seed">Places that estimate along a unit vector.</param>
    public static SpeedPll Finish(Observer observer, FluxIncrement increment, Vec2 flux, Action<Vec2> seed)
    {
        var motor = observer.Motor;
        observer.Stage("Angle and magnitude of the flux");
        var theta = observer.Let("theta", flux.Angle);
        var stride = Stride.Of(observer);
        var length = stride > 1 ? observer.CalibratedState("psi", Unit.Weber, motor.Tuned.Flux.Nominal) : null;
        observer.Every(stride, () => length?.Value = flux.Length, "psi_clock");
        var psi = observer.Let("psi", length?.Value ?? flux.Length);
        var pll = SpeedPll.Spread(observer);
        pll.Step(theta);

        observer.AngleOutput("theta", theta);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, pll.Speed);
        observer.Output("psi", Unit.Weber, motor.Tuned.Flux.Nominal, psi);
        observer.AcceptError("psi", 0.01, "only while the estimate is near zero, where status bit 1 is set");

        // At standstill, noise can shrink the estimate until its angle, and so the speed, means nothing.
        var minSpeed = MinSpeed.Gain(observer.Settings, motor.MaxSpeed);
        observer.TooSlow(Expr.Abs(pll.Speed) < minSpeed | psi < motor.Tuned.Flux / 4);

        var monitor = new LockMonitor(observer, increment);
        monitor.WatchFlux(flux, pll.Turned, psi);
        observer.OnSeed(
            (theta, omega) =>
            {
                seed(Vec2.Direction(theta));
                length?.Value = motor.Tuned.Flux;
                pll.Seed(theta, omega);
                monitor.Reset();
            }
        );
        return pll;
    }
}
