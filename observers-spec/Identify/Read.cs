namespace ObsGen.Specs.Identify;

/// <summary>Takes the means that the flux is computed from.</summary>
internal sealed class Read(Rig rig, TurningCurrent turning) : Stage(new("Read the back-EMF", 3 * rig.Window))
{
    public State2 Emf { get; } = rig.Pair("read_emf", 2);

    public State EmfSize { get; } = rig.Number("read_emf_size", 0, 3);

    /// <summary>How much larger it was in the last window than in the first.</summary>
    public State EmfTrend { get; } = rig.Number("read_emf_trend", -3, 3);

    public State2 Current { get; } = rig.Pair("read_current", 3);

    /// <summary>The rotor's speed: the frame's, less the lag that it gained.</summary>
    public State Speed { get; } = rig.Number("read_speed", -2, 2);

    public override void Step()
    {
        Emf.Add(turning.Emf / Clock.Steps);
        EmfSize.Add(turning.EmfSize / Clock.Steps);
        rig.When(Clock.Elapsed < rig.Window, () => EmfTrend.Add(-turning.EmfSize / rig.Window));
        rig.When(Clock.IsInLast(rig.Window), () => EmfTrend.Add(turning.EmfSize / rig.Window));
        Current.Add(turning.Current / Clock.Steps);
        Speed.Add(turning.Speed.Previous / Clock.Steps);

        var lagAsSpeed = turning.Lag / (Clock.Steps * rig.FullStep);
        rig.When(Clock.IsStarting, () => Speed.Add(lagAsSpeed));
        rig.When(Clock.IsEnding, () => Speed.Add(-lagAsSpeed));
        Ease.Cruise(rig, turning);
    }
}
