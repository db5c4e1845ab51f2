using System.Text.RegularExpressions;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Bench.Bounds;
using ObsGen.Firmware.Targets;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Firmware.Bench;

/// <summary>A bound is wrong if the analysis takes a bit for known that is not. QEMU is the judge of that.</summary>
public sealed partial class ThumbMachineTests
{
    // Up to so many steps, the harness reports the output of each.
    private const int Functions = 78;

    // A capital stands for a random operand. The assembler takes a 16-bit encoding where there is one.
    private static readonly string[] Followed =
    [
        .. "ands eors orrs bics adds adcs subs sbcs lsls lsrs asrs rors mvns movs cmp cmn tst add mov"
            .Split(' ')
            .Select(name => $"{name} R, R"),
        .. "and orr eor bic orn add adc sub sbc rsb"
            .Split(' ')
            .SelectMany(name => new[] { $"{name}F R, R, R, S #N", $"{name}F R, R, #K" }),
        .. "sxtb sxth uxtb uxth rev sxtb.w sxth.w uxtb.w uxth.w negs".Split(' ').Select(name => $"{name} R, R"),
        .. "ldrb ldrh ldrsb ldrsh ldr".Split(' ').Select(name => $"ldr r5, =data; movs r6, #W; {name} R, [r5, r6]"),
        .. "ldrb ldrh ldrsb ldrsh ldr".Split(' ').Select(name => $"ldr r5, =data; {name} R, [r5, #W]"),
        .. """
            adds R, R, R | subs R, R, R | adds R, R, #3 | subs R, R, #7 | adds R, #B | subs R, #B | movs R, #B
            cmp R, #B | cmp R, #N | cmp R, #K | cmn R, #K | tst R, #K | teq R, R | movF.w R, #K | mvnF R, #K
            lsls R, R, #N | lsrs R, R, #N | asrs R, R, #N | lsrs R, R, #32 | asrs R, R, #32 | rorF R, R, #N
            movs r5, #N; SF.w R, R, r5 | movs r5, #32; Ss R, r5 | movs r5, #0; Ss R, r5 | movs r5, #33; Ss R, r5
            muls r0, r1 | mul R, R, R | mla R, R, R, R | movw R, #H | movt R, #H | addw R, R, #T | subw R, R, #T
            ubfx R, R, #3, #9 | sbfx R, R, #20, #12 | push {r1, r2}; pop {r0, r3} | push {r0, r2, ip}; pop {r1, r3, ip}
            str R, [sp, #W] | ldr R, [sp, #W] | str.w R, [sp, #W] | strd R, R, [sp, #W] | ldrd r0, r2, [sp, #W]
            add r5, sp, #W; stm r5!, {r0, r3}; ldr R, [r5, #-8] | add r5, sp, #W; ldm r5!, {r1, r2}; ldr R, [r5, #-4]!
            add r5, sp, #16; stmdb r5!, {r1, r2}; ldr R, [r5], #4; str R, [r5] | movs r5, #2; str R, [sp, r5, lsl #2]
            cmp R, R; it C; addX R, R, #B | it C; cmpX R, R | itet C; movX R, #B; eorY R, R; lslX R, R, #N
            bC 1f; eor R, #K; 1: | bC.w 1f; sub R, #K; 1: | cbz R, 1f; add R, #K; 1: | cbnz R, 1f; mvn R, R; 1:
            """.Split('|', '\n'),
    ];

    private static readonly string[] NotFollowed = """
        smull r0, r1, R, R | umlal r1, r0, R, R | smmul R, R, R | mls R, R, R, R | udiv R, R, R | clz R, R | rbit R, R
        ssat R, #9, R | usat R, #5, R | bfi R, R, #3, #7 | rev16 R, R | rrxs R, R | pkhbt R, R, R | uxtab R, R, R
        uxth R, R, ror #8 | mrs R, APSR | msr APSR_nzcvq, R | strb R, [sp, #5] | strh R, [sp, #7] | ldrsh R, [sp, #2]
        str R, [sp, #6] | and r5, R, #12; str R, [sp, r5] | and r5, R, #12; ldr r6, =data; ldr R, [r6, r5]
        vmov s0, R; vmov R, s0 | vmov r1, r0, d0 | vstr d0, [sp, #W] | vstm sp, {s0-s2} | vstr s0, [sp, #W]
        vcmp.f32 s0, s1; vmrs APSR_nzcv, fpscr | cmp r0, #N; bhi 1f; lsls r0, #2; 1: | cmp r0, #N; it cs; movcs r0, #1
        """.Split('|', '\n');

    private static readonly string[] Conditions = "eq ne cs cc mi pl vs vc hi ls ge lt gt le".Split(' ');

    [SkippableTheory]
    [InlineData(1)]
    [FullData(2)]
    [FullData(3)]
    [FullData(4)]
    public void What_it_knows_after_random_instructions_is_what_the_emulator_computes(int seed)
    {
        var random = new SeededRandom(seed);
        int[] all = [.. Enumerable.Range(0, Functions)];
        var step =
            "push {r2, r4-r6, lr}; ldr r0, [r1]; adr r3, table; ldr r3, [r3, r0, lsl #2]; blx r3;"
            + "pop {r2, r4-r6, lr}; str r0, [r2]; bx lr;"
            + $".balign 4; table: .word {string.Join(',', all.Select(index => $"f{index}"))};"
            + $"data: .word {string.Join(',', all[..8].Select(_ => (uint)random.NextBits()))};"
            + string.Concat(all.Select(index => $".thumb_func; f{index}: {Body(random, isOpen: index % 3 != 0)};"));

        var outputs = AssemblyStep.Measure("cortex-m4", step, all, withCycles: false).Segments[0].Outputs;

        var image = ImageOf(step);
        foreach (var index in all)
        {
            var (results, real) = (ResultsOf(image, $"f{index}"), (uint)outputs[index]);
            Assert.Contains(results, word => (real & ~word.Open) == word.Ones && word.Choices?.Contains(real) != false);
            Assert.True(index % 3 != 0 || results is [{ IsKnown: true }], $"f{index} has only constants.");
        }
    }

    /// <summary>It leaves in r0 a mix of all that it computed or, if some bits are unknown, one register.</summary>
    private static string Body(SeededRandom random, bool isOpen)
    {
        List<string> lines = ["ldr r4, [r1]; ldr r5, =V; mul r4, r5; sub sp, #32; movs r5, #0; adds r5, #0"];
        lines.AddRange(Enumerable.Range(0, 8).Select(slot => $"ldr r5, =V; str r5, [sp, #{4 * slot}]"));
        lines.Add("ldr r0, =V; ldr r1, =V; ldr r2, =V; ldr r3, =V; mov ip, r0");
        lines.Add(isOpen ? "and r5, r4, #K; eor R, r5; and r5, r4, #K; eor R, r5" : "movs r4, #0");
        for (var count = 0; count < (isOpen ? 8 : 30); count++)
        {
            var choices = isOpen && random.Next(4) == 0 ? NotFollowed : Followed;
            lines.Add(choices[random.Next(choices.Length)]);
            lines.Add(isOpen ? "" : "add r4, r0; eor r4, r1; add r4, r2; eor r4, r3, r4, ror #3; it C; addX r4, #1");
        }

        lines.Add(isOpen ? "it C; ldrX r0, [sp, #W]" : "mov r0, r4");
        lines.Add("add sp, #32; bx lr; .ltorg");
        return string.Join(';', lines.Select(line => Filled(line, random)));
    }

    private static string Filled(string line, SeededRandom random)
    {
        var condition = 0;
        return Capital()
            .Replace(line, match => match.Value switch
                {
                    "R" => $"r{random.Next(4)}",
                    "F" => random.Next(2) == 0 ? "s" : "",
                    "S" => new[] { "lsl", "lsr", "asr", "ror" }[random.Next(4)],
                    "N" => $"{1 + random.Next(31)}",
                    "B" => $"{random.Next(256)}",
                    "T" => $"{random.Next(4096)}",
                    "H" => $"{random.Next(65536)}",
                    "W" => $"{4 * random.Next(6)}",
                    "K" => $"{(uint)random.Next(256) * new uint[] { 1, 1 << 7, 1 << 24, 0x0100_0100 }[random.Next(4)]}",
                    "V" => $"{(uint)random.NextBits() >> (8 * random.Next(5) % 32)}",
                    "C" => Conditions[condition = random.Next(Conditions.Length)],
                    "X" => Conditions[condition],
                    "Y" => Conditions[condition ^ 1],
                    _ => match.Value,
                });
    }

    private static ProgramImage ImageOf(string step)
    {
        using var folder = new TempFolder();
        var toolchain = Toolchains.For(Target.CortexM4);
        folder.WriteAll(AssemblyStep.Of(step).Code);
        folder.Run(toolchain.Compiler[0], [.. toolchain.Target.Flags, "-nostdlib", "known.c", "-o", "known.elf"]);
        return new ProgramImage(File.ReadAllBytes(Path.Combine(folder.Path, "known.elf")));
    }

    /// <summary>What is known of r0 at the end of each path.</summary>
    private static List<Word> ResultsOf(ProgramImage image, string function)
    {
        var machine = new ThumbMachine(image, new ThumbPrices(CoreTimings.CortexM4));
        Stack<CoreState> paths = new([new CoreState(image.AddressOf(function)!.Value)]);
        List<Word> results = [];
        while (paths.TryPop(out var state))
        {
            if (state.Place.Address == CoreState.End)
            {
                results.Add(state[0]);
            }
            else
            {
                machine.Step(state).ForEach(paths.Push);
            }
        }

        return results;
    }

    [GeneratedRegex("APSR|[A-Z]")]
    private static partial Regex Capital();
}
