namespace ObsGen.Compiler.Integer;

/// <summary>
/// The operations of a step in which no rare branch is taken. Both arms of any other branch count, and so does the
/// longest of the branches that take turns by a counter.
/// </summary>
public sealed record OperationCounts(
    int Multiplies,
    int Additions,
    int Shifts,
    int Saturations,
    int Comparisons,
    int SinCos,
    int Atan2,
    int Reciprocals,
    int SquareRoots,
    int Stores
)
{
    /// <summary>Exponentials and logarithms.</summary>
    public int Exponentials { get; init; }

    /// <summary>Searches among a table's breakpoints.</summary>
    public int Searches { get; init; }

    public int TableReads { get; init; }

    /// <summary>The multiplications that saturate and keep more than two bits of their lower word.</summary>
    public int SaturatingProducts { get; init; }

    /// <summary>Null if none of them has a short form.</summary>
    public ShortFormCounts? ShortForms { get; init; }

    public int Total =>
        Multiplies
        + Additions
        + Shifts
        + Saturations
        + Comparisons
        + SinCos
        + Atan2
        + Reciprocals
        + SquareRoots
        + Exponentials
        + Searches
        + TableReads
        + Stores;

    public static OperationCounts Of(IReadOnlyList<Statement> step)
    {
        var statements = Usual(step);
        var counts = statements.SelectMany(statement => statement.Parts).CountBy(value => value.Op).ToDictionary();
        int Count(params IntOp[] ops) => ops.Sum(counts.GetValueOrDefault);
        var brief = ShortFormCounts.Of(statements);
        return new(
            Count(IntOp.Multiply, IntOp.MultiplySaturate) + brief.Products + brief.ProductsInParts,
            Count(IntOp.Add, IntOp.Subtract, IntOp.Negate, IntOp.Abs),
            Count(IntOp.ShiftLeft, IntOp.ShiftRight, IntOp.LowBits, IntOp.SpareBits, IntOp.ShiftUp, IntOp.ShiftDown),
            Count(IntOp.Saturate, IntOp.SaturateBelow, IntOp.MultiplySaturate, IntOp.Limit),
            Count(IntOp.Less, IntOp.Min, IntOp.Max),
            statements.Count(statement => statement is Integer.SinCos),
            Count(IntOp.Atan2) + brief.Atan2,
            Count(IntOp.Reciprocal, IntOp.Divide) + brief.Reciprocals,
            Count(IntOp.Sqrt, IntOp.InverseSqrt) + brief.SquareRoots,
            statements.Count(statement => statement is StoreState or StoreOutput)
        )
        {
            ShortForms = brief == ShortFormCounts.None ? null : brief,
            Exponentials = Count(IntOp.Halvings, IntOp.Log2),
            SaturatingProducts = statements
                .SelectMany(statement => statement.Parts)
                .Count(value => value is { Op: IntOp.MultiplySaturate, N: < 30 }),
            Searches = Count(IntOp.Search),
            TableReads = Count(IntOp.Entry),
        };
    }

    private static List<Statement> Usual(IReadOnlyList<Statement> statements)
    {
        var usual = statements.ToList();
        var branches = statements.OfType<If>().ToList();
        foreach (var branch in branches)
        {
            usual.AddRange(branch.IsRare ? [] : Usual(branch.Then));
            usual.AddRange(Usual(branch.Else));
        }

        var turns = branches.Where(branch => branch is { IsRare: true, IsPeriodic: true });
        return [.. usual, .. turns.Select(branch => Usual(branch.Then)).MaxBy(arm => arm.Count) ?? []];
    }
}
