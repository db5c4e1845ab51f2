using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <summary>
/// One term of a sum with its operands in integers, ready to be computed in whichever format the sum takes. It is one
/// value or the product of two. A product uses its lower word only when the upper one alone is too coarse.
/// </summary>
internal sealed class Summand
{
    private const int WordBits = 32;

    // The targets' full multiplication shifts by 1 to this many bits.
    private const int LongestShift = 30;

    private readonly Fixed a;
    private readonly Fixed? b;

    // The real number that b stands for, where b is a constant factor.
    private readonly double? constant;

    // What a stands for, where it is a short product.
    private readonly ShortProduct? product;

    public Summand(ShortProduct product)
        : this(product.IsNegative ? -1 : 1, product.Value, null) => this.product = product;

    /// <param name="factor">A signed power of two, which only moves the binary point, or else a's multiplier.</param>
    /// <param name="b">The second operand of a product, if there is one.</param>
    public Summand(double factor, Fixed a, Fixed? b)
    {
        if (PowerOfTwo.Is(factor))
        {
            this.a = a with { Q = a.Q - Math.ILogB(factor) };
            this.b = b;
            IsNegative = factor < 0;
        }
        else
        {
            this.a = a;
            this.b = Multiplier(factor, a);
            constant = factor;
        }

        var (min, max) = this.b is null ? (a.Counts.Min, a.Counts.Max) : IntExpr.ProductRange(a.Counts, this.b.Counts);
        Magnitude = Math.ScaleB(Math.Max(-min, max), -UnroundedQ);
    }

    /// <summary>Whether it is subtracted.</summary>
    public bool IsNegative { get; }

    /// <summary>Whether an upper word may be two counts too low, where that saves a multiplication.</summary>
    public bool MayBeRough { get; init; }

    public bool IsProduct => b is not null;

    /// <summary>The proved bound on its size.</summary>
    public double Magnitude { get; }

    /// <summary>The format it has at least cost: its operand's, or that of the product's upper word.</summary>
    public int CheapQ => IsProduct ? UnroundedQ - WordBits : UnroundedQ;

    /// <summary>The finest format that has anything to add.</summary>
    public int ExactQ => IsProduct ? UnroundedQ - 1 : UnroundedQ;

    private int UnroundedQ => a.Q + (b?.Q ?? 0);

    /// <summary>A factor with as many bits as a product with the value allows.</summary>
    public static Fixed Multiplier(double factor, Fixed value)
    {
        var widest = Fixed.Of(factor, 30 - Math.ILogB(factor));
        return IntExpr.CanMultiply(value.Counts, widest.Counts) ? widest : Fixed.Of(factor, widest.Q - 2);
    }

    /// <summary>
    /// Whether the format needs a shift. A constant factor absorbs any to the right, and a full product any at all.
    /// </summary>
    public bool Shifts(int q, int neededQ) =>
        product is null
            ? !NeedsLowerWord(q, neededQ) && (constant is null ? q != CheapQ : q > CheapQ)
            : !product.LandsOn(q);

    public bool Truncates(int q) => IsProduct || q < a.Q;

    /// <summary>The term in format q, without its sign; null if that could overflow.</summary>
    public IntExpr? At(int q, int neededQ) =>
        !FullProductOverflows(q, neededQ, WordBits) && Unshifted(q, neededQ) is var value && q <= value.FinestQ()
            ? value.To(q).Counts
            : null;

    /// <summary>The same, saturated to so many bits; null if no instruction can do that.</summary>
    public IntExpr? SaturatedAt(int q, int neededQ, int bits)
    {
        if (FullProductOverflows(q, neededQ, bits))
        {
            var shift = FullShift(q);
            var landsOnFormat = UnroundedQ - shift == q;
            return landsOnFormat && IntExpr.CanSaturateProduct(shift, bits)
                ? IntExpr.MultiplySaturate(a.Counts, b!.Counts, shift, bits)
                : null;
        }

        // A value that saturates before it is shifted left must keep a sign and one bit.
        var value = Unshifted(q, neededQ);
        var bitsBeforeShift = bits - (q - value.Q);
        return q <= value.FinestQ(bits) || bitsBeforeShift >= 2 ? value.To(q, bits).Counts : null;
    }

    /// <summary>The same, modulo 2^32.</summary>
    public IntExpr WrappedAt(int q, int neededQ)
    {
        var value = Unshifted(q, neededQ, mayWrap: true);
        return IntExpr.Shift(value.Counts, q - value.Q, mayWrap: true);
    }

    private bool NeedsLowerWord(int q, int neededQ) => IsProduct && CheapQ < Math.Min(q, neededQ);

    private int FullShift(int q) => Math.Clamp(UnroundedQ - q, 1, LongestShift);

    private bool FullProductOverflows(int q, int neededQ, int bits)
    {
        if (!NeedsLowerWord(q, neededQ))
        {
            return false;
        }

        var (min, max) = IntExpr.ProductRange(a.Counts, b!.Counts);
        return Math.Max(~min, max) >> FullShift(q) >= 1L << (bits - 1);
    }

    /// <summary>The term in the format nearest to q that it reaches without a separate shift.</summary>
    private Fixed Unshifted(int q, int neededQ, bool mayWrap = false)
    {
        if (b is null)
        {
            return product?.Near(q) ?? a;
        }

        if (NeedsLowerWord(q, neededQ))
        {
            return new(IntExpr.Multiply(a.Counts, b.Counts, FullShift(q), mayWrap), UnroundedQ - FullShift(q));
        }

        // A constant with fewer bits makes the upper word land on a coarser format.
        var factor = q < CheapQ && constant is { } value ? Fixed.Of(value, q + WordBits - a.Q) : b;
        if (factor.IsZero)
        {
            return Fixed.Of(0, q);
        }

        var upperWord = MayBeRough
            ? IntExpr.RoughUpperWord(a.Counts, factor.Counts)
            : IntExpr.Multiply(a.Counts, factor.Counts, WordBits, mayWrap);
        return new(upperWord, a.Q + factor.Q - WordBits);
    }
}
