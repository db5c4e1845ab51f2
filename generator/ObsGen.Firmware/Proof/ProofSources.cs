using System.Text.RegularExpressions;
using ObsGen.Compiler.Emit;
using ObsGen.Compiler.Integer;
using ObsGen.Files;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;

namespace ObsGen.Firmware.Proof;

/// <summary>
/// What Frama-C reads: a harness, and copies of the user's files. The copies keep their line numbers, and differ only
/// by the marks that templates/proof explains.
/// </summary>
internal sealed partial class ProofSources
{
    public const string MainFile = "obsgen_proof.c";

    private ProofSources(List<GeneratedFile> copies, string harness)
    {
        var arithmetic = CEmitter.SharedFiles().Select(file => file.Name).ToList();
        UsersFiles = [.. copies.Select(file => file.Name)];
        Files =
        [
            .. copies,
            new("obsgen_proof_common.h", Templates.Render("proof/common.h", new { Arithmetic = arithmetic })),
            new("obsgen_proof_wrappers.h", Templates.Render("proof/wrappers.h", new { })),
            new(MainFile, harness),
        ];
    }

    public IReadOnlyList<GeneratedFile> Files { get; }

    public IReadOnlyList<string> UsersFiles { get; }

    /// <summary>What follows NAME_ in each function that computes something.</summary>
    public static string[] Calls(IntegerProgram program) =>
        program.Parameters.Count > 0 ? ["seed", "step", "tune"] : ["seed", "step"];

    public static ProofSources OfArithmetic(UserPath folder) =>
        new(Arithmetic(folder), Templates.Render("proof/arithmetic.c", new { }));

    public static ProofSources OfObserver(IntegerProgram program, string name, UserPath folder)
    {
        var source = MakeWayForWrappers(Read(folder, $"{name}.c"));
        var view = new
        {
            Name = name,
            program.Inputs,
            program.Outputs,
            program.Parameters,
            States = StateRanges.Of(program),
        };
        return new(
            [
                .. Arithmetic(folder),
                Read(folder, $"{name}.h"),
                source with
                {
                    Text = Square().Replace(source.Text, "PROOF_SQUARE(${macro}, ${operands}"),
                },
            ],
            Templates.Render("proof/observer.c", view)
        );
    }

    private static List<GeneratedFile> Arithmetic(UserPath folder) =>
        [.. CEmitter.SharedFiles().Select(file => MakeWayForWrappers(Read(folder, file.Name)))];

    private static GeneratedFile MakeWayForWrappers(GeneratedFile file)
    {
        var text = ShiftDefinition().Replace(file.Text, "${before}PROOF_REAL_SHL(");
        return file with { Text = WrappedDefinition().Replace(text, "${before}PROOF_REAL_${name}(") };
    }

    // Frama-C takes a comment that starts with @ for an annotation. Doxygen has such comments too.
    private static GeneratedFile Read(UserPath folder, string name)
    {
        if (!File.Exists(folder.Child(name).Full))
        {
            throw TargetErrors.NoCode(folder.Child(name));
        }

        return new(name, SourceComparison.Read(folder, name).Text.Replace("/*@", "/* @").Replace("//@", "// @"));
    }

    [GeneratedRegex(@"(?<before>#\s*define\s+)OBSGEN_SHL\(")]
    private static partial Regex ShiftDefinition();

    [GeneratedRegex(
        @"(?<before>\b(u?int32_t|void)\s+)obsgen_(?<name>sat|quadrant_angle|log2|halvings|mul_16x16"
            + @"|short_(reciprocal|inverse_sqrt|sqrt|sincos))\s*\("
    )]
    private static partial Regex WrappedDefinition();

    // A product whose first two arguments are the same variable or field.
    [GeneratedRegex(@"\b(?<macro>OBSGEN_MUL(HI|HI_ADD|SAT)?) *\((?<operands>\s*(?<x>[\w>.-]+)\s*,\s*\k<x>\s*[,)])")]
    private static partial Regex Square();
}
