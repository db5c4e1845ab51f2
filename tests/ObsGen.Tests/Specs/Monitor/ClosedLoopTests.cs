using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Monitor;

/// <summary>The status of every position observer, in the loop of a worn drive at two thirds of full torque.</summary>
public class ClosedLoopTests
{
    private const double LongestSilence = 0.01;

    // Each observer meets one of the random motors that it is compiled for anyway.
    public static IEnumerable<object[]> ObserversAndRandomMotors =>
        AccuracyTests.ObserversAndRandomMotors.Where((_, index) => index % 2 == 0);

    [Theory]
    [MemberData(nameof(ObserversAndRandomMotors))]
    public void A_wrong_angle_is_never_silent_for_long_and_a_right_one_is_seldom_flagged(string name, int seed)
    {
        var random = new SeededRandom(seed);
        var loop = new ClosedLoop(CompiledObservers.Machine(name, PlausibleMotors.At(seed))) { Seed = seed };
        OpenPhases[] phases = [OpenPhases.A, OpenPhases.B, OpenPhases.C];
        var windmill = random.Uniform(0.15, 0.5) * (random.Next(2) == 0 ? 1 : -1);
        var runs = new Dictionary<string, LoopResult>
        {
            ["slow reversal"] = loop.SlowReversal(ramps: 6),
            ["blocked rotor"] = loop.Blocked(),
            ["one phase open"] = loop.Open(phases[random.Next(3)]),
            ["all phases open"] = loop.Open(OpenPhases.All),
            ["windmilling start"] = loop.Windmilling(windmill, random.Uniform(-3, 3)),
            ["unseeded start"] = loop.Unseeded(random.Uniform(2, 4)),
        };

        Assert.All(runs, run => Assert.InRange(run.Value.LongestSilent, 0, LongestSilence));
        Assert.InRange(loop.Hold(0.31).FalseAlarms, 0, 0.02);
    }

    [Theory]
    [InlineData("kre")]
    [InlineData("ekf")]
    public void Without_the_monitor_the_same_faults_are_silent(string name)
    {
        var motor = PlausibleMotors.Drone.WithSettings(name, ("monitor", false));
        var machine = Machines.Real(name, motor);

        Assert.DoesNotContain(machine.Observer.States, state => state.Quantity.Name.Contains("monitor"));
        Assert.InRange(new ClosedLoop(machine).Blocked().LongestSilent, 0.002, 100);
        Assert.InRange(new ClosedLoop(machine).Open(OpenPhases.All).LongestSilent, 0.002, 100);
    }

    [Theory]
    [InlineData("kre", OpenPhases.B, 0.3)]
    [InlineData("kre", OpenPhases.All, 0.2)]
    [InlineData("ekf_flux", OpenPhases.C, 0.6)]
    [InlineData("ekf_flux", OpenPhases.All, 0.6)]
    public void An_open_phase_stays_flagged_until_it_is_mended(string name, OpenPhases phases, double current)
    {
        var motor = PlausibleMotors.Industrial;
        var scenario = Trial.Spinning(motor, share: 0.5, angle: 1).Noisy().Scenario with
        {
            Duration = 0.9,
            CurrentQ = current * motor.MaxCurrent,
            Faults = new()
            {
                OpenAt = 0.3,
                OpenPhases = phases,
                ClearedAt = 0.6,
            },
        };
        var tracker = new AngleTracker(CompiledObservers.Machine(name, motor));

        foreach (var sample in DriveSimulator.Run(motor, scenario))
        {
            tracker.Step(sample);
            if (sample.Time is (> 0.2 and < 0.3) or (> 0.31 and < 0.6) or > 0.8)
            {
                Assert.Equal(sample.Time is > 0.3 and < 0.6, tracker.Status.HasFlag(Status.Unlocked));
            }
        }
    }

    [Theory]
    [InlineData("kre")]
    [InlineData("adaptive")]
    public void After_a_coast_it_locks_again_before_any_current_flows(string name) =>
        Assert.All(PositionObservers.Motors, motor =>
        {
            var scenario = Trial.Spinning(motor, share: 0.6, angle: 1).Noisy().Scenario with
            {
                Duration = 0.6,
                CurrentQ = Profile.Step(0.21, 0, from: 0.6 * motor.MaxCurrent),
                Faults = new() { CoastAt = 0.2, ClearedAt = 0.24 },
            };
            var tracker = new AngleTracker(CompiledObservers.Machine(name, motor));

            foreach (var sample in DriveSimulator.Run(motor, scenario))
            {
                tracker.Step(sample);
                if (sample.Time is (> 0.215 and < 0.24) or > 0.5)
                {
                    Assert.Equal(sample.Time < 0.5, tracker.Status != Status.None);
                }
            }
        });

    [Theory]
    [InlineData("kre")]
    [InlineData("ekf")]
    public void Steps_of_the_torque_to_zero_and_through_it_raise_no_alarm(string name) =>
        Assert.All(PositionObservers.Motors, motor =>
        {
            var (step, full) = (400 * motor.SampleTime, 0.9 * motor.MaxCurrent);
            double[] levels = [full, full, 0, -full, 0, full, -full, 0.15 * full, 0];
            var scenario = Trial.Spinning(motor, share: 0.5, angle: 0).Noisy().Scenario with
            {
                Duration = levels.Length * step,
                CurrentQ = new Profile([
                    .. levels.SelectMany((level, k) => new[] { (k * step, level), ((k + 1) * step, level) }),
                ]),
            };
            var tracker = new AngleTracker(CompiledObservers.Machine(name, motor));

            foreach (var sample in DriveSimulator.Run(motor, scenario))
            {
                tracker.Step(sample);
                Assert.True(sample.Time < step || tracker.Status == Status.None, $"{motor} at {sample.Time} s");
            }
        });
}
