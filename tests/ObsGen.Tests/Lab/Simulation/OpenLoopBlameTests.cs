using ObsGen.Tests.Support;

namespace ObsGen.Tests.Lab.Simulation;

/// <summary>A strongly salient motor is pulled up with little current, so its start is slow and weak.</summary>
public class OpenLoopBlameTests
{
    [Fact]
    public void The_shipped_scenario_waits_for_the_start_and_an_early_load_is_blamed_on_the_start()
    {
        using var folder = new TempFolder();
        folder.Write("motor.toml", HardMotors.Traction);
        folder.Write(
            "early.toml",
            "duration = 1.5\nspeed = [[0, 0], [0.5, \"70 %\"]]\nload = [[0.5, 0], [0.5, \"35 %\"]]"
        );

        var usual = CliRun.In(folder, "simulate", "kre", "--sensorless", "--json").Succeeds();
        var early = CliRun
            .In(folder, "simulate", "kre", "--sensorless", "--json", "--scenario", "early.toml")
            .Succeeds();

        Assert.True(usual.Json.GetProperty("observers")[0].GetProperty("held_loop").GetBoolean());
        Assert.Equal("start", early.Json.GetProperty("observers")[0].GetProperty("lost_by").GetString());
        Assert.Contains("fell out of step", early.Json.GetProperty("observers")[0].GetProperty("cause").GetString());
    }
}
