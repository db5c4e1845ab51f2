using ObsGen.Files;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Verify;
using ObsGen.Frontend.Motors;
using ObsGen.Lab.Logs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Firmware.Bench;

/// <summary>Mean instructions at a tolerance of 0.05 degrees, on a log that another simulator made.</summary>
public sealed class ToleranceBudgetTests
{
    private const string Log = "logs/simulated/spmsm_small";

    [SkippableTheory]
    [InlineData(CodeOptions.CortexM3, "hybrid", false, 164)]
    [InlineData(CodeOptions.CortexM0Plus, "hybrid", false, 380)]
    [InlineData(CodeOptions.CortexM0Plus, "hybrid", true, 500)]
    [InlineData(CodeOptions.CortexM0Plus, "kre", true, 870)]
    [InlineData(CodeOptions.CortexM0Plus, "ekf", true, 1200)]
    [InlineData(CodeOptions.CortexM0Plus, "adaptive", true, 2200)]
    public void The_mean_step_is_within_its_budget(string core, string name, bool monitor, int budget)
    {
        Depth.SkipUnlessFull();
        var toolchain = Toolchains.For(Toolchains.Named(core));
        var motor = MotorFile.Load(Repository.ReferenceData($"{Log}.toml")).Motor with { Code = Tolerances.On(core) };
        using var log = new MotorLog(UserPath.Of(Repository.ReferenceData($"{Log}.csv")), motor, new());
        var program = CompiledObservers.Program(name, motor.WithSettings(name, ("monitor", monitor)));
        var workload = Workloads.Of(program.Observer, "log", [.. log.Samples().Select(row => row.Sample)]);

        var result = Workbench.Measure(program, workload, toolchain, withCycles: false);

        Assert.InRange(result.MeanInstructions, 0, budget);
    }
}
