using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Firmware.Bench.AssemblyStep;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Bench;

public sealed class BenchTests
{
    [SkippableTheory]
    [InlineData("cortex-m0plus")]
    [InlineData("cortex-m3")]
    public void A_step_written_in_assembly_measures_as_counted_by_hand(string target)
    {
        // Nine instructions of two bytes, and two of padding. A step takes 6 and 2 a round, and 8 + 16 bytes of stack.
        var measured = Measure(
            target,
            "push {r4, lr}; ldr r0, [r1]; str r0, [r2]; push {r0-r3};"
                + "1: subs r0, #1; bne 1b; add sp, #16; pop {r4, pc}",
            [1, 100, 4]
        );

        var cost = Assert.Single(measured.Segments);
        Assert.Equal((20, 20), (measured.Flash, measured.Ram));
        Assert.Equal((76.0, 206, 24, 4), (cost.Mean, cost.Worst.Instructions, cost.Stack, cost.LastOutput));
    }

    // Each sum is by hand from Arm's tables, in the order of the instructions. The return is 2 on the M0+, else 2 to 4.
    [SkippableTheory]
    [FullData("cortex-m0plus", "ldr r0, [r1]; ldr r3, [r1]; muls r0, r3; str r0, [r2]", 2 + 2 + 1 + 2 + 2, 9)]
    [InlineData("cortex-m0plus", "push {r4, lr}; bl known_init; pop {r4, pc}", 3 + 3 + 2 + 5, 13)]
    [FullData("cortex-m0plus", "ldr r0, [r1]; 1: subs r0, #1; bne 1b", 2 + 3 * 1 + 2 * 2 + 1 + 2, 12)]
    [InlineData("cortex-m3", "ldr r0, [r1]; ldr ip, [r1]; smull r0, r3, r0, r0; str ip, [r2]", 2 + 1 + 3 + 1 + 2, 15)]
    [FullData("cortex-m3", "mul r0, r1, r1; mla r0, r1, r1, r1; smlal r0, r3, r1, r1; ssat r0, #9, r0", 10, 15)]
    [FullData("cortex-m3", "push {r4, r8, lr}; ldrd r0, r3, [r0]; mrs r0, APSR; pop {r4, r8, pc}", 4 + 3 + 1 + 5, 16)]
    [FullData("cortex-m3", "cmp r0, r0; it ne; movne r0, #1; udiv r0, r1, r1; beq 1f; nop; 1:", 1 + 1 + 2 + 2 + 2, 23)]
    [FullData("cortex-m4", "smull r0, r3, r1, r1; smmla r0, r1, r1, r1; smmul r0, r1, r1", 1 + 1 + 1 + 2, 7)]
    [InlineData(
        "cortex-m4",
        "vldr s0, [r1]; vmul.f32 s1, s0, s0; vfma.f32 s1, s0, s0; vmov r0, s1",
        2 + 1 + 3 + 1 + 2,
        11
    )]
    [FullData("cortex-m4", "vpush {d8}; vdiv.f32 s1, s0, s0; vsqrt.f32 s1, s0; vpop {d8}", 3 + 14 + 14 + 3 + 2, 38)]
    public void Cycles_are_the_published_ones_of_the_instructions_that_ran(
        string target,
        string step,
        int low,
        int high
    ) => Assert.Equal(new CycleEstimate(low, high, high), Measure(target, step, [3]).Cycles);

    [SkippableFact]
    public void The_worst_cycles_are_those_of_a_step_that_no_sample_meets()
    {
        int[] rounds = [.. Enumerable.Repeat(1, 1000)];
        rounds[1] = 101;

        var cycles = Measure("cortex-m0plus", "ldr r0, [r1]; 1: subs r0, #1; bne 1b", rounds).Cycles;

        Assert.Equal(new CycleEstimate(6, 6, Worst: 6 + 100 * 3), cycles);
    }

    [SkippableFact]
    public void An_emulator_whose_clock_runs_otherwise_is_refused()
    {
        // This board's SysTick counts at 32 MHz, not 25.
        var faster = For(Target.CortexM55);

        var error = Assert.Throws<DiagnosticException>(() =>
            new FloatBaseline(TestMotors.Horvath, 4).Measure(faster, Workloads.TypicalDrive(TestMotors.Horvath).Take(1))
        );

        Assert.Equal("OG422", error.Diagnostics[0].Id);
    }

    [SkippableTheory]
    [InlineData(-1, 4)]
    [FullData(0, 6)]
    [FullData(1, 6)]
    public void The_dense_and_sparse_baselines_are_one_filter_that_tracks_the_rotor(int plausibleMotor, int states)
    {
        var motor = plausibleMotor < 0 ? TestMotors.Horvath : PlausibleMotors.At(plausibleMotor);
        var drive = Workloads.TypicalDrive(motor).ToList();

        float AngleOf(FloatBaseline baseline) =>
            FloatBaseline.LastAngle(baseline.Measure(For(Target.CortexM4), drive, withCycles: false));

        var angle = AngleOf(new FloatBaseline(motor, states));
        var sparseAngle = AngleOf(new FloatBaseline(motor, states, IsSparse: true));

        Assert.Equal(angle, sparseAngle, 1e-4);

        // Euler's method leads by half a sample.
        Assert.InRange(
            Math.IEEERemainder(angle - drive[^1].Theta - drive[^1].Omega * motor.SampleTime / 2, Math.Tau),
            -0.05,
            0.05
        );
    }

    [SkippableFact]
    public void The_command_reports_the_observer_beside_the_baselines()
    {
        For(Target.CortexM4);

        var run = CliRun.Of("bench", "ekf", "--target", "cortex-m4", "--clock", "5 MHz", "--json").Succeeds();

        var ekf = Assert.Single(run.Json.GetProperty("observers").EnumerateArray());
        var mean = ekf.GetProperty("mean_instructions").GetDouble();
        Assert.InRange(mean, Example("ekf").Operations.Multiplies, ekf.GetProperty("worst_instructions").GetInt32());
        Assert.Equal(4 * Example("ekf").States.Count, ekf.GetProperty("ram").GetInt32());

        // At 10 kHz, a period is 500 cycles.
        var worstCycles = ekf.GetProperty("cycles_estimate").GetProperty("worst").GetInt32();
        Assert.InRange(worstCycles, mean, 3 * mean);
        Assert.Equal(worstCycles / 500.0, ekf.GetProperty("period_share_estimate").GetProperty("worst").GetDouble(), 4);

        var boundCycles = ekf.GetProperty("bound").GetProperty("cycles").GetInt32();
        Assert.InRange(boundCycles, worstCycles + 1, 2 * worstCycles);
        Assert.Equal(boundCycles / 500.0, ekf.GetProperty("period_share_bound").GetDouble(), 4);
        Assert.Contains("OG423", run.Error);
        Assert.Contains($"longest path is estimated at {boundCycles / 500.0:0%}", run.Error);

        var baselines = run
            .Json.GetProperty("baselines")
            .EnumerateArray()
            .ToDictionary(
                row => row.GetProperty("name").GetString()!,
                row => row.GetProperty("mean_instructions").GetDouble()
            );
        Assert.Equal(
            ["float_ekf_4", "float_ekf_6", "sparse_float_ekf_4", "sparse_float_ekf_6", "fixed_smo"],
            baselines.Keys
        );
        Assert.InRange(mean, baselines["sparse_float_ekf_4"], baselines["float_ekf_4"]);
    }

    [Theory]
    [InlineData("48")]
    [InlineData("48 kHz")]
    [InlineData("48 V")]
    [InlineData("-48MHz")]
    [InlineData("fast")]
    public void A_clock_that_no_core_has_is_refused(string clock) =>
        CliRun.Of("bench", $"--clock={clock}").IsRefused("OG032", "48MHz");

    [Theory]
    [InlineData("host")]
    [InlineData("avr")]
    [InlineData("cortex-m7")]
    public void A_target_that_cannot_count_is_refused(string target) =>
        CliRun.Of("bench", "--target", target).IsRefused("OG420", "cortex-m3");
}
