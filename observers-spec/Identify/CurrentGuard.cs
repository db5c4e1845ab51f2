namespace ObsGen.Specs.Identify;

/// <summary>Watches every stage for a current that is too large, or that has suddenly gone.</summary>
internal sealed class CurrentGuard(Rig rig, Findings found)
{
    private const double Trip = 0.9;
    private const double MemorySamples = 4;
    private const double Remnant = 0.15;

    private readonly State recent = rig.Number("recent_current", 0, 4);

    /// <param name="mustFlow">Whether a controller is holding a current.</param>
    public void Watch(Condition mustFlow)
    {
        rig.Observer.Stage("Guard the current");
        rig.FailIf(rig.Current.LengthSquared > Trip * Trip, Failure.Overcurrent);

        // If the sensors have died, the controller would answer with all the voltage that it has.
        rig.When(mustFlow, () =>
        {
            var now = Expr.Max(rig.Current.Spread(), rig.LastCurrent.Spread());
            rig.FailIf(now < Remnant * (recent.Previous - 0.1) - found.Noise.Previous, Failure.NoMotor);
            recent.Add((now - recent.Previous) / MemorySamples);
        });
    }
}
