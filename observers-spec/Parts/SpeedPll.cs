namespace ObsGen.Specs;

/// <summary>
/// Speed from an angle estimate, by a critically damped phase-locked loop. Its error is kept unwrapped, so it cannot
/// slip cycles and it pulls in from any speed.
/// </summary>
public sealed class SpeedPll
{
    // In radians a step. A loop at least this fast corrects its rounding errors before they pile up.
    private const double SlowestThatMayDrift = 1e-3;

    // In radians a stride: half of what the loop bears.
    private const double FastestInStrides = 0.25;

    private readonly Observer observer;
    private readonly Expr bandwidth;
    private readonly State lastAngle;
    private readonly State error;
    private readonly State speed;
    private readonly int stride;

    // With a stride: the angle that the loop last took, and whether a seed has cut the stride since then short.
    private readonly State? takenAngle;
    private readonly State? isSeeded;

    /// <summary>Declares the loop's states and its setting, <c>pll_bandwidth</c>, and steps it.</summary>
    public SpeedPll(Observer observer, Expr angle)
        : this(observer) => Step(angle);

    /// <summary>Declares the loop's states and its setting, for <see cref="Step"/> to advance.</summary>
    public SpeedPll(Observer observer)
        : this(observer, longestStride: 1) { }

    private SpeedPll(Observer observer, int longestStride)
    {
        this.observer = observer;
        var (maxSpeed, period) = (observer.Motor.MaxSpeed, observer.Period);
        bandwidth = observer.Settings.Gain(
            "pll_bandwidth",
            0.25 * Math.Min(maxSpeed, 1 / period.Largest),
            "Bandwidth of the speed estimate",
            Unit.RadianPerSecond
        );
        observer.Settings.Require(
            "pll_bandwidth",
            bandwidth.Largest * period.Largest <= 0.5,
            $"the sampled loop rings, then diverges. Keep it at most {0.5 / period.Largest:G4} rad/s."
        );

        // The error peaks after a jump of half a turn, or while the loop catches up with a spinning rotor.
        lastAngle = observer.Angle("pll_angle");
        error = observer.State("pll_error", Unit.Radian, Math.PI + maxSpeed / bandwidth.Smallest);
        speed = observer.State("pll_speed", Unit.RadianPerSecond, Math.Max(maxSpeed, bandwidth.Largest));
        stride = Stride.Within(longestStride, FastestInStrides / bandwidth.Largest, observer);
        takenAngle = stride > 1 ? observer.Angle("pll_taken_angle") : null;
        isSeeded = stride > 1 ? observer.Flag("pll_seeded") : null;
        if (bandwidth.Smallest * period.Smallest >= SlowestThatMayDrift)
        {
            Array.ForEach([lastAngle, takenAngle ?? lastAngle, error, speed], observer.MayDrift);
        }
    }

    /// <summary>How far the angle turned in this step, the short way round.</summary>
    public Expr Turned { get; private set; } = 0;

    /// <summary>The speed, in rad/s.</summary>
    public Expr Speed => speed.Value;

    /// <summary>A speed that does not lag a steady acceleration, and is noisier for it.</summary>
    public Expr QuickSpeed => speed.Value + 2 * bandwidth * error.Value;

    /// <summary>The angle that the previous step was given.</summary>
    public Expr PreviousAngle => lastAngle.Previous;

    /// <summary>The speed that the previous step left, for <see cref="Observer.Excitation"/>.</summary>
    public Expr PreviousSpeed => speed.Previous;

    /// <summary>
    /// Declares a loop for <see cref="Step"/> to advance. With a tolerance in the motor file it works only in every
    /// second or fourth step, as far as its bandwidth allows, and holds its speed in between.
    /// </summary>
    public static SpeedPll Spread(Observer observer) => new(observer, longestStride: Stride.Of(observer));

    /// <summary>Advances the loop towards this step's angle.</summary>
    public void Step(Expr angle)
    {
        observer.Stage("Speed, by a phase-locked loop");
        Turned = observer.Let("turned", Expr.Wrap(angle - lastAngle.Value));
        observer.Every(stride, () => Advance(angle), "pll_clock");
        lastAngle.Value = angle;
    }

    /// <summary>Locks the loop onto an angle and a speed. Call it in <see cref="Observer.OnSeed"/>.</summary>
    public void Seed(Expr theta, Expr omega)
    {
        (lastAngle.Value, error.Value, speed.Value) = (theta, 0, omega);
        isSeeded?.Value = 1;
    }

    private void Advance(Expr angle)
    {
        var period = stride * observer.Period;
        var turned = takenAngle is null ? Turned : observer.Let("pll_turned", Expr.Wrap(angle - takenAngle.Value));
        error.Value = (1 - 2 * bandwidth * period) * error.Value + turned - period * speed.Value;
        speed.Value += bandwidth * bandwidth * period * error.Value;
        takenAngle?.Value = angle;
        if (isSeeded is not null)
        {
            observer.When(isSeeded.IsSet, () => (error.Value, speed.Value, isSeeded.Value) = (0, speed.Previous, 0));
        }
    }
}
