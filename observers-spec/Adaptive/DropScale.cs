namespace ObsGen.Specs;

/// <summary>
/// How the back-EMF compares with the drops in the resistance and the dead time. Ripple on the bus and other errors
/// grow with the back-EMF, and the drops do not. So at speed, where they hardly matter, they would be learnt wrongly.
/// </summary>
/// <param name="motor">The motor.</param>
/// <param name="deadVoltageDoubt">The initial deviation of the dead-time voltage.</param>
/// <param name="speed">The speed, as a share of the largest.</param>
/// <param name="current">The current.</param>
internal sealed class DropScale(Motor motor, Expr deadVoltageDoubt, Expr speed, Vec2 current)
{
    // R is learnt in full up to a back-EMF of so many times its drop at the largest current, and V up to so many of
    // its deviations more. At twice that back-EMF each stands still.
    private const double ResistiveDrops = 1.5;
    private const double DeadVoltageDeviations = 4;

    /// <summary>The share of its corrections that the resistance takes.</summary>
    public Expr ResistanceLearning => Learning(ResistanceReach);

    public Expr DeadVoltageLearning => Learning(ResistanceReach + DeadVoltageDeviations * deadVoltageDoubt);

    private Expr ResistanceReach => ResistiveDrops * motor.Tuned.Resistance * motor.MaxCurrent;

    private Expr LargestBackEmf => motor.Tuned.Flux * motor.MaxSpeed;

    /// <summary>Whether the back-EMF is over so many times the usual drops at the present current.</summary>
    public Condition AreOutweighed(double times)
    {
        var drops = motor.Tuned.Resistance.Squared() * current.LengthSquared + (2 * deadVoltageDoubt).Squared();
        return (LargestBackEmf / times).Squared() * speed.Squared() > drops;
    }

    // However small the drop, it is learnt below a hundredth of the largest speed.
    private Expr Learning(Expr reach) =>
        Expr.Clamp(2 - LargestBackEmf / Expr.Max(reach, LargestBackEmf / 100) * Expr.Abs(speed), 0, 1);
}
