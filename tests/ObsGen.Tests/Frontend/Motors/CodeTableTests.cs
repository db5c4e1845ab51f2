using System.Text.Json;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Frontend.Motors;

public sealed class CodeTableTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("tolerance = \"0.05 deg\"", 8.72665e-4, null)]
    [InlineData("tolerance = \"1 deg\"\ncore = \"c28x\"", 0.0174533, "c28x")]
    [InlineData("tolerance = \"0.001°\"\ncore = \" Cortex-M0plus \"", 1.74533e-5, "cortex-m0plus")]
    [InlineData("tolerance = 1e-3\ncore = \"cortex-m4\"", 1e-3, "cortex-m4")]
    public void A_tolerance_is_an_angle_and_a_core_is_a_name(string lines, double radians, string? core)
    {
        var file = MotorFile.Load(Write(lines));

        Assert.Equal(radians, file.Motor.Code.Tolerance!.Value, 1e-5 * radians);
        Assert.Equal(core, file.Motor.Code.Core);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("tolerance = 0.05", "OG018", "2.86 degrees", "A bare number is in rad")]
    [InlineData("tolerance = \"0 deg\"", "OG018", "from 0.001 to 1")]
    [InlineData("tolerance = \"-0.05 deg\"", "OG018", "-0.05 degrees")]
    [InlineData("tolerance = \"0.05 V\"", "`tolerance`", "rad")]
    [InlineData("tolerance = true", "`tolerance`")]
    [InlineData("tolerence = \"0.05 deg\"", "`tolerance`")]
    [InlineData("core = \"avr\"", "OG018", "`avr`", "cortex-m0plus, cortex-m3, cortex-m4, c28x")]
    [InlineData("core = 3", "`core`")]
    public void A_value_that_cannot_work_is_refused(string lines, params string[] fragments)
    {
        var refusal = Assert.Throws<DiagnosticException>(() => MotorFile.Load(Write(lines)));

        Assert.All(fragments, fragment => Assert.Contains(fragment, refusal.Message));
    }

    [Fact]
    public void A_core_without_a_tolerance_gets_a_warning() =>
        Assert.Equal(19, Assert.Single(MotorFile.Load(Write("core = \"c28x\"")).Warnings).Code);

    [SkippableFact]
    public void The_banner_and_the_manifest_state_both()
    {
        Depth.SkipUnlessFull();
        Write("tolerance = \"0.05 deg\"\ncore = \"cortex-m3\"");

        CliRun.In(folder, "generate", "virtual_flux").Succeeds();

        var header = File.ReadAllText(folder.File("generated/virtual_flux.h"));
        var manifest = JsonSerializer.Deserialize<JsonElement>(
            File.ReadAllText(folder.File("generated/virtual_flux.json"))
        );
        Assert.Contains(" * Tolerance: 0.05 deg", header);
        Assert.Contains(" * Core: cortex-m3", header);
        Assert.Equal(8.72665e-4, manifest.GetProperty("tolerance").GetDouble(), 1e-9);
        Assert.Equal("cortex-m3", manifest.GetProperty("core").GetString());
    }

    private string Write(string lines)
    {
        var motor = File.ReadAllText(Repository.File("observers-spec/motors/horvath.toml"));
        return folder.Write("motor.toml", $"{motor}\n[code]\n{lines}\n");
    }
}
