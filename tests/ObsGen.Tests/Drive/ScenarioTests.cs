using ObsGen.Drive;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Drive;

public class ScenarioTests
{
    private const string Minimal = "duration = 1\nspeed = 100\n";

    public static TheoryData<string> Shipped => [.. ScenarioFile.ShippedNames];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void The_drive_can_follow_every_shipped_scenario(string name)
    {
        var file = ScenarioFile.Shipped(name);
        Motor[] awkward =
        [
            TestMotors.Horvath with
            {
                MaxVoltage = 60,
                KnownInertia = null,
            },
            TestMotors.Horvath with
            {
                Friction = 0.05,
                InductanceQ = 8e-3,
            },
        ];
        foreach (
            var motor in file.ForMotor is { } own
                ? [MotorFile.Shipped(own).Motor]
                : PlausibleMotors.Take(Depth.Of(1, 5)).Concat(awkward)
        )
        {
            var plan = ScenarioReader.Read(file, motor);
            var samples = DriveSimulator.Run(motor, plan.Scenario).ToList();

            Assert.Empty(plan.Warnings);
            Assert.Contains(samples, sample =>
                sample.Time > plan.Scoring.After && Math.Abs(sample.Omega) >= plan.Scoring.MinSpeed
            );
            if (plan.Scenario.Faults != new Faults())
            {
                continue;
            }

            // Harmonics ripple the torque, so only the mean speed can follow then.
            var ending = samples.TakeLast(plan.Scenario.Detuning.FifthHarmonic == 0 ? 1 : samples.Count / 10);
            var miss = ending.Average(sample => plan.Scenario.Speed.At(sample.Time) - sample.Omega);
            Assert.Equal(0, miss, 0.01 * plan.Scenario.Speed.Peak);
            Assert.InRange(samples.Max(sample => sample.TrueCurrent.Length), 0, 1.02 * motor.MaxCurrent);
        }
    }

    [Fact]
    public void Quantities_are_read_in_SI_in_units_or_relative_to_the_motor()
    {
        var plan = Read(
            """
            duration = "3 ramps"
            initial_angle = "90 deg"
            speed = [[0, "600 rpm"], ["100 ms", "50 %"]]
            load = "-25 %"
            ripple.current_d = { amplitude = "500 mA", frequency = "50 Hz" }
            [plant]
            inductance = "80 %"
            inductance_q = 1.1
            [disturbances]
            dead_time = "1 %"
            delay = "50 us"
            current_offset = "-1 %"
            """
        );
        var scenario = plan.Scenario;

        Assert.Equal(0.3, scenario.Duration, 1e-12);
        Assert.Equal(Math.PI / 2, scenario.InitialAngle, 1e-9);
        Assert.Equal((600 + 2000) / 2 * 4 * Math.Tau / 60, scenario.Speed.At(0.05), 1e-6);
        Assert.Equal(-1.5, scenario.Load.At(0), 1e-9);
        Assert.Equal(0.5, scenario.CurrentD.At(0.005), 1e-9);
        Assert.Equal(new Detuning(InductanceD: 0.8, InductanceQ: 1.1), scenario.Detuning);
        Assert.Equal(1e-6, scenario.Disturbances.DeadTime, 1e-15);
        Assert.Equal(0.5, scenario.Disturbances.Delay, 1e-12);
        Assert.Equal(-0.1, scenario.Disturbances.CurrentOffset, 1e-12);
    }

    [Theory]
    [InlineData("", "s.toml: error OG003: `speed` is missing")]
    [InlineData("speed = 1", "OG003: `duration` is missing")]
    [InlineData("speed = 1\nduration = 1e9", "s.toml:2: error OG500")]
    [InlineData("speed = 1\nduration = 0", "OG500")]
    [InlineData("duration = 1\nspeed = 4e4", "half a turn per sample")]
    [InlineData("duration = 1\nspeed = \"5 A\"", "s.toml:2: error OG005")]
    [InlineData("duration = 1\nspeed = []", "[time, value] pairs")]
    [InlineData("duration = 1\nspeed = [0, 100]", "[time, value] pairs")]
    [InlineData("duration = 1\nspeed = [[1, 0],\n[0.5, 9]]", "s.toml:3: error OG006: `speed` goes back in time")]
    [InlineData(Minimal + "lod = 1", "Did you mean `load`?")]
    [InlineData(Minimal + "load = 1e300", "Check its unit")]
    [InlineData(Minimal + "dead_time = 0", "Move it under [disturbances]")]
    [InlineData(Minimal + "[plant]\nload = 1", "Move it to the top")]
    [InlineData(Minimal + "current_q = 1", "add imposed_speed = true")]
    [InlineData(Minimal + "imposed_speed = true\nload = 1", "has no effect")]
    [InlineData(Minimal + "plant.resistance = 20", "write 1.2")]
    [InlineData(Minimal + "disturbances.dead_time = 1", "\"1 us\"")]
    [InlineData(Minimal + "disturbances.delay = \"1 ms\"", "0 to 4 samples")]
    [InlineData(Minimal + "disturbances.current_noise = -1", "cannot be negative")]
    [InlineData(Minimal + "plant.heating = \"80 degF\"", "\"80 K\"")]
    [InlineData(Minimal + "faults = { blocked_at = 0.5, cleared_at = 0.2 }", "must be later")]
    [InlineData(Minimal + "faults.stop_time = 0.1", "add blocked_at")]
    [InlineData(Minimal + "control.start = \"quick\"", "\"seeded\"")]
    [InlineData(Minimal + "inputs = 3", "a table")]
    [InlineData(Minimal + "score.settled_angle = 5", "\"5 deg\"")]
    [InlineData(Minimal + "ripple.load = { amplitude = 1, frequency = 9, from = 2, until = 1 }", "later than `from`")]
    public void A_mistake_gets_its_line_and_a_mend(string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<DiagnosticException>(() => Read(text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_profile_beyond_the_motor_is_a_warning() =>
        Assert.StartsWith(
            "s.toml:3: warning OG503: `load` reaches 7 N m",
            Read(Minimal + "load = 7").Warnings.Single().ToString(),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_fault_after_the_end_is_a_warning() =>
        Assert.Equal(510, Read(Minimal + "faults.open_at = 300").Warnings.Single().Code);

    [Fact]
    public void A_fitted_load_step_dips_a_light_rotor_by_two_fifths_and_leaves_a_heavy_one_its_whole_load()
    {
        const string Text =
            "duration = 0.3\ninitial_speed = 800\nspeed = 800\nload = [[0.1, 0], [0.1, 3]]\nfit_load = true";
        var file = new ScenarioFile("s", TomlFile.Parse(Text, "s.toml"));
        var light = TestMotors.Horvath with { KnownInertia = 4e-5, Friction = 0 };
        var slowest = DriveSimulator.Run(light, ScenarioReader.Read(file, light).Scenario).Min(sample => sample.Omega);

        Assert.Equal(0.6, slowest / 800, 0.04);
        Assert.Equal(1, ScenarioReader.Read(file, TestMotors.Horvath).LoadShare);
    }

    private static ScenarioPlan Read(string text) =>
        ScenarioReader.Read(new ScenarioFile("s", TomlFile.Parse(text, "s.toml")), TestMotors.Horvath);
}
