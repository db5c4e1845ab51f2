namespace ObsGen.Specs;

/// <summary>A critically damped loop that turns a noisy angle error into an angle and a speed.</summary>
internal sealed class AxisTracker
{
    // By default it would lag by a radian if the magnet's torque ran the rotor up in so many samples. A light rotor
    // takes six times as long.
    private const double RunUpSamples = 25;

    // Per sample.
    private const double FastestUsual = 0.12;
    private const double Fastest = 0.2;

    private readonly Expr period;
    private readonly State angle;
    private readonly State speed;
    private readonly State lag;

    public AxisTracker(Observer observer, Expr clarity)
    {
        var (motor, maxSpeed) = (observer.Motor, observer.Motor.MaxSpeed);
        period = observer.Period;
        var acceleration = ActiveFlux.Swell(motor, motor.MaxCurrent) * maxSpeed / (RunUpSamples * period);
        Bandwidth = observer.Settings.Gain(
            "tracker_bandwidth",
            Expr.Min(Expr.Sqrt(clarity * acceleration), FastestUsual / period),
            "Bandwidth of the loop that follows the carrier",
            Unit.RadianPerSecond
        );
        observer.Settings.Require(
            "tracker_bandwidth",
            (Bandwidth * period).Largest <= Fastest,
            $"the sampled loop rings, then diverges. Keep it at most {Fastest / period.Largest:G4} rad/s."
        );
        angle = observer.Angle("tracker_angle");
        speed = observer.State("tracker_speed", Unit.RadianPerSecond, 2 * maxSpeed);
        lag = observer.State("mean_lag", Unit.Radian, Math.PI);
    }

    public Expr Bandwidth { get; }

    public Expr Angle => angle.Value;

    public Expr Speed => speed.Value;

    /// <summary>The mean error. A steady acceleration makes it that acceleration over the bandwidth squared.</summary>
    public Expr Lag => lag.Value;

    /// <summary>How fast the angle really moves. <see cref="Speed"/> is quieter, but lags an acceleration.</summary>
    public Expr QuickSpeed => speed.Value + 2 * Bandwidth * lag.Value;

    /// <summary>The angle that is expected now.</summary>
    public Expr Predicted => angle.Previous + period * speed.Previous;

    /// <param name="error">How far the rotor is ahead of <see cref="Predicted"/>.</param>
    public void Step(Expr error)
    {
        angle.Value = Predicted + 2 * Bandwidth * period * error;
        speed.Value += Bandwidth * Bandwidth * period * error;
        lag.Value += Bandwidth * period * (error - lag.Value);
    }

    public void Place(Expr theta, Expr omega) => (angle.Value, speed.Value, lag.Value) = (theta, omega, 0);
}
