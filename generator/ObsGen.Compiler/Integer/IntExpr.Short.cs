namespace ObsGen.Compiler.Integer;

/// <summary>The forms that trade accuracy for speed. Only a tolerance brings them into a program.</summary>
internal sealed partial class IntExpr
{
    /// <summary>The error of a short reciprocal or root, as a share of it.</summary>
    public const double ShortShare = 5e-5;

    /// <summary>The error of a short sine or cosine, and of a short arctangent in rad.</summary>
    public const double ShortError = 1.1e-4;

    private const int HalfBits = 16;
    private const long LowerHalf = (1 << HalfBits) - 1;

    /// <param name="ofHalves">Whether both fit 16 bits, and the C should say so.</param>
    public static IntExpr ShortProduct(IntExpr a, IntExpr b, bool ofHalves)
    {
        var (min, max) = Corners((a.Min, a.Max), (b.Min, b.Max));
        return ofHalves
            ? new(IntOp.HalfByHalf, min, max, [AsHalf(a), AsHalf(b)])
            : new(IntOp.ShortProduct, min, max, [a, b]);
    }

    // These two are bounded part by part, which is how a prover that follows intervals sees them.
    public static IntExpr WordByHalf(IntExpr word, IntExpr half)
    {
        var (top, cross) = (Corners(UpperHalfOf(word), (half.Min, half.Max)), Cross((half.Min, half.Max)));
        return new(IntOp.WordByHalf, top.Min + cross.Min, top.Max + cross.Max, [word, AsHalf(half)]);
    }

    public static IntExpr RoughUpperWord(IntExpr a, IntExpr b)
    {
        var top = Corners(UpperHalfOf(a), UpperHalfOf(b));
        var (one, other) = (Cross(UpperHalfOf(a)), Cross(UpperHalfOf(b)));
        return new(IntOp.RoughUpperWord, top.Min + one.Min + other.Min, top.Max + one.Max + other.Max, [a, b]);
    }

    /// <summary>The same function from a short table.</summary>
    public IntExpr Shortened()
    {
        var op = Op switch
        {
            IntOp.Reciprocal => IntOp.ShortReciprocal,
            IntOp.InverseSqrt => IntOp.ShortInverseSqrt,
            IntOp.Sqrt => IntOp.ShortSqrt,
            _ => throw new InvalidOperationException($"{Op} has no short form."),
        };
        var (min, max) = ((long)(Min * (1 - ShortShare)), (long)Math.Ceiling(Max * (1 + ShortShare)));
        return new(op, min, max, [.. Operands], N);
    }

    public static IntExpr ShortAtan2(IntExpr y, IntExpr x, bool divides) =>
        new(divides ? IntOp.DividingAtan2 : IntOp.ShortAtan2, int.MinValue, int.MaxValue, [y, x]);

    private static IntExpr AsHalf(IntExpr a) =>
        a is { Min: >= short.MinValue, Max: <= short.MaxValue }
            ? a
            : throw new InvalidOperationException($"{a.Min} to {a.Max} does not fit 16 bits.");

    private static (long Min, long Max) UpperHalfOf(IntExpr a) => (a.Min >> HalfBits, a.Max >> HalfBits);

    /// <summary>The upper half of a product with any lower half.</summary>
    private static (long Min, long Max) Cross((long Min, long Max) half)
    {
        var (min, max) = Corners(half, (0, LowerHalf));
        return (min >> HalfBits, max >> HalfBits);
    }

    private static (long Min, long Max) Corners((long Min, long Max) a, (long Min, long Max) b)
    {
        long[] corners = [a.Min * b.Min, a.Min * b.Max, a.Max * b.Min, a.Max * b.Max];
        return (corners.Min(), corners.Max());
    }
}
