using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <summary>
/// Finds the cheapest integer form of a sum that is precise enough. In rising order of cost it takes the upper words of
/// the products as they come, normalises their operands, keeps their lower words, and saturates single terms.
/// </summary>
internal sealed class SumLowering
{
    // What a choice of format costs, in instructions. Cortex-M shifts one operand of an addition for nothing, so a
    // shift costs little unless every term has one.
    private const double ShiftCost = 0.3;
    private const double EveryTermShiftsCost = 0.7;
    private const double ConversionCost = 1;

    // A result that fills all 32 bits may have to give one back before it can be multiplied.
    private const double NoSpareBitCost = 0.1;

    private const int MostFormatsTried = 64;

    private readonly Node sum;
    private readonly Formats formats;
    private readonly Summand[] terms;
    private readonly double?[] peaks;
    private readonly int neededQ;

    public SumLowering(Node sum, Formats formats, CodeBuilder code)
    {
        this.sum = sum;
        this.formats = formats;
        var wantedQ = formats.NeededQ(sum);
        terms = [.. sum.Terms.Select((_, index) => Prepared(index, wantedQ, code))];
        peaks = [.. sum.Terms.Select((_, index) => formats.PeakOfTerm(sum, index))];

        var exactQ = terms.Max(term => term.ExactQ);
        if (sum.Constant != 0)
        {
            exactQ = Math.Max(exactQ, Fixed.ExactQ(sum.Constant));
        }

        neededQ = Math.Min(wantedQ, exactQ);
    }

    /// <summary>The finest format in which the sum is proved to fit.</summary>
    public int ProvedQ
    {
        get
        {
            var magnitude = terms.Sum(term => term.Magnitude) + Math.Abs(sum.Constant);
            if (magnitude == 0)
            {
                return Fixed.AnyQ;
            }

            var q = 31 - PowerOfTwo.CeilingExponent(magnitude);
            while (Plain(q) is null)
            {
                q--;
            }

            return q;
        }
    }

    /// <param name="storedQ">The format that the result will be converted to.</param>
    /// <param name="willNormalise">Whether it will be normalised instead.</param>
    public Fixed Lower(int? storedQ, bool willNormalise)
    {
        if (sum.IsAngle)
        {
            return Wrapping();
        }

        var provedQ = ProvedQ;
        if (provedQ == Fixed.AnyQ)
        {
            return Fixed.Of(0);
        }

        return provedQ >= neededQ
            ? Cheapest(provedQ, preferredQ: willNormalise ? formats.NormalQ(sum, provedQ - 1) : storedQ)
            : FinestSaturating(provedQ);
    }

    private Summand Prepared(int index, int neededQ, CodeBuilder code)
    {
        var term = sum.Terms[index];
        if (sum.IsAngle && formats.Floats(sum, term))
        {
            var turns = new FloatingLowering(sum, formats, code).Lower(term).WrappedIn(Field.AngleQ);
            return new Summand(1, new Fixed(turns, Field.AngleQ), null);
        }

        if (ShortProduct.Of(sum, index, formats, code) is { } product)
        {
            return new Summand(product);
        }

        var (a, b) = code.Operands(term, upperWordQ: neededQ);
        var prices = formats.LeewayOf(sum)?.Prices;
        return new Summand(term.Factor, a, b) { MayBeRough = prices?.RoughUpperWord < prices?.UpperWord };
    }

    private Fixed Wrapping()
    {
        var parts = terms.Select(term => new SignedPart(term.IsNegative, term.WrappedAt(Field.AngleQ, neededQ)));
        var offset = SignedPart.Constant(Fixed.Angle(sum.Constant).Counts.Min, sum.Constant, Field.AngleQ);
        return new(SignedPart.Total([.. parts, offset], mayWrap: true), Field.AngleQ);
    }

    /// <summary>Of the formats that are both fine enough and proved to fit, the one that costs least.</summary>
    private Fixed Cheapest(int provedQ, int? preferredQ)
    {
        double Cost(int q)
        {
            var shifts = terms.Count(term => term.Shifts(q, neededQ));
            return ShiftCost * shifts
                + (shifts == terms.Length ? EveryTermShiftsCost : 0)
                + (preferredQ is null || q == preferredQ ? 0 : ConversionCost)
                + (q == provedQ ? NoSpareBitCost : 0);
        }

        var coarsestQ = Math.Max(neededQ, provedQ - MostFormatsTried);
        return FinestFirst(provedQ, coarsestQ).OrderBy(Cost).Select(Plain).OfType<Fixed>().First();
    }

    /// <summary>No format that is fine enough is proved to fit, so terms saturate to get as near as they can.</summary>
    private Fixed FinestSaturating(int provedQ)
    {
        var finestQ = Math.Min(neededQ, provedQ + MostFormatsTried);
        return FinestFirst(finestQ, provedQ).Select(Saturating).OfType<Fixed>().First();
    }

    private static IEnumerable<int> FinestFirst(int finestQ, int coarsestQ) =>
        Enumerable.Range(coarsestQ, finestQ - coarsestQ + 1).Reverse();

    private static Fixed? Total(List<SignedPart>? parts, int q) =>
        parts is null ? null : new(SignedPart.Total(parts, mayWrap: false), q);

    private Fixed? Plain(int q) => Total(PartsAt(q)?.Fitting(), q);

    private Fixed? Saturating(int q) => Total(PartsAt(q)?.Saturated(), q);

    /// <summary>Null if the constant alone does not fit.</summary>
    private SumParts? PartsAt(int q)
    {
        var offset = Math.Round(Math.ScaleB(sum.Constant, q)) + TruncationBias(q);
        return Math.Abs(offset) < int.MaxValue
            ? new SumParts([.. terms.Zip(peaks)], SignedPart.Constant((long)offset, sum.Constant, q), q, neededQ)
            : null;
    }

    /// <summary>Where bits are short, the counts that cancel the half which each truncation loses on average.</summary>
    private int TruncationBias(int q)
    {
        var isShort = q < neededQ && neededQ < Fixed.AnyQ && formats.RoomyQ(sum) is not null;
        return isShort ? terms.Where(term => term.Truncates(q)).Sum(term => term.IsNegative ? -1 : 1) / 2 : 0;
    }
}
