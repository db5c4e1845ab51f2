using ObsGen.Drive;
using ObsGen.Drive.Scenarios;

namespace ObsGen.Lab.Choosing;

/// <summary>One way in which a real motor and inverter can differ from the motor file.</summary>
internal sealed record RoughPlant(string Name, Detuning Detuning, Disturbances Disturbances)
{
    private const string Source = "rough";

    /// <summary>
    /// The plant of the scenario <c>rough</c>, and three more in which its errors change sign. On one plant alone,
    /// errors can cancel and flatter an observer.
    /// </summary>
    /// <param name="deadTime">In s, in place of the scenario's.</param>
    public static IReadOnlyList<RoughPlant> For(Motor motor, double? deadTime)
    {
        var rough = ScenarioReader.Read(ScenarioFile.Shipped(Source), motor).Scenario;
        var (hot, signals) = (rough.Detuning, rough.Disturbances);
        var fullDeadTime = deadTime ?? Math.Min(signals.DeadTime, 0.02 * motor.SampleTime);

        // A winding is seldom far colder than when it was measured.
        var cold = hot with { Resistance = 1 - (hot.Resistance - 1) / 2, Flux = 2 - hot.Flux };

        RoughPlant Plant(string name, Detuning heat, bool isOpposite, double deadShare)
        {
            var sign = isOpposite ? -1 : 1;
            var detuning = heat with
            {
                InductanceD = 1 + sign * (hot.InductanceD - 1),
                InductanceQ = 1 + sign * (hot.InductanceQ - 1),
                FifthHarmonic = sign * hot.FifthHarmonic,
                SeventhHarmonic = sign * hot.SeventhHarmonic,
            };
            var disturbances = signals with
            {
                DeadTime = deadShare * fullDeadTime,
                CurrentOffset = sign * signals.CurrentOffset,
            };
            return new($"a {name} motor with {(isOpposite ? "more" : "less")} inductance", detuning, disturbances);
        }

        return
        [
            Plant("hot", hot, isOpposite: false, deadShare: 1),
            Plant("hot", hot, isOpposite: true, deadShare: 0.5),
            Plant("cold", cold, isOpposite: true, deadShare: 1),
            Plant("cold", cold, isOpposite: false, deadShare: 0.5),
        ];
    }
}
