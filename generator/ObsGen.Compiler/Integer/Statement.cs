using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Integer;

public abstract record Statement
{
    /// <summary>Its expression and every part of that, without those of any statements inside it.</summary>
    internal IEnumerable<IntExpr> Parts => this is Evaluation evaluation ? evaluation.Value.Tree : [];

    /// <summary>The statements and all those inside them.</summary>
    public static IEnumerable<Statement> Flatten(IEnumerable<Statement> statements) =>
        statements.SelectMany(statement =>
            statement is If branch ? [statement, .. Flatten(branch.Then), .. Flatten(branch.Else)] : new[] { statement }
        );

    /// <summary>The indices of the inputs that the statements read, or any inside them.</summary>
    internal static HashSet<int> InputsRead(IEnumerable<Statement> statements)
    {
        var parts = Flatten(statements).SelectMany(statement => statement.Parts);
        return [.. parts.Where(part => part.Op == IntOp.Input).Select(part => part.N)];
    }
}

/// <summary>The start of one of the spec's stages.</summary>
internal sealed record Heading(string Title) : Statement;

/// <summary>Tells the C compiler to forget the fields that it has read, rather than keep copies on the stack.</summary>
internal sealed record Fence : Statement;

internal abstract record Evaluation(IntExpr Value) : Statement;

/// <summary>Declares a variable that never changes.</summary>
internal sealed record Define(Variable Target, IntExpr Value) : Evaluation(Value);

/// <summary>Sets one of an <see cref="If"/>'s results.</summary>
internal sealed record Assign(Variable Target, IntExpr Value) : Evaluation(Value);

/// <summary>Declares the sine and the cosine of an angle.</summary>
internal sealed record SinCos(Variable Sin, Variable Cos, IntExpr Value) : Evaluation(Value)
{
    /// <summary>Whether they come from a short table.</summary>
    public bool IsShort { get; init; }
}

internal sealed record StoreState(int Index, IntExpr Value) : Evaluation(Value);

internal sealed record StoreOutput(int Index, IntExpr Value) : Evaluation(Value);

/// <summary>Sets a status bit if the value is not zero.</summary>
internal sealed record SetStatus(Status Bit, IntExpr Value) : Evaluation(Value);

/// <summary>
/// Runs one arm, by whether the value is non-zero. It declares its results, and each arm assigns them all. Arms may
/// store states.
/// </summary>
/// <param name="IsRare">Whether calibration seldom saw the first arm run.</param>
internal sealed record If(
    IntExpr Value,
    IReadOnlyList<Variable> Results,
    IReadOnlyList<Statement> Then,
    IReadOnlyList<Statement> Else,
    bool IsRare
) : Evaluation(Value)
{
    /// <summary>Whether counters alone decide it, and bring its first arm round again and again.</summary>
    public bool IsPeriodic { get; init; }

    /// <summary>The states that it assigns in the spec, if it is a conditional block there.</summary>
    public IReadOnlyList<string> Revised { get; init; } = [];

    /// <summary>Whether it does more than compute its results.</summary>
    public bool HasEffect => Flatten([this]).Any(inner => inner is StoreState or SetStatus);
}
