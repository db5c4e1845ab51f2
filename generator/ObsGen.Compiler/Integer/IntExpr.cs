namespace ObsGen.Compiler.Integer;

/// <summary>The operations on 32-bit signed integers. N is the instruction's constant shift or bit count.</summary>
internal enum IntOp
{
    Constant,
    Variable,

    /// <summary>Input port N.</summary>
    Input,

    /// <summary>State field N.</summary>
    State,
    Add,
    Subtract,
    Negate,
    ShiftLeft,

    /// <summary>Rounds towards minus infinity, as every shift and product does.</summary>
    ShiftRight,

    /// <summary>a modulo 2^N: what a shift to the right drops.</summary>
    LowBits,

    /// <summary>a * b / 2^N, for N from 1 to 30, or 32.</summary>
    Multiply,

    /// <summary>
    /// a * b / 2^N, whose upper word saturates so that the result has <see cref="IntExpr.Bits"/> bits.
    /// </summary>
    MultiplySaturate,

    /// <summary>Holds a in N bits, sign included. It reports an overflow.</summary>
    Saturate,

    /// <summary>The larger of a and the constant b. It reports an overflow if that is b.</summary>
    SaturateBelow,

    /// <summary>Holds a between the constants b and c. It sets the limit bit without counting as an overflow.</summary>
    Limit,
    Abs,
    Min,
    Max,
    Less,
    Not,
    And,
    Or,

    /// <summary>2^N / a.</summary>
    Reciprocal,

    /// <summary>2^N / sqrt(a).</summary>
    InverseSqrt,

    /// <summary>2^14 sqrt(a).</summary>
    Sqrt,

    /// <summary>The angle of (b, a), with 2^32 to the turn.</summary>
    Atan2,

    /// <summary>2^30 / 2^(a / 2^26).</summary>
    Halvings,

    /// <summary>2^25 log2(a).</summary>
    Log2,

    /// <summary>How far a can be shifted left and still fit; for zero, <see cref="IntExpr.SpareBitsOfZero"/>.</summary>
    SpareBits,

    /// <summary>a * 2^b modulo 2^32. A b below zero counts as zero.</summary>
    ShiftUp,

    /// <summary>a / 2^b. A b below zero counts as zero.</summary>
    ShiftDown,

    /// <summary>a / b rounded down, for b above zero.</summary>
    Divide,

    /// <summary>The last piece of a table of breakpoints that starts at or below a, or else the first.</summary>
    Search,

    /// <summary>A table's entry number a + N, or with a stride a * stride + b + N.</summary>
    Entry,

    /// <summary>a * b, which fits a word.</summary>
    ShortProduct,

    /// <summary>a * b, each of which fits 16 bits.</summary>
    HalfByHalf,

    /// <summary>a * b / 2^16, where b fits 16 bits.</summary>
    WordByHalf,

    /// <summary>a * b / 2^32, up to two counts too low.</summary>
    RoughUpperWord,

    // The functions of these names, from short tables.
    ShortReciprocal,
    ShortInverseSqrt,
    ShortSqrt,
    ShortAtan2,

    /// <summary>A short arctangent for a core that can divide.</summary>
    DividingAtan2,
}

/// <summary>A named integer, with Q fractional bits.</summary>
internal sealed class Variable(string label, int q, bool isAngle)
{
    public string Label => label;

    public int Q => q;

    public bool IsAngle => isAngle;

    /// <summary>Whether it has no fixed format, since another variable holds its Q.</summary>
    public bool Floats { get; init; }
}

/// <summary>
/// An integer expression with proved bounds on its value, whatever the inputs. Unless it wraps, every operation's exact
/// result fits in 32 bits: building one that might not is a fault of the compiler and throws.
/// </summary>
internal sealed partial class IntExpr
{
    /// <summary>The C28x takes the upper word from a product shifted by 30, which holds no more than this.</summary>
    public const long ProductLimit = 1L << 61;

    public const int SqrtShift = 14;

    /// <summary>The magnitude that sine and cosine stay within. They have 30 fractional bits.</summary>
    public const int SineLimit = (1 << 30) - 1;

    private IntExpr(IntOp op, long min, long max, IntExpr[] operands, int n = 0, bool mayWrap = false)
    {
        Wraps = min < int.MinValue || max > int.MaxValue;
        if (Wraps && !mayWrap)
        {
            throw new InvalidOperationException($"{op} could overflow: {min} to {max}.");
        }

        (Op, Operands, N) = (op, operands, n);
        (Min, Max) = Wraps ? (int.MinValue, int.MaxValue) : (min, max);
    }

    public IntOp Op { get; }

    public IReadOnlyList<IntExpr> Operands { get; private set; }

    public int N { get; }

    public int Bits { get; private init; }

    public long Min { get; }

    public long Max { get; }

    /// <summary>Whether the result is taken modulo 2^32, as an angle's is.</summary>
    public bool Wraps { get; }

    public Variable? Variable { get; private init; }

    /// <summary>A constant's fractional bits; null if it was folded from others.</summary>
    public int? Q { get; private init; }

    /// <summary>
    /// The real number that a constant stands for. Counts that stand for zero only correct a rounding.
    /// </summary>
    public double Real { get; private init; }

    /// <summary>Whether it is a truth value that the C has yet to turn into a number.</summary>
    public bool IsLogic => Op is IntOp.Less or IntOp.Not or IntOp.And or IntOp.Or;

    /// <summary>Whether evaluating it can set a status flag.</summary>
    public bool Reports =>
        Op is IntOp.Saturate or IntOp.SaturateBelow or IntOp.MultiplySaturate or IntOp.Limit
        || Operands.Any(operand => operand.Reports);

    public IEnumerable<IntExpr> Tree => Operands.SelectMany(operand => operand.Tree).Prepend(this);

    public IEnumerable<int> StatesRead => Tree.Where(part => part.Op == IntOp.State).Select(part => part.N);

    public static IntExpr Constant(long value) => Constant(value, value, q: 0);

    public static IntExpr Constant(long value, double real, int? q) =>
        new(IntOp.Constant, value, value, []) { Real = real, Q = q };

    /// <summary>So many counts of a format.</summary>
    public static IntExpr Counts(long value, int q) => Constant(value, Math.ScaleB(value, -q), q);

    public static IntExpr Read(Variable variable, long min, long max) =>
        new(IntOp.Variable, min, max, []) { Variable = variable };

    public static IntExpr Input(int index) => new(IntOp.Input, int.MinValue, int.MaxValue, [], index);

    public static IntExpr State(int index, Field field) => new(IntOp.State, field.Min, field.Max, [], index);

    public static IntExpr Add(IntExpr a, IntExpr b, bool mayWrap) =>
        new IntExpr(IntOp.Add, a.Min + b.Min, a.Max + b.Max, [a, b], mayWrap: mayWrap).Folded();

    public static IntExpr Subtract(IntExpr a, IntExpr b, bool mayWrap) =>
        new IntExpr(IntOp.Subtract, a.Min - b.Max, a.Max - b.Min, [a, b], mayWrap: mayWrap).Folded();

    public static IntExpr Negate(IntExpr a, bool mayWrap = false) =>
        new IntExpr(IntOp.Negate, -a.Max, -a.Min, [a], mayWrap: mayWrap).Folded();

    /// <summary>a * 2^left, for either sign of the count.</summary>
    public static IntExpr Shift(IntExpr a, int left, bool mayWrap = false) =>
        left switch
        {
            0 => a,
            > 31 when mayWrap || (a.Min == 0 && a.Max == 0) => Constant(0),

            // A shift of a shift is one shift.
            _ when a is { Op: IntOp.ShiftLeft, Wraps: false } => Shift(a.Operands[0], left + a.N, mayWrap),
            < 0 when a.Op == IntOp.ShiftRight => Shift(a.Operands[0], left - a.N),
            < 0 => ShiftRight(a, Math.Min(-left, 31)),
            _ => ShiftLeft(a, Math.Min(left, 32), mayWrap),
        };

    public static IntExpr LowBits(IntExpr a, int bits) => new(IntOp.LowBits, 0, (1L << bits) - 1, [a], bits);

    public static (long Min, long Max) ProductRange(IntExpr a, IntExpr b)
    {
        var (min, max) = Corners((a.Min, a.Max), (b.Min, b.Max));
        return (a.ReadsTheSameAs(b) ? Math.Max(min, 0) : min, max);
    }

    public static bool CanMultiply(IntExpr a, IntExpr b) =>
        ProductRange(a, b) is { Min: >= -ProductLimit, Max: < ProductLimit };

    public static IntExpr Multiply(IntExpr a, IntExpr b, int shift, bool mayWrap = false)
    {
        var (min, max) = CheckedProduct(a, b, shift);
        return new(IntOp.Multiply, min >> shift, max >> shift, [a, b], shift, mayWrap);
    }

    /// <summary>Whether the product's upper word would keep a sign and a bit.</summary>
    public static bool CanSaturateProduct(int shift, int bits) => bits - (32 - shift) >= 2;

    public static IntExpr MultiplySaturate(IntExpr a, IntExpr b, int shift, int bits)
    {
        var ((min, max), limit) = (CheckedProduct(a, b, shift), 1L << (bits - 1));
        return new(
            IntOp.MultiplySaturate,
            Math.Clamp(min >> shift, -limit, 0),
            Math.Clamp(max >> shift, 0, limit - 1),
            [a, b],
            shift
        )
        {
            Bits = bits,
        };
    }

    public static IntExpr Saturate(IntExpr a, int bits)
    {
        var limit = 1L << (bits - 1);
        return a switch
        {
            _ when a.Min >= -limit && a.Max < limit => a,

            // The narrower of two saturations does for both.
            { Op: IntOp.Saturate } => Saturate(a.Operands[0], bits),
            { Op: IntOp.MultiplySaturate } when CanSaturateProduct(a.N, bits) => MultiplySaturate(
                a.Operands[0],
                a.Operands[1],
                a.N,
                bits
            ),
            _ => new(
                IntOp.Saturate,
                Math.Clamp(a.Min, -limit, limit - 1),
                Math.Clamp(a.Max, -limit, limit - 1),
                [a],
                bits
            ),
        };
    }

    public static IntExpr SaturateBelow(IntExpr a, IntExpr floor) =>
        a.Min >= floor.Min ? a : new(IntOp.SaturateBelow, floor.Min, Math.Max(a.Max, floor.Min), [a, floor]);

    public static IntExpr Limit(IntExpr a, IntExpr min, IntExpr max) =>
        a.Min >= min.Min && a.Max <= max.Max
            ? a
            : new(IntOp.Limit, Math.Clamp(a.Min, min.Min, max.Max), Math.Clamp(a.Max, min.Min, max.Max), [a, min, max]);

    public static IntExpr Abs(IntExpr a) =>
        a.Min >= 0 ? a : new(IntOp.Abs, Math.Max(0, -a.Max), Math.Max(-a.Min, a.Max), [a]);

    public static IntExpr Smaller(IntExpr a, IntExpr b) =>
        a switch
        {
            _ when a.Max <= b.Min => a,
            _ when b.Max <= a.Min => b,
            _ => new(IntOp.Min, Math.Min(a.Min, b.Min), Math.Min(a.Max, b.Max), [a, b]),
        };

    public static IntExpr Larger(IntExpr a, IntExpr b) =>
        a switch
        {
            _ when a.Min >= b.Max => a,
            _ when b.Min >= a.Max => b,
            _ => new(IntOp.Max, Math.Max(a.Min, b.Min), Math.Max(a.Max, b.Max), [a, b]),
        };

    public static IntExpr Logic(IntOp op, params IntExpr[] operands) => new(op, 0, 1, operands);

    public static IntExpr Reciprocal(IntExpr a, int shift) =>
        Approximately(IntOp.Reciprocal, Math.ScaleB(1.0 / a.Max, shift), Math.ScaleB(1.0 / a.Min, shift), a, shift);

    public static IntExpr InverseSqrt(IntExpr a, int shift) =>
        Approximately(
            IntOp.InverseSqrt,
            Math.ScaleB(1 / Math.Sqrt(a.Max), shift),
            Math.ScaleB(1 / Math.Sqrt(a.Min), shift),
            a,
            shift
        );

    public static IntExpr Sqrt(IntExpr a) =>
        Approximately(
            IntOp.Sqrt,
            Math.ScaleB(Math.Sqrt(Math.Max(a.Min, 0)), SqrtShift),
            Math.ScaleB(Math.Sqrt(Math.Max(a.Max, 0)), SqrtShift),
            a,
            0
        );

    public static IntExpr Atan2(IntExpr y, IntExpr x) => new(IntOp.Atan2, int.MinValue, int.MaxValue, [y, x]);

    /// <summary>The same with another expression, of the same value, in place of a variable.</summary>
    public IntExpr With(Variable variable, IntExpr value)
    {
        if (Variable == variable)
        {
            return value;
        }

        var copy = (IntExpr)MemberwiseClone();
        copy.Operands = [.. Operands.Select(operand => operand.With(variable, value))];
        return copy;
    }

    public bool ReadsTheSameAs(IntExpr other) =>
        Op is IntOp.Variable or IntOp.State && (Op, Variable, N) == (other.Op, other.Variable, other.N);

    /// <summary>A variable or state where it is known to lie in a narrower range. Anything else is unchanged.</summary>
    public IntExpr Within(long min, long max) =>
        Op is IntOp.Variable or IntOp.State
            ? new(Op, Math.Max(min, Min), Math.Min(max, Max), [], N) { Variable = Variable }
            : this;

    private static IntExpr ShiftLeft(IntExpr a, int n, bool mayWrap) =>
        new(IntOp.ShiftLeft, a.Min << n, a.Max << n, [a], n, mayWrap);

    private static IntExpr ShiftRight(IntExpr a, int n) =>
        new IntExpr(IntOp.ShiftRight, a.Min >> n, a.Max >> n, [a], n).Folded();

    // A literal may be a 16-bit int in C, so no operator is left with literals alone.
    private IntExpr Folded() =>
        !Wraps && Operands.All(operand => operand.Op == IntOp.Constant) ? Constant(Min, double.NaN, q: null) : this;

    // The margin is above the tested error of these three functions.
    private static IntExpr Approximately(IntOp op, double min, double max, IntExpr a, int n) =>
        new(op, Math.Max((long)(min * (1 - 1e-7)) - 1, 0), (long)(max * (1 + 1e-7)) + 1, [a], n);

    private static (long Min, long Max) CheckedProduct(IntExpr a, IntExpr b, int shift) =>
        CanMultiply(a, b) && shift is (>= 1 and <= 30) or 32
            ? ProductRange(a, b)
            : throw new InvalidOperationException(
                $"No target multiplies {a.Min}..{a.Max} by {b.Min}..{b.Max} with a shift of {shift}."
            );
}
