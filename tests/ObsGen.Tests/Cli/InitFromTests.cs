using ObsGen.Frontend.Motors;
using ObsGen.Tests.Frontend.Import;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Cli;

public class InitFromTests
{
    [Fact]
    public void A_missing_value_is_named_until_it_is_filled_in()
    {
        using var folder = new TempFolder();
        folder.Write("my fan.xml", Samples.Vesc);

        var run = CliRun.In(folder, "init", "--from", "my fan.xml", "--json").Succeeds();

        Assert.Equal("max_voltage", run.Json.GetProperty("missing")[0].GetString());
        Assert.Contains("warning OG047: `max_voltage`", run.Error);
        CliRun.In(folder, "list", "kre").IsRefused("`max_voltage`");
        folder.Write("motor.toml", File.ReadAllText(folder.File("motor.toml")).Replace("\"?\"", "\"48 V dc\""));
        Assert.Empty(CliRun.In(folder, "list", "kre").Succeeds().Error);
    }

    [Fact]
    public void Results_go_beside_the_motor_file_that_is_there()
    {
        using var folder = new TempFolder();
        CliRun.In(folder, "init").Succeeds();
        var before = File.ReadAllText(folder.File("motor.toml"));
        folder.Write("results.txt", Samples.SiResults);

        var run = CliRun.In(folder, "init", "--from", "results.txt").Succeeds();

        Assert.Contains("OG049", run.Error);
        Assert.Equal(before, File.ReadAllText(folder.File("motor.toml")));
        MotorFile.Load(folder.File("motor.new.toml")).Motor.HasWinding(2, 0.003, 0.004, 0.05);
        CliRun.In(folder, "init", "--from", "results.txt").IsRefused("motor.new.toml: error OG049");
        CliRun.In(folder, "init", "next", "--from", "results.txt").Succeeds();
        Assert.Equal(200, MotorFile.Load(folder.File("next/motor.toml")).Motor.MaxVoltage);
    }

    [Theory]
    [InlineData(Samples.Vesc, "VESC")]
    [InlineData(Samples.OldODrive, "ODrive")]
    [InlineData(Samples.NewODrive, "ODrive")]
    [InlineData(Samples.Ti, "TI")]
    [InlineData(Samples.St, "ST")]
    [InlineData(Samples.SecondSt, "ST")]
    [InlineData(Samples.SiResults, "identify")]
    [InlineData("done = 1\nfailure = 0\nresistance = 5", "identify")]
    [InlineData("1651 9 a800 1 f 0\n0x00000000\n", "memory dump")]
    public void Another_tools_file_is_no_motor_file(string text, string name)
    {
        using var folder = new TempFolder();
        folder.Write("their file", text);

        CliRun
            .In(folder, "list", "--motor", "their file")
            .IsRefused("OG040", name, "obsgen init --from \"their file\"");
    }

    [Theory]
    [InlineData("#define POLE_PAIR_NUM 4\n[motor]\npole_pairs = four", "OG001")]
    [InlineData("resistance = 1\nflux = 2", "OG002")]
    public void A_motor_file_with_a_mistake_keeps_its_own_error(string text, string code)
    {
        using var folder = new TempFolder();
        folder.Write("motor.toml", text);

        CliRun.In(folder, "list").IsRefused(code);
    }

    [Theory]
    [InlineData("--pick 1", "OG032")]
    [InlineData("--motor horvath", "OG032")]
    [InlineData("--from st.h --motor horvath", "OG032")]
    [InlineData("--from st.h --pick 2", "OG043")]
    [InlineData("--from none.h", "OG020")]
    public void A_refusal_writes_nothing(string options, string code)
    {
        using var folder = new TempFolder();
        folder.Write("st.h", Samples.St);

        CliRun.In(folder, ["init", .. options.Split(' ')]).IsRefused(code);

        Assert.Single(Directory.GetFileSystemEntries(folder.Path));
    }
}
