using System.Text.RegularExpressions;
using ObsGen.Compiler.Integer;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Verify;

/// <summary>cppcheck's MISRA C:2012 addon may find the deviations of docs/c-review.md, and nothing else.</summary>
public sealed class MisraTests : IDisposable
{
    private const string CortexM = "-D__GNUC__ -D__OPTIMIZE__ -D__ARM_ARCH_PROFILE=77";

    // Each rule, with the only lines that may break it.
    private static readonly Dictionary<string, string> Deviations = new()
    {
        ["2.5"] = "#define",
        ["2.7"] = @"^obsgen_target\.h.*OBSGEN_INLINE",
        ["8.7"] = @"\w+_(init|seed|step|defaults|tune)\(",
        ["8.9"] = @"static const u?int(16|32)_t \w+\[",

        // A finding in a macro's arguments is reported on the macro's first line.
        ["10.1"] = @">>|OBSGEN_\w+\(",
        ["19.2"] = @"^\w+_si\.h.*(union|word;)",
    };

    private readonly TempFolder folder = new();

    /// <summary>The addon is slow, so only CI gives it every built-in observer.</summary>
    public static TheoryData<string> Observers =>
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable("OBSGEN_MISRA_ALL"))
            ? [Depth.Of("virtual_flux", "ekf")]
            : [.. Examples.Select(program => program.Observer.Name)];

    private static IEnumerable<IntegerProgram> Examples =>
        SpecCatalog.BuiltIn.Observers.Select(spec => Example(spec.Name));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_manual_gives_a_reason_for_each_deviation()
    {
        var manual = File.ReadAllText(Repository.File("docs/c-review.md"));

        var rules = Regex.Matches(manual, @"(?m)^\| (\d+\.\d+) \|").Select(row => row.Groups[1].Value);

        Assert.Equal(Deviations.Keys, rules);
    }

    [SkippableTheory]
    [MemberData(nameof(Observers))]
    public void A_built_in_observer_has_only_the_deviations(string name) => Check(Example(name), $"{name}.c", "");

    [SkippableFact]
    public void Functions_tables_and_angles_have_only_the_deviations()
    {
        Depth.SkipUnlessFull();
        var observer = new Observer("mixed", "", TestMotors.Horvath);
        var x = observer.Input("x", Unit.One, 1);
        var angle = observer.Angle("phase");
        angle.Value = 3 * observer.AngleInput("turn") - angle.Value;
        observer.Output("a", Unit.One, 20, Expr.Exp(x) + Expr.Log(2.5 + x) + Expr.Sqrt(3 + x) + 1 / (3 + x));
        observer.Output("b", Unit.One, 4, Expr.Table(x, [-1, 0.1, 0.3, 1], [0, 1, 3, 2]) * Expr.Cos(angle.Value));

        Check(Compilation.Of(observer), "mixed.c", "");
    }

    [SkippableFact]
    public void Floating_values_have_only_the_deviations()
    {
        Depth.SkipUnlessFull();
        Check(Compiler.Lowering.FloatingTests.Program, "test.c", "");
    }

    [SkippableFact]
    public void Short_forms_have_only_the_deviations()
    {
        Depth.SkipUnlessFull();
        Check(Compiler.Reference.ShortPrimitiveTests.Program, "short_forms.c", "");
    }

    [SkippableTheory]
    [InlineData("-D__TMS320C28XX__")]
    [FullData($"{CortexM} -D__ARM_ARCH_ISA_THUMB=1")]
    [FullData($"{CortexM} -D__ARM_ARCH_ISA_THUMB=2 -D__ARM_FEATURE_DSP")]
    public void The_headers_have_only_the_deviations_on_each_target(string macros)
    {
        folder.Write("headers.c", "#include \"kre_si.h\"\n#include \"obsgen_math.h\"\n");

        Check(Example("kre"), "headers.c", macros);
    }

    private void Check(IntegerProgram program, string source, string macros)
    {
        RequiredTools.Find("python3");
        folder.WriteAll(Code([program]));

        // With any -D, cppcheck takes that one configuration.
        var options = $"--quiet --std=c99 --addon=misra --platform=unix32 -DOBSGEN_CHECKED {macros}".Trim();
        var report = folder.Run("cppcheck", [.. options.Split(' '), "--template=@{id} {file} {code}", source]);

        var findings = Regex.Matches(report, @"(?m)^@(?:misra-c2012-)?(?<rule>\S+) (?<place>.*)");
        Assert.Contains(findings, finding => finding.Groups["rule"].Value == "10.1");
        var others = findings.Where(finding =>
            !Deviations.TryGetValue(finding.Groups["rule"].Value, out var allowed)
            || !Regex.IsMatch(finding.Groups["place"].Value, allowed)
        );
        Assert.True(!others.Any(), string.Join('\n', others.Select(finding => finding.Value.Trim())));
    }
}
