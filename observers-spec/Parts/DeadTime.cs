namespace ObsGen.Specs;

/// <summary>
/// The voltage that an inverter loses in its dead time. Each leg loses the same amount against the sign of its current,
/// but less within a band about zero, where ripple and clamping leave the sign in doubt.
/// </summary>
public sealed class DeadTime
{
    private const double UsualDeadTime = 1e-6;
    private const double NarrowestBand = 0.01;
    private const double NarrowestDoubt = 0.1;

    private readonly Observer observer;
    private readonly Expr band;
    private readonly Expr doubtfulBand;

    /// <summary>Reads the settings <c>dead_time</c> and <c>dead_band</c>.</summary>
    public DeadTime(Observer observer)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        var busVoltage = Math.Sqrt(3) * motor.MaxVoltage;
        this.observer = observer;

        var time = settings.Number("dead_time", 0, "The uncompensated dead time, if it is known", Unit.Second);
        var longest = 0.1 * observer.Period.Smallest;
        settings.Require("dead_time", time >= 0 && time <= longest, $"keep it from 0 to {longest:G3} s.");
        KnownVoltage = time * busVoltage / observer.Period;
        UsualVoltage = UsualDeadTime * busVoltage / observer.Period;

        // The error itself would reverse a smaller current within one period.
        var clamped = 2 * UsualDeadTime * busVoltage / motor.Tuned.InductanceD;
        var usualBand = Expr.Clamp(clamped, NarrowestBand * motor.MaxCurrent, motor.MaxCurrent / 2);
        band = settings.Gain("dead_band", usualBand, "Phase current below which the dead time fades", Unit.Ampere);
        settings.Require(
            "dead_band",
            band.Smallest >= motor.MaxCurrent / 1000 && band.Largest <= motor.MaxCurrent,
            $"keep it from {motor.MaxCurrent / 1000:G3} to {motor.MaxCurrent:G3} A."
        );
        doubtfulBand = Expr.Max(band, NarrowestDoubt * motor.MaxCurrent);
    }

    /// <summary>The voltage that a leg loses in the dead time of the motor file.</summary>
    public Expr KnownVoltage { get; }

    /// <summary>The voltage that a leg would lose in one microsecond, as a measure of what to expect.</summary>
    public Expr UsualVoltage { get; }

    /// <summary>The stator voltage that is lost for each volt that a leg loses. It is up to 4/3 long.</summary>
    public Vec2 Shape(Vec2 current)
    {
        var legs = Phases(current).Select(phase => Expr.Clamp(phase, -band, band)).ToArray();
        var alpha = (2 * legs[0] - legs[1] - legs[2]) / 3;
        var beta = (legs[1] - legs[2]) / Math.Sqrt(3);
        return observer.Let("dead_shape", new Vec2(alpha, beta) / band);
    }

    /// <summary>
    /// The covariance of the error in <see cref="Shape"/>, if each leg's has a variance of 1 at zero current and none
    /// well away from it. No two inverters cross zero alike.
    /// </summary>
    public Matrix ShapeCovariance(Vec2 current)
    {
        var legs = Phases(current).Select(phase => Expr.Max(doubtfulBand - Expr.Abs(phase), 0)).ToArray();
        var alpha = (4 * legs[0] + legs[1] + legs[2]) / 9;
        var beta = (legs[1] + legs[2]) / 3;
        var both = (legs[2] - legs[1]) / (3 * Math.Sqrt(3));
        Expr[,] entries =
        {
            { alpha, both },
            { both, beta },
        };
        return Matrix.Symmetric(2, (row, column) => entries[row, column] / doubtfulBand);
    }

    private static Expr[] Phases(Vec2 current)
    {
        var across = Math.Sqrt(0.75) * current.Y;
        return [current.X, across - current.X / 2, -across - current.X / 2];
    }
}
