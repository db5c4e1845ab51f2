using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Monitor;

/// <summary>The slow work in every few steps, beside the same in every step. Both run in double.</summary>
public class StrideTests
{
    private static readonly Motor Slow = TestMotors.Horvath with { MaxSpeed = 1000 };

    public static TheoryData<string> Names => [.. Depth.Of<string[]>(["hybrid"], ["hybrid", "kre", "ekf", "adaptive"])];

    [Theory]
    [MemberData(nameof(Names))]
    public void No_fault_is_silent_for_10_ms_at_the_longest_stride(string name) =>
        Assert.All([Slow, Slow.Salient(name == "ekf" ? 1 : 1.5)], motor =>
        {
            var machine = Spread(name, motor);
            var loop = new ClosedLoop(machine);
            LoopResult[] runs =
            [
                loop.Blocked(),
                loop.Open(OpenPhases.A),
                loop.Open(OpenPhases.All),
                loop.SlowReversal(ramps: 6),
                loop.Unseeded(3),
            ];

            Assert.Contains(machine.Observer.States, state => state.Quantity is { Name: "monitor_stride", Max: 3 });
            Assert.All(runs, run => Assert.InRange(run.LongestSilent, 0, 0.01));
            Assert.InRange(loop.Hold(0.31).FalseAlarms, 0, 0.02);
        });

    [Fact]
    public void A_seed_in_any_step_of_a_stride_does_not_jolt_the_speed()
    {
        var samples = Trial.Spinning(Slow, share: 0.8, angle: 1, turnsToLock: 0).Samples.ToArray();
        foreach (var seededAt in Enumerable.Range(20, 4))
        {
            var machine = Spread("kre", Slow);
            var tracker = new AngleTracker(machine);
            tracker.Errors(samples[..(seededAt + 1)], from: 0);

            machine.Seed(samples[seededAt].Theta, samples[seededAt].Omega);

            foreach (var sample in samples[(seededAt + 1)..])
            {
                tracker.Step(sample);
                Assert.Equal(sample.Omega, tracker.Omega, 0.002 * Slow.MaxSpeed);
            }
        }
    }

    [Fact]
    public void The_angle_is_the_same_and_the_speed_follows_as_closely()
    {
        var trial = Trial.Ordinary(Slow).Noisy();
        var (spread, plain) = (new AngleTracker(Spread("kre", Slow)), new AngleTracker(Machines.Real("kre", Slow)));
        var (spreadErrors, plainErrors) = (new List<double>(), new List<double>());

        foreach (var sample in trial.Samples)
        {
            Assert.Equal(plain.Step(sample), spread.Step(sample), 1e-6);
            spreadErrors.Add(spread.Omega - sample.Omega);
            plainErrors.Add(plain.Omega - sample.Omega);
        }

        Assert.InRange(AngleTracker.Rms(spreadErrors) / AngleTracker.Rms(plainErrors), 0.9, 1.1);
    }

    private static RealMachine Spread(string name, Motor motor) =>
        Machines.Real(name, motor with { Code = Tolerances.On(null) });
}
