using System.Text.Json;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Layout;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Emit;

/// <summary>Lays a function's statements out as lines.</summary>
internal sealed class CFunction
{
    private const string Level = "    ";
    private const int LongestHeading = 100;

    private readonly IntegerProgram program;
    private readonly CExpressions expressions;
    private readonly LocalNames names;
    private readonly HashSet<string> specNames;
    private readonly List<CLine> lines = [];
    private Revisions revisions = new([], _ => true);
    private string indent = Level;

    private CFunction(
        IntegerProgram program,
        string observerName,
        CTables tables,
        IReadOnlyList<Field> inputs,
        string inputPrefix,
        string[] parameters
    )
    {
        this.program = program;
        names = new LocalNames(observerName, parameters);
        specNames = [.. program.Observer.Labels.Values.Select(label => label.Stem)];
        expressions = new CExpressions(inputs, inputPrefix, program.States, variable => names[variable], tables);
    }

    public static IReadOnlyList<CLine> Step(IntegerProgram program, string observerName, CTables tables)
    {
        var function = new CFunction(program, observerName, tables, program.Inputs, "in->", ["s", "in", "out"]);
        return function.Write(
            StepLayout.Of(program),
            unused: Statement.InputsRead(program.Step).Count > 0 ? [] : ["in"]
        );
    }

    public static IReadOnlyList<CLine> Tune(IntegerProgram program, string observerName, CTables tables)
    {
        var function = new CFunction(program, observerName, tables, program.Parameters, "p->", ["s", "p"]);
        return function.Write(program.Tune, unused: program.States.Any(state => state.IsCoefficient) ? [] : ["s"]);
    }

    public static IReadOnlyList<CLine> Seed(IntegerProgram program, string observerName, CTables tables)
    {
        var function = new CFunction(
            program,
            observerName,
            tables,
            program.SeedInputs,
            "",
            ["s", .. program.SeedInputs.Select(input => input.Name)]
        );
        var read = Statement.InputsRead(program.Seed);
        var unread = program.SeedInputs.Where((_, index) => !read.Contains(index)).Select(input => input.Name);
        return function.Write(program.Seed, unused: program.Seed.Count == 0 ? unread.Prepend("s") : unread);
    }

    private static string Format(Variable variable) =>
        variable switch
        {
            { IsAngle: true } => "Q32 turns",
            { Floats: true } => "floating",
            _ => $"Q{variable.Q}",
        };

    private static string StatusMacro(Status bit) =>
        $"OBSGEN_STATUS_{JsonNamingPolicy.SnakeCaseUpper.ConvertName(bit.ToString())}";

    private List<CLine> Write(IReadOnlyList<Statement> statements, IEnumerable<string> unused)
    {
        revisions = new Revisions(statements, IsNamedBySpec);
        foreach (var name in unused)
        {
            Add(LineKind.Unused, name);
        }

        WriteBlock(statements);
        return lines;
    }

    private void WriteBlock(IEnumerable<Statement> statements)
    {
        foreach (var statement in statements)
        {
            switch (statement)
            {
                case Heading heading:
                    Add(LineKind.Heading, value: CText.Comment(heading.Title));
                    break;
                case Define define:
                    WriteDeclaration(define.Target, expressions.Number(define.Value), isAssigned: false);
                    break;
                case Assign assign when !CopiesItself(assign):
                    Add(LineKind.Assign, names[assign.Target], InArm(assign.Value));
                    break;
                case SinCos pair:
                    WriteDeclaration(pair.Sin, null, isAssigned: true);
                    WriteDeclaration(pair.Cos, null, isAssigned: true);
                    var kind = pair.IsShort ? LineKind.ShortSinCos : LineKind.SinCos;
                    Add(kind, $"&{names[pair.Sin]}, &{names[pair.Cos]}", expressions.Print(pair.Value));
                    break;
                case StoreState store:
                    WriteStore("s", program.States[store.Index], store.Value);
                    break;
                case StoreOutput store:
                    WriteStore("out", program.Outputs[store.Index], store.Value);
                    break;
                case SetStatus { Value.Min: > 0 } flag:
                    Add(LineKind.Status, StatusMacro(flag.Bit));
                    break;
                case SetStatus { Value.Max: > 0 } flag:
                    WriteIf(new If(flag.Value, [], [flag with { Value = IntExpr.Constant(1) }], [], IsRare: false));
                    break;
                case Fence:
                    Add(LineKind.Fence);
                    break;
                case If branch:
                    WriteIf(branch);
                    break;
            }
        }
    }

    private void WriteStore(string structure, Field field, IntExpr value)
    {
        var signed = indent == Level ? expressions.Number(value) : InArm(value);
        Add(LineKind.Assign, $"{structure}->{field.Name}", field.IsAngle ? expressions.Unsigned(value) : signed);
    }

    /// <summary>
    /// A value that a branch chooses. An optimiser could take a choice of 2^n - 1 for a clamp, and use an instruction
    /// that sets the flag which stands for an overflow.
    /// </summary>
    private Phrase InArm(IntExpr value) =>
        value is { Op: IntOp.Constant, Min: > 0 } && long.IsPow2(value.Min + 1)
            ? "OBSGEN_BOUND(" + expressions.Print(value) + ")"
            : expressions.Number(value);

    private bool IsNamedBySpec(Variable variable) => specNames.Contains(variable.Label);

    private bool CopiesItself(Assign assign) =>
        assign.Value.Variable is { } source && revisions.ChainOf(assign.Target).Contains(source);

    /// <summary>
    /// Declares a variable for itself and its revisions, named by the spec or else after the last of them.
    /// </summary>
    private void WriteDeclaration(Variable variable, Phrase? value, bool isAssigned)
    {
        var chain = revisions.ChainOf(variable);
        var name = names.Declare(IsNamedBySpec(variable) ? variable : chain[^1]);
        foreach (var member in chain)
        {
            names.Alias(member, name);
        }

        Add(isAssigned || chain.Count > 1 ? LineKind.Declare : LineKind.Define, name, value, Format(variable));
    }

    private void WriteIf(If branch)
    {
        // An else that only copies values reads better as the results' initial values.
        var onlyCopies = branch.Else.All(inner => inner is Assign { Value.Operands.Count: 0 });
        foreach (var result in branch.Results)
        {
            var copy = onlyCopies ? branch.Else.Cast<Assign>().Single(assign => assign.Target == result) : null;
            if (revisions.ChainOf(result)[0] == result)
            {
                WriteDeclaration(result, copy is null ? null : InArm(copy.Value), isAssigned: true);
            }
            else if (copy is not null)
            {
                WriteBlock([copy]);
            }
        }

        Add(branch.IsRare ? LineKind.IfRarely : LineKind.If, value: expressions.Test(branch.Value));
        WriteArm(branch.Then);
        if (!onlyCopies)
        {
            Add(LineKind.Else);
            WriteArm(branch.Else);
        }

        Add(LineKind.End);
    }

    private void WriteArm(IEnumerable<Statement> statements)
    {
        var outer = indent;
        indent += Level;
        names.InBlock(() => WriteBlock(statements));
        indent = outer;
    }

    // Stages that share a heading get a line each where one would be too long.
    private string WrappedHeading(string title) =>
        title.Length > LongestHeading ? title.Replace("; ", $";\n{indent} * ", StringComparison.Ordinal) : title;

    private void Add(LineKind kind, string name = "", Phrase? value = null, string format = "")
    {
        var below = indent + Level;
        var text = kind switch
        {
            _ when value is null => "",
            LineKind.Define or LineKind.Declare => value.Assigned($"{indent}const int32_t {name} =".Length, below),
            LineKind.Assign => value.Assigned($"{indent}{name} =".Length, below),
            LineKind.Heading => WrappedHeading(value.ToString()),
            _ => value.Wrapped($"{indent}if (OBSGEN_RARELY({name}".Length, below),
        };
        lines.Add(new CLine(kind, indent, name, text, format));
    }
}
