namespace ObsGen.Specs.Identify;

/// <summary>
/// Holds a current in one direction, with a slow controller that needs only a rough inductance. Across that direction
/// it acts as a resistor, so that the rotor's swing drives a current that brakes it.
/// </summary>
internal sealed class HeldCurrent(Rig rig, Findings found)
{
    private const double Gain = 0.08;
    private const double IntegralSamples = 32;
    private const double MostAlong = 0.7;
    private const double MostAcross = 0.3;

    // With this resistance, in 1/s, even a winding that has none lets the rotor settle within a few windows.
    private const double BrakeRate = 25;
    private const double LongestSeconds = 10;

    private readonly State integral = rig.Number("hold_integral", -MostAlong, MostAlong);
    private readonly State swing = rig.Number("swing", 0, 1);
    private readonly State elapsed = rig.Whole("hold_time", 0, (int)Math.Ceiling(LongestSeconds * rig.Rate));

    public State Wanted { get; } = rig.Number("held_current", 0, 0.75);

    /// <summary>The direction. It starts against phase C, and ends along phase A.</summary>
    public State Angle { get; } = rig.Number("hold_angle", 0, Math.PI / 3, initial: Math.PI / 3);

    /// <summary>The voltage that the current needs.</summary>
    public Expr Effort => integral.Value;

    public void Control()
    {
        rig.Observer.Stage("Hold a current, and brake the swing across it");
        var (along, across) = rig.Let("held", rig.SmoothCurrent.Rotate(-Angle.Previous));
        var gain = rig.Let("hold_gain", Gain * found.RoughInductance.Previous);

        // A rotor that falls from far away drives more current than the controller can stop. This makes room for it.
        swing.Put(Expr.Max(Expr.Abs(across) - 0.15, swing.Previous - 0.02 / rig.Window));
        var target = Expr.Min(Wanted.Previous, Expr.Max(0.7 - 3 * swing.Value, 0.15));
        var push = rig.Let("hold_push", (gain * (target - along)).Within(1));
        integral.Add(push / IntegralSamples);

        var resistor = Expr.Min(Expr.Select(Effort > 0.15, 0, BrakeRate / rig.Observer.Motor.MaxSpeed), gain);
        var brake = resistor * across + gain * (across - across.Within(0.3));
        rig.Voltage = new Vec2((Effort + push).Within(MostAlong), -brake.Within(MostAcross)).Rotate(Angle.Previous);

        elapsed.Count();
        rig.FailIf(elapsed.Value >= elapsed.Quantity.Max, Failure.Restless);
    }
}
