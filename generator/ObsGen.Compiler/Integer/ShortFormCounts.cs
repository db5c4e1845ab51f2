namespace ObsGen.Compiler.Integer;

/// <summary>Those of a step's operations that a tolerance has given a short form.</summary>
/// <param name="Products">Of one multiplication.</param>
/// <param name="ProductsInParts">Of two or three.</param>
/// <param name="UpperHalves">The shifts that only take the upper half of a word, for a product of halves.</param>
public sealed record ShortFormCounts(
    int Products,
    int ProductsInParts,
    int UpperHalves,
    int SinCos,
    int Atan2,
    int Reciprocals,
    int SquareRoots
)
{
    internal static ShortFormCounts None { get; } = new(0, 0, 0, 0, 0, 0, 0);

    internal static ShortFormCounts Of(List<Statement> statements)
    {
        var parts = statements.SelectMany(statement => statement.Parts).ToList();
        int Count(params IntOp[] ops) => parts.Count(part => ops.Contains(part.Op));

        var halves = parts.Where(part => part.Op == IntOp.HalfByHalf).SelectMany(product => product.Operands);
        return new(
            Count(IntOp.ShortProduct, IntOp.HalfByHalf),
            Count(IntOp.WordByHalf, IntOp.RoughUpperWord),
            halves.Count(half => half is { Op: IntOp.ShiftRight, N: 16 }),
            statements.Count(statement => statement is Integer.SinCos { IsShort: true }),
            Count(IntOp.ShortAtan2, IntOp.DividingAtan2),
            Count(IntOp.ShortReciprocal),
            Count(IntOp.ShortSqrt, IntOp.ShortInverseSqrt)
        );
    }
}
