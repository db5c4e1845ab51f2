namespace ObsGen.Specs.Identify;

/// <summary>Raises the current along phase A until it is large, or until the voltage is.</summary>
internal sealed class Raise(Rig rig, Findings found, HeldCurrent held) : Stage(new("Raise a current") { Waits = true })
{
    private const double FullCurrent = 0.7;
    private const double LeastCurrent = 0.05;
    private const double MostVoltage = 0.55;
    private const int Windows = 5;

    public override void Step()
    {
        held.Wanted.Put(Expr.Min(held.Wanted.Previous + FullCurrent / (Windows * rig.Window), FullCurrent));
        var isOutOfVoltage = held.Effort > MostVoltage;
        rig.When(isOutOfVoltage | rig.SmoothCurrent.X > 0.97 * FullCurrent, () =>
        {
            var affordable = Expr.Min(
                rig.SmoothCurrent.X * MostVoltage / Expr.Max(held.Effort, MostVoltage),
                FullCurrent
            );
            found.TopCurrent.Put(Expr.Select(isOutOfVoltage, affordable, FullCurrent));
            held.Wanted.Put(found.TopCurrent.Value);
            rig.FailIf(affordable < LeastCurrent, Failure.LowVoltage);
            MoveOn();
        });
    }
}
