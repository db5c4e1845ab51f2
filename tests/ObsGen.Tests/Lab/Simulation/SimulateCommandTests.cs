using System.Globalization;
using System.Text.Json;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Lab.Simulation;

public class SimulateCommandTests
{
    [SkippableFact]
    public void Every_observer_completes_start_and_load_step_sensorless_on_the_example_motor()
    {
        Depth.SkipUnlessFull();
        var observers = CliRun
            .Of("simulate", "--sensorless", "--json")
            .Succeeds()
            .Json.GetProperty("observers")
            .EnumerateArray()
            .ToList();

        Assert.InRange(observers.Count, 15, 30);
        Assert.All(observers, observer => Assert.True(observer.GetProperty("held_loop").GetBoolean(), Name(observer)));
        Assert.All(observers, observer => Assert.Equal(0, observer.GetProperty("saturations").GetInt64()));
        var errors = observers[..^1].ConvertAll(observer => observer.GetProperty("rms_error_deg").GetDouble());
        Assert.Equal(errors.Order(), errors);
        Assert.InRange(errors[^1], 0, 3);
        Assert.Equal(
            ("virtual_flux", JsonValueKind.Null),
            (Name(observers[^1]), observers[^1].GetProperty("rank").ValueKind)
        );
    }

    [Fact]
    public void A_loop_that_is_lost_says_so()
    {
        var run = CliRun
            .Of("simulate", "ekf", "kre", "--sensorless", "--scenario", "low_speed", "--plant-resistance", "3")
            .Succeeds();

        Assert.Matches(@"1 +kre +held.*\n +2 +ekf +lost", run.Out);
    }

    [Fact]
    public void A_light_rotor_gets_a_load_that_it_can_take_and_is_told_so()
    {
        using var folder = new TempFolder();
        folder.Write(
            "motor.toml",
            """
            motor = { pole_pairs = 3, resistance = 1.1, inductance = 8e-3, flux = 0.3, inertia = 4e-4 }
            drive = { sample_rate = 8000, max_current = 15, max_voltage = 300, max_speed = 600 }
            """
        );
        var run = CliRun.In(folder, "simulate", "kre", "--sensorless", "--scenario", "detuned").Succeeds();

        Assert.Matches("1 +kre +held", run.Out);
        Assert.Contains("The rotor is light", run.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void An_observer_that_injects_starts_from_rest_unless_the_iron_is_said_not_to_saturate()
    {
        string[] simulate = ["simulate", "injection", "--motor", "interior", "--sensorless"];

        Assert.Matches(@"(?s)20 % saturation.*1 +injection +held", CliRun.Of(simulate).Succeeds().Out);
        Assert.Matches(
            @"(?s)lost \(start\).*polarity",
            CliRun.Of([.. simulate, "--saturation", "0", "--duration", "0.4"]).Succeeds().Out
        );
    }

    [Fact]
    public void The_printed_errors_are_those_of_the_rows_written()
    {
        using var folder = new TempFolder();
        var json = CliRun
            .In(folder, "simulate", "kre", "--scenario", "noisy", "--out", "out.csv", "--json")
            .Succeeds()
            .Json;
        var lines = File.ReadAllLines(folder.File("out.csv"));
        var scoring = json.GetProperty("scoring");
        var errors = lines
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .Where(row =>
                row[0] > scoring.GetProperty("after").GetDouble()
                && Math.Abs(row[6]) > scoring.GetProperty("min_speed").GetDouble()
            )
            .Select(row => Math.IEEERemainder(row[1] - row[5], Math.Tau) * 180 / Math.PI)
            .ToList();

        Assert.Equal("t,theta,omega,psi,obsgen_status,true_theta,true_omega,true_psi", lines[0]);
        Assert.Equal(json.GetProperty("samples").GetInt32(), lines.Length - 1);
        var kre = json.GetProperty("observers")[0];
        Assert.Equal(
            Math.Sqrt(errors.Average(error => error * error)),
            kre.GetProperty("rms_error_deg").GetDouble(),
            1e-5
        );
        Assert.Equal(errors.Average(), kre.GetProperty("mean_error_deg").GetDouble(), 1e-5);
        Assert.Equal(errors.Max(Math.Abs), kre.GetProperty("worst_error_deg").GetDouble(), 1e-5);
    }

    [Fact]
    public void A_late_voltage_makes_the_estimate_lead_by_the_angle_turned_meanwhile()
    {
        using var folder = new TempFolder();
        folder.Write("steady.toml", "duration = 0.3\nimposed_speed = true\nspeed = 1000\n[disturbances]\ndelay = 2\n");
        var json = CliRun
            .In(folder, "simulate", "hybrid", "--scenario", "steady.toml", "--delay", "50us", "--json")
            .Succeeds()
            .Json;

        Assert.Equal(
            1000 * 50e-6,
            json.GetProperty("observers")[0].GetProperty("errors").GetProperty("theta").GetProperty("mean").GetDouble(),
            0.002
        );
    }

    [Fact]
    public void A_paper_scenario_brings_its_motor_and_settles_as_published()
    {
        var json = CliRun.Of("simulate", "gradient", "kre", "--scenario", "yi", "--json").Succeeds().Json;
        var settling = json.GetProperty("observers")
            .EnumerateArray()
            .ToDictionary(Name, observer => observer.GetProperty("settling_time").GetDouble());

        Assert.Equal("yi", json.GetProperty("motor").GetString());
        Assert.InRange(settling["kre"], 0.006, 0.014);
        Assert.True(settling["gradient"] > 3 * settling["kre"]);
    }

    [Fact]
    public void Output_replaces_its_own_files_and_never_a_log()
    {
        using var folder = new TempFolder();
        const string Log = "t,v_alpha,v_beta,i_alpha,i_beta,theta,omega,status\n0,1,2,3,4,5,6,0\n";
        folder.Write("mine.csv", Log);
        string[] arguments =
        [
            "simulate",
            "hybrid",
            "gradient",
            "--duration",
            "20ms",
            "--out",
            "a.csv",
            "--log",
            "b.csv",
            "--report",
            "c.html",
        ];
        CliRun.In(folder, arguments).Succeeds();
        CliRun.In(folder, arguments).Succeeds();

        Assert.StartsWith(
            "t,hybrid_theta,hybrid_omega,hybrid_psi,hybrid_obsgen_status,gradient_theta,",
            File.ReadAllText(folder.File("a.csv")),
            StringComparison.Ordinal
        );
        Assert.All(["--out", "--log", "--report"], option =>
            CliRun.In(folder, "simulate", option, "mine.csv").IsRefused("mine.csv")
        );
        Assert.Equal(Log, File.ReadAllText(folder.File("mine.csv")));
    }

    [Theory]
    [InlineData("--scenario reversl", "Did you mean `reversal`?")]
    [InlineData("--scenario absent.toml", "absent.toml")]
    [InlineData("--dead-time 1", "obsgen: error OG006: `--dead-time` must be")]
    [InlineData("--current-noise 3V", "OG005")]
    [InlineData("--out a.csv --log a.csv", "the same file")]
    [InlineData("--lowest-speed", "Add --sensorless")]
    [InlineData("--saturation 20", "write 0.2")]
    [InlineData("--open-phases b", "--open-at")]
    [InlineData("--open-at 0.1 --open-phases d", "\"all\"")]
    [InlineData("--input temp=80", "has no use here")]
    [InlineData("--sensorless --log a.csv", "Name one observer")]
    public void A_bad_option_is_refused(string options, string expected) =>
        CliRun.Of(["simulate", "kre", "hybrid", .. options.Split(' ')]).IsRefused(expected);

    [Fact]
    public void A_load_that_throws_the_rotor_is_an_error_and_leaves_no_file()
    {
        using var folder = new TempFolder();
        folder.Write("s.toml", "duration = 1\nspeed = 0\nload = 500\n");
        CliRun
            .In(folder, "simulate", "hybrid", "--scenario", "s.toml", "--out", "a.csv", "--log", "b.csv")
            .IsRefused("OG503", "OG502");

        Assert.Single(Directory.GetFiles(folder.Path));
    }

    [Fact]
    public void An_observer_of_no_motor_runs_on_its_own_model()
    {
        string[] simulate = ["simulate", "--spec", Repository.File("examples/Pendulum.cs"), "ekf_pendulum"];
        var pendulum = CliRun.Of([.. simulate, "--json"]).Succeeds().Json.GetProperty("observers")[0];

        Assert.Equal("angle", pendulum.GetProperty("ranked_by").GetString());
        Assert.InRange(pendulum.GetProperty("rms_error_deg").GetDouble(), 1e-9, 1);
        CliRun.Of([.. simulate, "kre"]).IsRefused("OG501", "Name it alone");
        CliRun.Of([.. simulate, "--delay", "1"]).IsRefused("--delay applies to a drive");
    }

    [Fact]
    public void The_sample_log_is_what_its_command_makes()
    {
        using var folder = new TempFolder();
        CliRun
            .In(folder, "simulate", "hybrid", "--scenario", "noisy", "--duration", "0.4", "--log", "log.csv")
            .Succeeds();

        Assert.Equal(
            File.ReadAllLines(Repository.File("examples/sample-log.csv")),
            File.ReadAllLines(folder.File("log.csv"))
        );
    }

    private static string Name(JsonElement observer) => observer.GetProperty("name").GetString()!;
}
