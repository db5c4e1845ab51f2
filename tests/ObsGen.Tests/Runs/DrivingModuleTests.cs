using System.Text.Json;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Runs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Runs;

/// <summary>What <c>identify</c> gets, any spec gets that puts out the motor's voltage.</summary>
public sealed class DrivingModuleTests : IDisposable
{
    private const string DriveOnly = """
        [drive]
        sample_rate = "2 kHz"
        max_current = 10
        max_voltage = 200
        max_speed = "40 Hz"
        """;

    private const string Source = """
        public static class Ohmmeter
        {
            [Observer("ohmmeter", "Holds 2 A, and divides")]
            public static void Build(Observer observer)
            {
                var current = observer.Input2("i", Unit.Ampere, observer.Motor.MaxCurrent);
                var voltage = observer.ClampedState("voltage", Unit.Volt, 0, 100, 0);
                var (clock, cause) = (observer.Counter("clock", 1500), observer.Counter("cause", 2));
                clock.Value = Expr.Min(clock.Value + 1, 1500);
                voltage.Value += 0.01 * (2 - current.X);
                observer.When(clock.Value >= 1500 & current.X < 1 & !cause.IsSet, () => cause.Value = 1);
                observer.Output("v_alpha", Unit.Volt, 200, voltage.Previous);
                observer.Output("v_beta", Unit.Volt, 200, 0);
                observer.FlagOutput("enable", clock.Value > 10 & clock.Value < 1500);
                observer.FlagOutput("done", clock.Value >= 1500);
                observer.FailureOutput(cause, 2, "none", "open", "overflow");
                observer.Output("resistance", Unit.Ohm, 50, voltage.Previous / 2);
            }
        }
        """;

    private static readonly IntegerProgram Hum = Compilation.Of(Spec.Built(Humming(volts: 0.5), Slow));

    private readonly TempFolder folder = new();

    public DrivingModuleTests()
    {
        folder.Write("motor.toml", DriveOnly);
        folder.Write("ohmmeter.cs", Source);
    }

    private static Motor Slow => TestMotors.Horvath with { SampleRate = 2000, MaxSpeed = 250 };

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Simulate_shows_its_result_beside_the_truth()
    {
        var result = Simulated("--dead-time", "0", "--current-offset", "0", "--plant-resistance", "1.5");

        // The usual motor's resistance takes 8% of max_voltage at max_current.
        Assert.Equal(2.4, Output(result, "resistance").GetProperty("truth").GetDouble(), 1e-9);
        Assert.Equal(2.4, Output(result, "resistance").GetProperty("value").GetDouble(), 0.03);
        Assert.Equal("none", Output(result, "failure").GetProperty("meaning").GetString());
        Assert.Equal(0.75, result.GetProperty("seconds").GetDouble(), 1e-9);
    }

    [SkippableFact]
    public void Simulate_takes_faults_and_scenarios()
    {
        Depth.SkipUnlessFull();
        string? Failure(params string[] options) =>
            Output(Simulated(options), "failure").GetProperty("meaning").GetString();

        Assert.Equal("open", Failure("--open-at", "0", "--open-phases", "all"));
        Assert.Equal("none", Failure("--scenario", "worn"));
        Assert.Contains("OG514", Run("simulate", "ohmmeter", "--duration", "0.1").Succeeds().Error);
    }

    [SkippableFact]
    public void Its_C_names_the_failures_and_stops_as_the_reference_does()
    {
        Depth.SkipUnlessFull();
        RequiredTools.Find("gcc");
        Run("generate", "ohmmeter").Succeeds();

        Assert.Contains("#define OHMMETER_FAILURE_OPEN 1\n", File.ReadAllText(folder.File("generated/ohmmeter.h")));
        Assert.Contains("bit for bit", Run("verify", "ohmmeter", "--steps", "8000").Succeeds().Out);
    }

    [SkippableFact]
    public void The_C_of_one_that_never_ends_is_the_reference_through_hostile_inputs()
    {
        var script = Toolchains.ExerciseOf(Hum).Segments(4000).ToList();

        var results = BitComparison.Run(Hum, "test", Toolchains.Code([Hum]), script, [Toolchains.For(Target.Host)]);

        Assert.Equal(new BuildResult(4000), results[0]);
    }

    [Fact]
    public void One_clipped_input_keeps_the_inverter_off_until_init()
    {
        var (machine, outputs) = (new IntegerMachine(Hum), new double[3]);
        Assert.Equal(Status.None, machine.Step([0, 0], outputs));
        Assert.Equal(1, outputs[2]);

        for (var step = 0; step < 4 * IntegerProgram.RestartCount; step++)
        {
            var isClipped = step < 2 * IntegerProgram.RestartCount;
            Assert.Equal(Status.Limit, machine.Step([isClipped ? 1000 : 0, 0], outputs));
            Assert.Equal([0, 0, 0], outputs);
        }

        machine.Reset();
        machine.Step([0, 0], outputs);
        Assert.Equal(1, outputs[2]);
    }

    [Theory]
    [InlineData(1, 10 / 1.9)]
    [InlineData(0, 0)]
    public void The_motor_gets_its_voltage_only_while_it_is_enabled(double enable, double amperes)
    {
        var plant = new DrivenMotor(Hum.Observer, Slow, new Scenario { Duration = 0.05 });
        while (plant.Running)
        {
            plant.Advance([10, 0, enable]);
        }

        Assert.Equal(amperes, plant.Inputs[0], 1e-3);
    }

    [Fact]
    public void A_voltage_that_trips_every_inverter_at_once_is_refused()
    {
        var observer = Spec.Built(o => Humming(volts: 100 * o.Motor.Resistance)(o), Slow);

        Assert.Contains("OG232", Assert.Throws<DiagnosticException>(() => Compilation.Of(observer)).Message);
    }

    [Fact]
    public void A_spec_that_is_told_the_voltage_or_says_so_only_estimates_it()
    {
        bool Drives(Action<Observer> more) => Spec.Built(Humming(1) + more).DrivesMotor;

        Assert.True(Drives(_ => { }));
        Assert.False(Drives(observer => observer.RunsOnDrive = false));
        Assert.False(Drives(observer => observer.Input2("v", Unit.Volt, 200)));
        Assert.True(Drives(observer => observer.RunsOnDrive = observer.Input2("v", Unit.Volt, 200) is not null));
    }

    [Fact]
    public void Values_whose_macros_would_collide_are_refused() =>
        Assert.Contains(
            "OG101",
            Assert
                .Throws<DiagnosticException>(() =>
                    Spec.Built(observer =>
                    {
                        observer.NamedOutput("a", 0, "idle", "b_c");
                        observer.NamedOutput("a_b", 0, "idle", "C");
                    })
                )
                .Message
        );

    [Fact]
    public void It_is_kept_out_of_rankings_and_logs()
    {
        var log = Repository.File("examples/sample-log.csv");

        CliRun.Of("simulate", "kre", "identify").IsRefused("OG501", "`identify` drives the motor itself");
        CliRun.Of("simulate", "identify", "--sensorless").IsRefused("drives the motor itself");
        CliRun.Of("replay", log, "identify").IsRefused("drives the motor itself");
    }

    [Fact]
    public void A_file_with_only_a_drive_serves_no_observer()
    {
        CliRun.In(folder, "generate", "kre").IsRefused("OG013", "kre", "only the drive");

        var listed = CliRun.In(folder, "list", "--json").Succeeds().Json.GetProperty("observers").EnumerateArray();
        var available = listed.Where(entry => entry.GetProperty("available").GetBoolean());
        Assert.Equal(["identify"], available.Select(entry => entry.GetProperty("name").GetString()));
    }

    [Theory]
    [InlineData("", "OG014")]
    [InlineData("[motor]\npole_pairs = 4\nresistance = 2\n", "OG003")]
    [InlineData("[motor]\npole_pairs = 4\n[tunable]\nflux = [0.1, 0.2]\n", "needs a value under [motor]")]
    public void A_file_that_is_short_of_something_says_what(string start, string error)
    {
        folder.Write("motor.toml", start + DriveOnly.Replace("40 Hz", "600 rpm"));

        CliRun.In(folder, "list", "identify").IsRefused(error);
    }

    // A voltage that turns slowly, and never ends.
    private static Action<Observer> Humming(double volts) =>
        observer =>
        {
            var current = observer.Input2("i", Unit.Ampere, observer.Motor.MaxCurrent);
            var angle = observer.Angle("angle");
            angle.Value += 0.01;
            observer.Output("v_alpha", Unit.Volt, 200, volts * Expr.Cos(angle.Value));
            observer.Output("v_beta", Unit.Volt, 200, volts * Expr.Sin(angle.Value));
            observer.FlagOutput("enable", current.X + current.Y < 19);
        };

    private static JsonElement Output(JsonElement result, string name) =>
        result.GetProperty("outputs").EnumerateArray().Single(output => output.GetProperty("name").GetString() == name);

    private CliRun Run(params string[] arguments) => CliRun.In(folder, [.. arguments, "--spec", "ohmmeter.cs"]);

    private JsonElement Simulated(params string[] options) =>
        Run(["simulate", "ohmmeter", "--json", .. options]).Succeeds().Json.GetProperty("results")[0];
}
