namespace ObsGen.Specs.Identify;

/// <summary>With the inverter off no current flows, so the sensors show their offsets and their noise.</summary>
internal sealed class Listen(Rig rig, Findings found) : Stage(new("Listen with the inverter off", rig.Window))
{
    private const double LargestOffset = 0.15;
    private const double LargestChange = 0.15;

    // Two readings of white noise differ by 2 / sqrt(pi) deviations on average, in each of the two sensors.
    private static readonly double NoisePerChange = Math.Sqrt(Math.PI) / 4;

    private readonly State2 first = rig.Pair("first_reading", 2);
    private readonly State2 mean = rig.Pair("mean_reading", 2);

    public override void Step()
    {
        rig.SwitchOff();
        mean.Add(rig.Current / Clock.Steps);
        rig.When(Clock.IsStarting, () => first.Put(rig.Current));
        rig.When(!Clock.IsStarting, () =>
            found.Noise.Add((rig.Current - rig.LastCurrent).Spread() * (NoisePerChange / Clock.Steps))
        );

        // A rotor that is fast enough drives a current through the inverter's diodes.
        rig.FailIf((rig.Current - first.Value).LengthSquared > LargestChange * LargestChange, Failure.Spinning);
        rig.When(Clock.IsEnding, () =>
        {
            found.Offset.Put(mean.Value);
            rig.FailIf(mean.Value.LengthSquared > LargestOffset * LargestOffset, Failure.Sensors);
        });
    }
}
