using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Specs.Adaptive.AdaptiveTests;

namespace ObsGen.Tests.Specs.Adaptive;

/// <summary>Harmonics, bus ripple and a coast, and what a learnt value on its bound means.</summary>
public class RoughDriveTests
{
    public static TheoryData<string> Names => AdaptiveTests.Names;

    private static Motor[] RoughMotors =>
        [.. Motors, .. Depth.Of<Motor[]>([], [PlausibleMotors.At(8).Salient(3), PlausibleMotors.At(13).Salient(2.2)])];

    [Theory]
    [MemberData(nameof(Names))]
    public void It_runs_at_speed_and_then_holds_two_percent_driving_and_braking(string name)
    {
        var random = new SeededRandom(1);
        var results = new List<RoughResult>();
        foreach (var motor in RoughMotors)
        {
            foreach (
                var (load, sign) in Depth.Of<(double, int)[]>(
                    [(0.6, 1), (-0.6, -1)],
                    [(0.6, 1), (0.6, -1), (-0.6, 1), (-0.6, -1)]
                )
            )
            {
                var (scenario, from) = RoughDrive.FastThenSlow(motor, speed: random.Uniform(0.4, 0.8), load);
                var rough = scenario.Rough(motor, fifth: sign * random.Uniform(0.04, 0.06), ripple: 0.05);
                results.Add(RoughDrive.Run(CompiledObservers.Machine(name, motor), rough, from));
            }
        }

        AssertAtMost(results.Count / 30, results.Where(result => !result.Loop.Held));
        AssertAtMost(results.Count / 20, results.Where(result => result.Alarms > 0.02));
        AssertAtMost(0, results.Where(result => result.Loop.LongestSilent > 0.01));
    }

    // The drive has an encoder, so it takes the load up again at once, while the observer still searches.
    [Theory]
    [MemberData(nameof(Names))]
    public void After_a_coast_with_zero_volts_it_locks_again_and_keeps_what_it_had_learnt(string name) =>
        Assert.All(Motors, motor =>
        {
            var scale = new DriveScale(motor);
            var off = 6 * scale.RampTime;
            var on = off + scale.RunUpTime / 2;
            var scenario = new Scenario
            {
                Duration = on + 2 * scale.RampTime,
                Speed = new Profile(
                    (0, 0),
                    (2 * scale.RampTime, 0.1 * scale.TopSpeed),
                    (5 * scale.RampTime, 0.7 * scale.TopSpeed)
                ),
                Load = 0.3 * scale.Torque,
                Faults = new() { CoastAt = off, ClearedAt = on },
            };
            var samples = DriveSimulator.Run(motor, scenario.Worn(motor)).ToList();
            var tracker = new AngleTracker(CompiledObservers.Machine(name, motor));
            tracker.Errors(samples.Where(sample => sample.Time < off), from: 0);
            var (resistance, deadVoltage) = (tracker.Output("resistance"), tracker.Output("dead_voltage"));
            Assert.InRange(deadVoltage / samples[0].DeadVoltage, 0.5, 1.5);

            foreach (var sample in samples.Where(sample => sample.Time >= off))
            {
                var isRight = Math.Abs(tracker.Step(sample)) < 10 && tracker.Status == Status.None;
                Assert.True(isRight || sample.Time < on + scale.RampTime / 2, $"{motor} at {sample.Time} s");
            }

            Assert.Equal(resistance, tracker.Output("resistance"), 0.1 * resistance);
            Assert.Equal(deadVoltage, tracker.Output("dead_voltage"), 0.1 * deadVoltage);
        });

    // The winding has three times the file's resistance, so the estimate rests on its bound of twice that.
    [Theory]
    [InlineData(0.25, false)]
    [InlineData(0.06, true)]
    public void A_resistance_on_its_bound_sets_bit_0_only_while_its_drop_matters(double speed, bool isFlagged)
    {
        var motor = TestMotors.Horvath;
        var scenario = new Scenario
        {
            Duration = 1,
            ImposedSpeed = true,
            Speed = speed * motor.MaxSpeed,
            CurrentQ = new Profile([.. Enumerable.Range(0, 51).Select(k => (0.02 * k, k % 2 == 0 ? 1.0 : 3.0))]),
            Detuning = new(Resistance: 3),
        };

        var (tracker, seen) = Watch(scenario, from: 0.8);

        Assert.Equal(2 * motor.Resistance, tracker.Output("resistance"), 0.05 * motor.Resistance);
        Assert.Equal(isFlagged, seen.HasFlag(Status.Limit));
    }

    [Fact]
    public void A_flux_on_its_bound_sets_bit_0_where_no_drop_can_explain_it()
    {
        var scenario = Trial.Spinning(TestMotors.Horvath, share: 0.6, angle: 0).Scenario;

        var (_, seen) = Watch(scenario with { Detuning = new(Flux: 0.67) }, from: scenario.Duration / 2);

        Assert.True(seen.HasFlag(Status.Limit));
    }

    private static (AngleTracker Tracker, Status Seen) Watch(Scenario scenario, double from)
    {
        var machine = CompiledObservers.Machine("adaptive", TestMotors.Horvath);
        machine.Seed(scenario.InitialAngle, scenario.Speed.At(0));
        var (tracker, seen) = (new AngleTracker(machine), Status.None);
        foreach (var sample in DriveSimulator.Run(TestMotors.Horvath, scenario))
        {
            tracker.Step(sample);
            seen |= sample.Time > from ? tracker.Status : Status.None;
        }

        return (tracker, seen);
    }

    private static void AssertAtMost(int count, IEnumerable<RoughResult> failures) =>
        Assert.True(failures.Count() <= count, string.Join('\n', failures));
}
