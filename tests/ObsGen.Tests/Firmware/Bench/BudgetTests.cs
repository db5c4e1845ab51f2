using ObsGen.Drive;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Firmware.Bench;

/// <summary>Instruction counts are exact, so these tests do not depend on the machine's speed.</summary>
public sealed class BudgetTests
{
    private static readonly Motor SmallMotor = TestMotors.Horvath with
    {
        Name = "small",
        Friction = 1e-4,
        MaxCurrent = 6,
        MaxVoltage = 173.205,
        MaxSpeed = 1000,
    };

    // A start, a load step, a reversal, and a loaded stretch at a tenth of the speed.
    private static readonly Lazy<DriveSample[]> Drive = new(() =>
        [
            .. DriveSimulator.Run(
                SmallMotor,
                new Scenario
                {
                    Duration = 1,
                    Speed = new Profile(
                        (0.025, 0),
                        (0.15, 1000),
                        (0.45, 1000),
                        (0.65, -1000),
                        (0.8, -1000),
                        (0.9, -100)
                    ),
                    Load = new Profile((0.275, 0), (0.275, 1.5), (0.375, 1.5), (0.375, 0), (0.75, 0), (0.75, -0.75)),
                }
            ),
        ]
    );

    public enum Options
    {
        Defaults,
        NoMonitor,
        NoMonitorGainEveryFourth,
    }

    [SkippableTheory]
    [FullData("cortex-m3", "hybrid", Options.NoMonitor, 211, 270)]
    [FullData("cortex-m3", "gradient", Options.NoMonitor, 297, 300)]
    [InlineData("cortex-m3", "kre", Options.NoMonitor, 351, 360)]
    [FullData("cortex-m3", "ekf", Options.NoMonitor, 495, 530)]
    [FullData("cortex-m3", "ekf_load_flux", Options.NoMonitor, 1030, 1120)]
    [InlineData("cortex-m3", "ekf", Options.NoMonitorGainEveryFourth, 370, 420)]
    [FullData("cortex-m3", "ekf_load_flux", Options.NoMonitorGainEveryFourth, 610, 720)]
    [FullData("cortex-m3", "kre", Options.Defaults, 470, 490)]
    [FullData("cortex-m3", "ekf_load_flux", Options.Defaults, 1150, 1250)]
    [InlineData("cortex-m3", "adaptive", Options.Defaults, 1200, 1330)]
    [FullData("cortex-m3", "adaptive_full", Options.Defaults, 2100, 2400)]
    [FullData("cortex-m3", "ukf_load_flux", Options.Defaults, 2900, 3020)]
    [FullData("cortex-m3", "virtual_flux", Options.Defaults, 400, 415)]
    [FullData("cortex-m3", "kkl", Options.Defaults, 1790, 1840)]
    [InlineData("cortex-m0plus", "kre", Options.NoMonitor, 2400, 2500)]
    [FullData("cortex-m0plus", "ekf", Options.NoMonitor, 3650, 3800)]
    public void The_mean_and_the_worst_step_are_within_their_budgets(
        string target,
        string name,
        Options options,
        int mean,
        int worst
    )
    {
        var result = OnTheSmallMotor(target, name, options);

        Assert.True(
            result.MeanInstructions <= mean && result.WorstInstructions <= worst,
            $"{result.MeanInstructions:F1} / {result.WorstInstructions} is over the budget of {mean} / {worst}."
        );
    }

    [SkippableFact]
    public void Injection_is_within_its_budget_in_the_loop_of_a_salient_motor()
    {
        var workbench = new Workbench(Toolchains.For(Target.CortexM3), recorded: null, note: Assert.Fail);

        var result = workbench.Measure(Toolchains.Example("injection"));

        Assert.True(result.WorstInstructions <= 900, $"{result}");
    }

    [SkippableFact]
    public void The_six_state_EKF_fits_a_small_part()
    {
        var result = OnTheSmallMotor("cortex-m3", "ekf_load_flux", Options.NoMonitor);

        Assert.True(result is { Flash: <= 8192, Ram: <= 128, Stack: <= 400 }, $"{result}");
    }

    private static Benchmark OnTheSmallMotor(string target, string name, Options options)
    {
        var motor = options switch
        {
            Options.NoMonitor => SmallMotor.WithSettings(name, ("monitor", false)),
            Options.NoMonitorGainEveryFourth => SmallMotor.WithSettings(
                name,
                ("monitor", false),
                ("gain_interval", 4.0)
            ),
            _ => SmallMotor,
        };
        var toolchain = Toolchains.For(Toolchains.Named(target));
        var program = CompiledObservers.Program(name, motor);
        var workload = Workloads.Of(program.Observer, "drive", Drive.Value);
        return Workbench.Measure(program, workload, toolchain, withCycles: false);
    }
}
