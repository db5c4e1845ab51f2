namespace ObsGen.Specs.Identify;

/// <summary>Zero volts brakes a rotor that drifts. The window repeats until the current has stopped changing.</summary>
internal sealed class Brake(Rig rig, Findings found) : Stage(new("Brake at zero volts", rig.Window))
{
    private const int MostWindows = 20;

    private readonly State2 first = rig.Pair("brake_start", 2);
    private readonly State wander = rig.Number("wander", 0, 1);
    private readonly State windows = rig.Whole("brake_windows", 0, MostWindows);

    public override void Step()
    {
        rig.When(Clock.IsStarting, () =>
        {
            first.Put(rig.Current);
            wander.Value = 0;
        });
        wander.Add((rig.Current - first.Value).Spread() / Clock.Steps);
        rig.FailIf(Touch.ShowsSpinning(rig), Failure.Spinning);
        rig.When(Clock.IsEnding & wander.Value > 0.003 + 4 * found.Noise.Previous, () =>
        {
            windows.Count();
            Repeat();
            rig.FailIf(windows.Value >= MostWindows, Failure.Spinning);
        });
    }
}
