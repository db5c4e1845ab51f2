using ObsGen.Compiler.Integer;
using ObsGen.Files;
using ObsGen.Firmware.Proof;
using ObsGen.Firmware.Targets;
using ObsGen.Runs;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Proof;

/// <summary>Each kind of fault, put into a small observer's C. .ci/proof-test proves the built-in observers.</summary>
public sealed class ProverTests : IDisposable
{
    private static readonly Lazy<IntegerProgram> Small = new(BuildSmall);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("out->y = OBSGEN_WRAP_SHL(in->u, 3); /*@{ a Doxygen group */")]
    [FullData("out->y = obsgen_min(OBSGEN_MULHI(s->x, s->x), 0) + INT32_MIN;")]
    [FullData("const int32_t u = in->u; int32_t held = u; if (u > 5) { held = 0; } out->y = held + 1;")]
    public void Sound_code_is_proved(string line) => Assert.Empty(ProveWith(line).Alarms);

    // For x from 1.05e9 to 1.2e9, 2^59 / x runs from 480383960.3 to 549010240.3. The compiler allows 1e-7 more.
    [SkippableTheory]
    [FullData(480383912, 549010295, true)]
    [InlineData(480383962, 549010295, false)]
    [FullData(480383912, 549010238, false)]
    public void A_helpers_bounds_are_sound_and_as_tight_as_the_compilers(int least, int most, bool isProved)
    {
        var line = $"""
            const int32_t r = obsgen_reciprocal(obsgen_min(obsgen_max(in->u, 1050000000), 1200000000), 59);
            out->y = (r - {least}) + INT32_MIN;
            out->y = ({most} - r) + INT32_MIN;
            """;

        Assert.Equal(isProved, ProveWith(line).Proved);
    }

    [SkippableTheory]
    [FullData("out->y = in->u + 1;", "a signed value may overflow")]
    [FullData("out->y = OBSGEN_SHL(s->x, 4);", "a left shift may lose bits")]
    [FullData("out->y = OBSGEN_MUL(s->x, 1000000, 10);", "a product may not fit 32 bits")]
    [FullData("out->y = OBSGEN_MULHI(in->u, INT32_MAX);", "a product may pass 2^61")]
    [FullData("out->y = obsgen_reciprocal(in->u & 3, 30);", "a divisor may be zero or negative")]
    [FullData("out->y = obsgen_sines[in->u & 255];", "out of bounds")]
    [InlineData("out->y = 200 * 200;", "a signed value may overflow")] // only where int has 16 bits
    [FullData("out->y = ;", "syntax error")]
    public void A_fault_is_reported_at_its_line(string line, string message)
    {
        var alarm = ProveWith(line).Alarms[0];

        Assert.Contains(message, alarm.Message);
        Assert.Equal("small.c", alarm.File);
        Assert.Equal(line, File.ReadAllLines(folder.File("small.c"))[alarm.Line!.Value - 1]);
    }

    [SkippableTheory]
    [InlineData("s->x = in->u;", "the state's field x may leave its range")]
    [FullData("for (;;) { }", "never return")]
    public void A_call_that_does_not_hand_back_a_sound_state_is_not_proved(string line, string message) =>
        Assert.Contains(message, Assert.Single(ProveWith(line).Alarms).Message);

    [SkippableFact]
    public void The_helpers_on_disk_are_analysed_not_assumed()
    {
        Depth.SkipUnlessFull();
        const string Line = "out->y = obsgen_reciprocal((in->u & 0xFFFF) + 536870912, 58);";

        var result = ProveWith(Line, ("obsgen_tables.c", "1069563840", "2147483647"));

        Assert.Contains(result.Alarms, alarm => alarm.File == "obsgen_math.h");
    }

    [SkippableFact]
    public void Tune_is_proved_for_any_parameters()
    {
        var result = ProveWith("", ("small.c", "return obsgen_status;", "s->x = p->keep; return obsgen_status;"));

        Assert.Equal("the state's field x may leave its range", Assert.Single(result.Alarms).Message);
    }

    [Theory]
    [InlineData(0, "", "never return")]
    [InlineData(4, "Segmentation fault", "exit code 4: Segmentation fault")]
    [InlineData(1, "[kernel] User Error: option `-eva' is unknown.\n  use -help\n", "is unknown. use -help")]
    [InlineData(0, "[eva] x.c:3: Warning: something new\nFrama_C_show_each_finished: {1}\n", "something new")]
    public void Anything_but_a_clean_run_is_no_proof(int exitCode, string output, string message) =>
        Assert.Contains(message, Assert.Single(EvaReport.Alarms(new ToolResult(exitCode, output), [])).Message);

    [Fact]
    public void Without_the_tool_it_says_how_to_get_it() =>
        Assert.Contains("apt install frama-c-base", Assert.Throws<DiagnosticException>(() => Prover.At(null)).Message);

    private static IntegerProgram BuildSmall()
    {
        var observer = new Observer("small", "", TestMotors.Horvath);
        var x = observer.State("x", Unit.One, 4);
        x.Value = observer.Tunable("keep", Unit.One, 0.2, 0.6, 0.5) * x.Value + observer.Input("u", Unit.One, 1);
        observer.Output("y", Unit.One, 4, x.Value);
        return Compilation.Of(observer);
    }

    /// <summary>Puts the line at the end of the step.</summary>
    private ProofResult ProveWith(string line, params (string File, string Old, string New)[] edits)
    {
        var prover = Prover.At(RequiredTools.Find("frama-c"));
        folder.WriteAll(Code([Small.Value]));
        var source = File.ReadAllText(folder.File("small.c"));
        folder.Write("small.c", source.Insert(source.LastIndexOf('}'), $"{line}\n"));
        foreach (var edit in edits)
        {
            folder.Write(edit.File, File.ReadAllText(folder.File(edit.File)).Replace(edit.Old, edit.New));
        }

        return prover.Prove(Small.Value, UserPath.Of(folder.Path), prefix: "");
    }
}
