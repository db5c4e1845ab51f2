namespace ObsGen.Specs.Identify;

/// <summary>
/// Holds the speed, and lowers the current as far as the load allows. The less current, the less an error in the
/// inductance does to the flux.
/// </summary>
internal sealed class Ease(Rig rig, TurningCurrent turning) : Stage(new("Ease the current", 5 * rig.Window))
{
    private const double WantedLag = 0.5;
    private const double LeastShare = 0.25;

    /// <summary>Keeps the frame at its pace, and damps the rotor's swing.</summary>
    public static void Cruise(Rig rig, TurningCurrent turning) =>
        turning.Damp(Expr.Min(Spin.Damping(rig, turning), turning.Pace.Value / 2));

    public override void Step()
    {
        // The lag of the ramp goes away. If the frame's speed rose with that, the current would overshoot.
        var isFirstWindow = Clock.Elapsed < rig.Window;
        rig.When(isFirstWindow, () => turning.Pace.Add((turning.Speed.Previous - turning.Pace.Previous) / rig.Window));
        rig.When(!isFirstWindow, () =>
        {
            var (wanted, pull) = (turning.Wanted.Previous, turning.Pull.Previous);
            var eased = wanted + wanted * (turning.Lag - WantedLag) / rig.Window;
            turning.Wanted.Put(Expr.Clamp(eased, LeastShare * pull, pull));
        });
        Cruise(rig, turning);
    }
}
