using ObsGen.Compiler;
using ObsGen.Frontend.Motors;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Frontend.Import;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Cli;

/// <summary>Holds the reader of results against the spec that returns them.</summary>
public class InitFromIdentifyTests
{
    private const string Drive = """
        [drive]
        sample_rate = "20 kHz"
        max_current = 15
        max_voltage = 40
        max_speed = "500 Hz"
        """;

    private static readonly Observer Module = SpecCatalog
        .BuiltIn.Observer("identify")
        .Build(MotorFile.Parse(Drive).Motor);

    private static readonly IReadOnlyList<string> Failures = Module
        .Outputs.Single(output => output.Port.Name == "failure")
        .Port.ValueNames;

    [Fact]
    public void A_blocked_run_and_then_a_good_one_finish_the_motor_file()
    {
        using var folder = new TempFolder();
        folder.Write("motor.toml", Drive);
        folder.Write("blocked.dat", Dump("blocked"));
        folder.Write("good.dat", Dump(Failures[0]));

        var blocked = CliRun.In(folder, "init", "bench", "--from", "blocked.dat", "--json").Succeeds();
        var text = File.ReadAllText(folder.File("bench/motor.toml"));
        folder.Write("bench/motor.toml", text.Replace("pole_pairs = \"?\"", "pole_pairs = 5"));
        CliRun.In(folder, "init", "bench", "--from", "good.dat").Succeeds();

        var motor = MotorFile.Load(folder.File("bench/motor.new.toml")).Motor;
        Assert.Equal(
            ["pole_pairs", "flux"],
            blocked.Json.GetProperty("missing").EnumerateArray().Select(key => key.GetString())
        );
        motor.HasWinding(0.4, 0.002, 0.003, 0.01);
        Assert.Equal((5, 20000), (motor.PolePairs, motor.SampleRate));
    }

    [Fact]
    public void Every_other_failure_is_refused_by_the_specs_name()
    {
        using var folder = new TempFolder();
        folder.Write("motor.toml", Drive);

        Assert.All(Failures.Skip(1).Where(failure => failure != "blocked"), failure =>
        {
            folder.Write("failed.dat", Dump(failure));
            CliRun.In(folder, "init", "--from", "failed.dat").IsRefused("OG044", $"`{failure}`");
        });
    }

    private static string Dump(string failure)
    {
        Dictionary<string, double> values = new()
        {
            ["done"] = 1,
            ["failure"] = Failures.ToList().IndexOf(failure),
            ["resistance"] = 0.4,
            ["inductance_d"] = 0.002,
            ["inductance_q"] = 0.003,
            ["flux"] = 0.01,
        };
        var words = PortFields.Outputs(Module).Select(port => port.ToCounts(values.GetValueOrDefault(port.Name)));
        return $"1651 9 a800 1 f 0\n{string.Concat(words.Select(word => $"0x{word:X8}\n"))}";
    }
}
