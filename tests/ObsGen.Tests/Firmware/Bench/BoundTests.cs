using System.Globalization;
using ObsGen.Compiler.Integer;
using ObsGen.Files;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Bench.Bounds;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Bench;

public sealed class BoundTests
{
    private const string M0 = "cortex-m0plus";
    private const string M3 = "cortex-m3";
    private const string M4 = "cortex-m4";
    private const string Gcc = "arm-none-eabi-gcc";

    private const string Cases = "2: bx lr; 3: nop; nop; nop; bx lr; 4: nop; 9:";

    // A binary search, a division by a library's routine, and the functions that have tables.
    private static readonly Lazy<IntegerProgram> WithLoops = new(() =>
        Compilation.Of(
            Spec.Built(spec =>
            {
                double[] breakpoints = [.. Enumerable.Range(0, 40).Select(index => Math.Sqrt(index / 39.0))];
                var x = spec.Input("x", Unit.One, 1);
                var quotient = spec.WholeInput("count", -500_000_000, 500_000_000) / spec.WholeInput("by", 1, 60_000);
                spec.Output("curve", Unit.One, 2, Expr.Table(x, breakpoints, [.. breakpoints.Select(Math.Cos)]));
                spec.Output("wave", Unit.One, 4, Expr.Exp(x) * Expr.Sin(3 * x));
                spec.WholeOutput("quotient", -500_000_000, 500_000_000, Expr.Floor(quotient));
            })
        )
    );

    // Counted by hand. The input takes the longest path, so the emulator must agree; the bound is made without it.
    [SkippableTheory]
    // The longer side of a branch, and stack that only one side uses.
    [FullData(M0, "ldr r0, [r1]; cmp r0, #7; bne 1f; push {r0-r3}; add sp, #16; 1:", 7, 6, 16)]
    // A function that is called twice, with a loop that counts its argument down.
    [FullData(
        M0,
        "push {lr}; movs r0, #2; bl f; movs r0, #5; bl f; pop {pc};"
            + ".thumb_func; f: push {r4, lr}; 1: subs r0, #1; bne 1b; pop {r4, pc}",
        0,
        6 + (2 + 2 * 2) + (2 + 2 * 5),
        12
    )]
    // A far jump, which never returns.
    [FullData(M0, "push {lr}; ldr r0, [r1]; cmp r0, #0; beq 1f; bl 2f; 1: pop {pc}; 2: nop; nop; b 1b", 1, 9, 4)]
    // A tail call.
    [FullData(M3, "b f; nop; .thumb_func; f: push {r0}; pop {r0}", 0, 4, 4)]
    // A return that an IT block may skip, and a block whose halves exclude each other.
    [FullData(
        M3,
        "push {r4, lr}; ldr r0, [r1]; cmp r0, #0; itt eq; moveq r0, #1; popeq {r4, pc}; pop {r4, pc}",
        1,
        7,
        8
    )]
    [FullData(M3, "ldr r0, [r1]; cmp r0, #0; ite eq; moveq r0, #3; movne r0, #3; 1: subs r0, #1; bne 1b", 1, 12, 0)]
    // A counter on the stack, and a branch within the loop.
    [FullData(
        M0,
        "movs r0, #3; push {r0}; 1: ldr r0, [r1]; cmp r0, #0; beq 2f; nop;"
            + "2: ldr r0, [sp]; subs r0, #1; str r0, [sp]; bne 1b; pop {r0}",
        1,
        2 + 3 * 8 + 2,
        4
    )]
    // Nested loops, of which the inner may end early.
    [FullData(
        M3,
        "ldr r1, [r1]; movs r0, #3; 1: movs r3, #4; 2: cbz r1, 3f; nop; subs r3, #1; bne 2b; 3: subs r0, #1; bne 1b",
        1,
        2 + 3 * (1 + 4 * 4 + 2) + 1,
        0
    )]
    // Jump tables: of bytes, of halfwords under a mask, and of addresses.
    [FullData(
        M3,
        "ldr r0, [r1]; cmp r0, #2; bhi 9f; tbb [pc, r0]; 1: .byte (2f-1b)/2, (4f-1b)/2, (3f-1b)/2, 0;" + Cases,
        2,
        8,
        0
    )]
    [FullData(M3, "ldr r0, [r1]; and r0, #1; tbh [pc, r0, lsl #1]; 1: .short (2f-1b)/2, (3f-1b)/2;" + Cases, 1, 7, 0)]
    [InlineData(
        M0,
        "ldr r0, [r1]; cmp r0, #2; bhi 9f; adr r3, 1f; lsls r0, #2; ldr r3, [r3, r0]; mov pc, r3;"
            + ".balign 4; 1: .word 2f, 4f, 3f;"
            + Cases,
        2,
        11,
        0
    )]
    // gcc's routine for a switch takes 9 instructions, and returns past the table.
    [FullData(
        M0,
        "push {lr}; ldr r0, [r1]; cmp r0, #1; bhi 2f; bl __gnu_thumb1_case_uqi; 1: .byte (2f-1b)/2, (3f-1b)/2;"
            + "3: nop; nop; 2: pop {pc}",
        1,
        5 + 9 + 3,
        8
    )]
    [FullData(M4, "vpush {d8, d9}; vldr s0, [r1]; vmov r0, s0; cbz r0, 1f; nop; nop; nop; 1: vpop {d8, d9}", 1, 9, 16)]
    public void The_bound_of_assembly_is_its_longest_path(
        string target,
        string step,
        int input,
        int instructions,
        int stack
    )
    {
        var measured = AssemblyStep.Measure(target, step, [input]);

        Assert.Null(measured.WhyNoBound);
        Assert.Equal(new StepBound(instructions, measured.Cycles!.Worst, stack), measured.Bound);
        Assert.Equal(instructions, measured.Segments[0].Worst.Instructions);
    }

    [SkippableFact]
    public void The_most_cycles_and_the_most_instructions_may_lie_on_paths_that_never_ran()
    {
        const string Step =
            "ldr r0, [r1]; cbz r0, 2f; lsls r0, #1; bcs 1f; nop; nop; nop; bx lr; 1: udiv r0, r0, r0; 2:";

        var measured = AssemblyStep.Measure(M3, Step, [0]);

        Assert.Equal(3, measured.Segments[0].Worst.Instructions);
        Assert.Equal(new StepBound(8, Cycles: 2 + 1 + 1 + 4 + 12 + 4, Stack: 0), measured.Bound);
    }

    [SkippableTheory]
    [InlineData("ldr r0, [r1]; 1: subs r0, #1; bne 1b", "a loop in known_step")]
    [FullData("movw r0, #2001; 1: subs r0, #1; bne 1b", "within 2000 rounds")]
    [FullData("ldr r0, [r1]; adr r3, 1f; add r3, r0; bx r3; .balign 4; 1:", "an address that depends on data")]
    [FullData("ldr r0, [r1]; .thumb_func; f: push {lr}; cbz r0, 1f; subs r0, #1; bl f; nop; 1: pop {pc}", "recursive")]
    [FullData("ldr r0, [r1]; lsls r0, #3; mov r3, sp; sub sp, sp, r0; mov sp, r3", "the stack of known_step")]
    [FullData("ldr r0, [r1]; cbnz r0, 1f; wfi; 1:", "unknown cost")]
    // The store could hit the counter, as far as the code tells.
    [FullData(
        "ldr r1, [r1]; movs r0, #2; push {r0, r1}; lsls r1, #2; str r1, [sp, r1]; pop {r0, r1}; 1: subs r0, #1; bne 1b",
        "a loop in known_step"
    )]
    public void Code_without_a_bound_gets_the_reason(string step, string reason)
    {
        var measured = AssemblyStep.Measure(M3, step, [1]);

        Assert.Null(measured.Bound);
        Assert.Contains(reason, measured.WhyNoBound);
    }

    [SkippableTheory]
    [InlineData("loops", M0, Gcc)]
    [FullData("loops", M0, $"{Gcc} -Os")]
    [FullData("loops", M0, $"{Gcc} -O0")]
    [FullData("loops", M0, "clang")]
    [FullData("loops", M3, Gcc)]
    [FullData("loops", M3, $"{Gcc} -O0")]
    [FullData("loops", M4, "clang -Os")]
    [FullData("adaptive", M3, Gcc)]
    [FullData("ekf_load_flux", M0, Gcc)]
    [FullData("injection", M4, Gcc)]
    [FullData("hall in Hall.cs", M0, Gcc)]
    [FullData("two_mass_load in TwoMass.cs", M3, Gcc)]
    [FullData("ekf_pendulum in Pendulum.cs", M4, Gcc)]
    [FullData("ekf_resistance in Resistance.cs", M3, Gcc)]
    public void Generated_code_has_a_bound_that_covers_all_that_was_measured(string observer, string target, string cc)
    {
        var toolchain = For(Named(target), cc.Split(' ')[0], string.Join(' ', cc.Split(' ')[1..]));
        var program = observer.Split(" in ") switch
        {
            ["loops"] => WithLoops.Value,
            [var name, var file] => FromExamples(name, file),
            _ => Example(observer),
        };

        var row = Workbench.Measure(program, Workloads.Typical(program.Observer), toolchain);

        Assert.True(row.Bound is not null, row.WhyNoBound);
        var seen = Math.Max(row.WorstInstructions, row.HostileInstructions!.Value);
        Assert.InRange(row.Bound.Instructions, seen, 2 * seen);
        Assert.InRange(row.Bound.Cycles, row.CyclesEstimate!.Worst, 2 * row.CyclesEstimate.Worst);
        Assert.True(row.Bound.Stack >= row.Stack);
        if (toolchain.Description.Contains("gcc", StringComparison.Ordinal))
        {
            // Routines come on top of the step's own frame. Only the library's division, with 8 bytes, is not listed.
            var frames = FramesByGcc(program, toolchain);
            var library = toolchain.Target == Target.CortexM0Plus ? 8 : 0;
            Assert.InRange(row.Bound.Stack, frames[$"{row.Name}_step"].Single(), frames.Sum(Enumerable.Sum) + library);
        }
    }

    private static IntegerProgram FromExamples(string name, string file)
    {
        var specs = SpecLoader.Load([UserPath.Of(Repository.File($"examples/{file}"))]);
        return Compilation.Of(specs.Observer(name).Build(TestMotors.Horvath));
    }

    /// <summary>The bytes of stack of the step and of each function that it may call.</summary>
    private static ILookup<string, int> FramesByGcc(IntegerProgram program, Toolchain toolchain)
    {
        using var folder = new TempFolder();
        var name = program.Observer.Name;
        folder.WriteAll(Code([program]));
        string[] flags = ["-std=c99", .. toolchain.Target.Flags, .. toolchain.Flags, "-fstack-usage"];
        folder.Run(toolchain.Compiler[0], [.. flags, "-c", $"{name}.c"]);
        return File.ReadLines(Path.Combine(folder.Path, $"{name}.su"))
            .Select(line => line.Split('\t'))
            .Where(cells => !cells[0].EndsWith("_seed", StringComparison.Ordinal))
            .ToLookup(cells => cells[0].Split(':')[^1], cells => int.Parse(cells[1], CultureInfo.InvariantCulture));
    }
}
