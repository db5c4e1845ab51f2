using System.Text.Json;
using System.Text.RegularExpressions;
using ObsGen.Files;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Cli;

public sealed class TuningCommandTests : IDisposable
{
    private const string OwnSpecs = """
        static class Specs
        {
            [Observer("folds")]
            static void Folds(Observer o) =>
                o.Output("drop", Unit.Volt, 20, o.Motor.Resistance * o.Input("current", Unit.Ampere, 10));

            [Observer("tank")]
            static void Tank(Observer o)
            {
                var model = new Model();
                var level = model.State("level", Unit.One, 2);
                model.Rate(level, model.Parameter("R", 50) * (model.Input("inflow", Unit.One, 1) - level));
                model.Measure(level);
                new KalmanFilter(o, model).Extended();
            }
        }
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void The_manuals_example_compiles_verifies_and_follows_the_winding_temperature()
    {
        var page = File.ReadAllText(Repository.File("docs/tuning.md")).Split("## Resistance from a temperature sensor")[
            1
        ];
        string Block(string language) => page.Split($"```{language}\n")[1].Split("```")[0];
        WriteMotor(Block("toml"));
        RequiredTools.Find("gcc");
        CliRun.In(folder, "generate", "kre").Succeeds();
        CliRun.In(folder, "verify", "kre", "--steps", "30000").Succeeds();

        folder.Write(
            "main.c",
            Block("c")
                + """
                #include <stdio.h>
                int main(void)
                {
                    start_observer();
                    const unsigned warm = follow_temperature(100), absurd = follow_temperature(900);
                    (void)follow_temperature(100);
                    const double ohm = parameters.resistance * KRE_PARAMETER_RESISTANCE_BASE / OBSGEN_ONE;
                    printf("%u %u %.3f", warm, absurd, ohm);
                    return 0;
                }
                """
        );
        folder.Run(
            "gcc",
            [
                .. Toolchains.NoWarnings.Split(' '),
                "-Igenerated",
                "main.c",
                "generated/kre.c",
                "generated/obsgen_tables.c",
                "-o",
                "main",
            ]
        );

        Assert.Equal($"0 1 {1.9 * (1 + 0.00393 * 80):F3}", folder.Run(folder.File("main")));
        var parameter = JsonDocument
            .Parse(File.ReadAllText(folder.File("generated/kre.json")))
            .RootElement.GetProperty("parameters")[0];
        Assert.Equal("resistance", parameter.GetProperty("name").GetString());
        Assert.Equal(1.9 / (1 << 24), parameter.GetProperty("lsb").GetDouble(), 1e-15);
        Assert.Equal(1.6 * 1.9, parameter.GetProperty("max").GetDouble(), 1e-6);
    }

    [Fact]
    public void Simulate_and_replay_take_tuned_values()
    {
        WriteMotor("[tunable]\nresistance = [1, 4]\nsample_rate = [\"8 kHz\", \"16 kHz\"]");
        string[] hot = ["simulate", "hybrid", "--scenario", "low_speed", "--plant-resistance", "1.5", "--json"];
        static double Error(CliRun run) =>
            run.Succeeds().Json.GetProperty("observers")[0].GetProperty("rms_error_deg").GetDouble();

        var untuned = Error(CliRun.In(folder, hot));
        var tuned = Error(
            CliRun.In(folder, [.. hot, "--tune", "resistance=150%", "--tune", "sample_rate=12kHz", "--log", "log.csv"])
        );
        var replayed = Error(
            CliRun.In(
                folder,
                "replay",
                "log.csv",
                "hybrid",
                "--tune",
                "resistance=2.85 ohm",
                "--sample-rate",
                "12kHz",
                "--json"
            )
        );

        Assert.InRange(tuned, 0, untuned / 5);
        Assert.InRange(replayed, 0, untuned / 5);
        CliRun.In(folder, [.. hot, "--tune", "resistance=9"]).IsRefused("OG124", "1 to 4");
        CliRun.In(folder, [.. hot, "--tune", "flux=0.1"]).IsRefused("OG124", "resistance, sample_rate");
    }

    [SkippableFact]
    public void Ranges_that_are_too_wide_are_refused_with_ones_that_do()
    {
        Depth.SkipUnlessFull();
        WriteMotor("[tunable]\nresistance = [1, 3]\ninductance = [1e-9, 1]");

        var advice = CliRun.In(folder, "generate", "hybrid").IsRefused("OG250").Error;

        var narrower = Assert.Single(Regex.Matches(advice, @"`(\w+ = \[.*?\])`")).Groups[1].Value;
        WriteMotor($"[tunable]\nresistance = [1, 3]\n{narrower}");
        CliRun.In(folder, "generate", "hybrid").Succeeds();
    }

    [Theory]
    [InlineData("[tunable]\nresistence = [1, 3]", "Did you mean `resistance`")]
    [InlineData("[tunable]\npll_bandwidth = [1, 3]", "[tunable.kre]")]
    [InlineData("[tunable]\nresistance = 2", "its lowest and its highest")]
    [InlineData("[tunable]\nresistance = [3, 1]", "OG121")]
    [InlineData("[tunable]\nresistance = [2, 3]", "starts at, 1.9")]
    [InlineData("[tunable]\nflux = [0, 1]", "above zero")]
    [InlineData("[tunable]\ninductance = [\"1 ohm\", 1]", "ohm")]
    [InlineData("[tunable]\ninductance = [1e-3, 1]\ninductance_d = [1e-3, 1]", "inductance_d")]
    [InlineData("[tunable.kre]\npll_bandwith = [100, 900]", "pll_bandwidth")]
    [InlineData("[tunable.kre]\nlambda0 = [0, 1]", "folds that setting")]
    [InlineData("[tunable.kre]\nresistance = [1, 3]", "directly under [tunable]")]
    [InlineData("[tunable.ekf]\ngamma = [1, 3]", "OG123")]
    [InlineData("[tunable.kree]\ngamma = [1, 3]", "`kre`")]
    public void A_faulty_range_is_refused(string table, string cause)
    {
        WriteMotor(table);

        CliRun.In(folder, "list", "kre").IsRefused("motor.toml:", cause);
    }

    [Fact]
    public void A_users_model_has_tunable_parameters_and_what_a_spec_folds_is_refused()
    {
        folder.Write("specs.cs", OwnSpecs);

        WriteMotor("[tunable]\nresistance = [1, 3]\n[tunable.tank]\nmodel_R = [20, 90]\nQ = [\"10%\", \"1000%\"]");
        CliRun.In(folder, "generate", "folds", "--spec", "specs.cs").IsRefused("OG120", "motor.Tuned.Resistance");
        CliRun.In(folder, "generate", "tank", "--spec", "specs.cs").Succeeds();
        var parameters = JsonDocument
            .Parse(File.ReadAllText(folder.File("generated/tank.json")))
            .RootElement.GetProperty("parameters");
        Assert.Equal(
            ["R", "Q_level"],
            parameters.EnumerateArray().Select(parameter => parameter.GetProperty("name").GetString())
        );

        WriteMotor("[tunable.tank]\nR = [20, 90]");
        CliRun.In(folder, "generate", "tank", "--spec", "specs.cs").IsRefused("OG122", "`model_R`");
    }

    private void WriteMotor(string tables) =>
        folder.Write("motor.toml", $"{Resources.Read("motors/horvath.toml")}\n{tables}\n");
}
