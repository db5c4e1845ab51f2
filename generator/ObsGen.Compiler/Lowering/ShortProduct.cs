using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <summary>
/// A product that drops low bits of its operands, so that one or two multiplications of 32 bits do for it. Of all ways
/// to share the bits out, it takes the one whose price and damage together are least.
/// </summary>
internal sealed class ShortProduct
{
    private const int HalfBits = 16;
    private const int HalfSize = 1 << (HalfBits - 1);

    private readonly Fixed a;
    private readonly Fixed? b;
    private readonly double factor;
    private readonly Prices prices;
    private readonly Damage ofA;
    private readonly Damage ofB;
    private readonly Damage ofResult;

    // The finest format that has room for the term's calibrated range; null if the term must not saturate.
    private readonly int? roomyQ;
    private readonly List<Form> forms;

    /// <param name="operand">Gives each operand's integer.</param>
    private ShortProduct(Node sum, int index, Formats formats, Func<Node, Fixed> operand)
    {
        var (term, leeway) = (sum.Terms[index], formats.LeewayOf(sum)!);
        (factor, a, b) = (term.Factor, operand(term.A), term.B is null ? null : operand(term.B));
        (prices, (ofA, ofB), ofResult) = (leeway.Prices, leeway.OfTerm(sum, index), leeway.OfValue(sum));
        roomyQ = formats.MayTighten(sum) ? Formats.RoomyQ(formats.PeakOfTerm(sum, index)) : null;
        forms = [.. Forms().Where(form => form.Price < MostPrice).OrderBy(form => form.Price)];
    }

    /// <summary>Whether it is subtracted.</summary>
    public bool IsNegative => b is not null && factor < 0;

    /// <summary>Its cheapest form.</summary>
    public Fixed Value => Build(forms[0]);

    private double MostPrice => prices.BothWords + prices.Saturation;

    private double Price => forms.Count > 0 ? forms[0].Price : double.PositiveInfinity;

    /// <summary>A term as a short product; null if it may be none, or none is worth its damage.</summary>
    public static ShortProduct? Of(Node sum, int index, Formats formats, CodeBuilder code)
    {
        var term = sum.Terms[index];
        if (
            formats.LeewayOf(sum) is not { Prices: { HasShortProducts: true } prices }
            || (term.B is null && PowerOfTwo.Is(term.Factor))
            || term.Operands.Any(operand => code[operand].IsConstant || code[operand].IsZero)
        )
        {
            return null;
        }

        // An operand whose proved range is far beyond its calibrated one has more bits to give if it saturates. Its
        // other users gain by that too, so this one bears half of the price. A long product needs the same.
        double PriceOfTightening(Node[] nodes) => nodes.Length * prices.Saturation / 2;
        double PriceWith(Node[] tight) =>
            new ShortProduct(sum, index, formats, node =>
                tight.Contains(node) ? code.Tightened(node) : code[node]
            ).Price + PriceOfTightening(tight);

        Node[] loose = [.. term.Operands.Distinct().Where(node => code.Tightened(node) != code[node])];
        Node[][] choices =
            loose.Length == 2
                ?
                [
                    [],
                    [loose[0]],
                    [loose[1]],
                    loose,
                ]
                :
                [
                    [],
                    loose,
                ];
        var (best, price) = choices.Select(tight => (tight, Price: PriceWith(tight))).MinBy(choice => choice.Price);
        var upperWordWillDo = code.FinestUpperWordQ(term) >= formats.NeededQ(sum);
        var longPrice = upperWordWillDo ? Math.Min(prices.UpperWord, prices.RoughUpperWord) : prices.BothWords;
        if (price >= longPrice + PriceOfTightening(loose))
        {
            return null;
        }

        Array.ForEach(best, code.Tighten);
        return new ShortProduct(sum, index, formats, node => code[node]);
    }

    /// <summary>Whether one of its forms gives a format for less than the cheapest form and a shift cost.</summary>
    public bool LandsOn(int q) => Landing(q) is not null;

    /// <summary>In that format if it lands there, and else in its cheapest form.</summary>
    public Fixed Near(int q) => Build(Landing(q) ?? forms[0]);

    // A half holds from -2^15 to 2^15 - 1, so the top of a range counts one more.
    private static double SizeOf(Fixed value, int q) =>
        Math.Max(-(value.Counts.Min >> (value.Q - q)), (value.Counts.Max >> (value.Q - q)) + 1);

    private Form? Landing(int q) => forms.Find(form => form.Q == q && form.Price < Price + prices.Shift);

    private List<Form> Forms()
    {
        var all = new List<Form>();
        var finestB = b?.Q ?? 30 - Math.ILogB(factor);
        for (var qa = a.Q; qa > a.Q - 31 && DamageOfA(qa).Price < MostPrice; qa--)
        {
            for (var qb = finestB; qb > finestB - 31 && DamageOfB(qb).Price < MostPrice; qb--)
            {
                AddForms(qa, qb, all);
            }
        }

        return all;
    }

    /// <summary>Those that multiply the operands in two formats.</summary>
    private void AddForms(int qa, int qb, List<Form> all)
    {
        var (sizeA, sizeB) = (SizeOf(a, qa), b is null ? Math.Abs(Multiplier(qb)) + 1 : SizeOf(b, qb));
        var cuts = PriceOfCut(a.Q - qa) + PriceOfCut(b?.Q - qb ?? 0);
        var damage = DamageOfA(qa) + DamageOfB(qb);
        var q = qa + qb - (b is null ? 0 : Math.ILogB(factor));
        if (prices.MultipliesHalves ? Math.Max(sizeA, sizeB) <= HalfSize : sizeA * sizeB <= int.MaxValue)
        {
            all.Add(new(qa, qb, q, prices.ShortProduct + cuts + damage.Price));
            return;
        }

        // Two multiplications take one operand's whole word, and half a word of the other.
        var isWordA = qa == a.Q && sizeB <= HalfSize;
        if (!isWordA && !(qb == b?.Q && sizeA <= HalfSize))
        {
            return;
        }

        var mostFiner = Math.Clamp(roomyQ - 1 - (q - HalfBits) ?? 0, 0, HalfBits - 1);
        for (var finer = 0; finer <= mostFiner; finer++)
        {
            var resultQ = q - HalfBits + finer;
            var price = prices.WordByHalf + cuts + (finer > 0 ? prices.Saturation + prices.Shift : 0);
            price += (damage + ofResult * Math.ScaleB(1, -resultQ)).Price;
            all.Add(new(qa, qb, resultQ, price) { Word = isWordA ? 0 : 1, Finer = finer });
        }
    }

    // A core that multiplies halves can fetch the upper one by itself.
    private double PriceOfCut(int bits) =>
        bits == 0 || (bits == HalfBits && prices.MultipliesHalves) ? 0 : prices.Shift;

    private double Multiplier(int q) => Math.Round(Math.ScaleB(factor, q));

    private Damage DamageOfA(int q) => ofA * (q < a.Q ? Math.ScaleB(1, -q) : 0);

    private Damage DamageOfB(int q) =>
        ofB
        * (
            b is null ? Math.Abs(Math.ScaleB(Multiplier(q), -q) - factor)
            : q < b.Q ? Math.ScaleB(1, -q)
            : 0
        );

    private Fixed Build(Form form)
    {
        var first = IntExpr.Shift(a.Counts, form.QOfA - a.Q);
        var second = b is null ? Fixed.Of(factor, form.QOfB).Counts : IntExpr.Shift(b.Counts, form.QOfB - b.Q);
        if (form.Word is null)
        {
            return new(IntExpr.ShortProduct(first, second, prices.MultipliesHalves), form.Q);
        }

        var (word, half) = form.Word == 0 ? (first, second) : (second, first);
        return new(form.Finer == 0 ? IntExpr.WordByHalf(word, half) : Saturating(word, half, form), form.Q);
    }

    /// <summary>A word times a half whose upper part saturates, to make room for more bits of the lower.</summary>
    private IntExpr Saturating(IntExpr word, IntExpr half, Form form)
    {
        var upper = IntExpr.ShortProduct(IntExpr.Shift(word, -HalfBits), half, ofHalves: false);
        var lower = IntExpr.ShortProduct(IntExpr.LowBits(word, HalfBits), half, ofHalves: false);
        var bits = Math.Max(Fixed.NormalBits - (roomyQ!.Value - (form.Q - form.Finer)), 2);
        return IntExpr.Add(
            IntExpr.Shift(IntExpr.Saturate(upper, bits), form.Finer),
            IntExpr.Shift(lower, form.Finer - HalfBits),
            mayWrap: false
        );
    }

    /// <param name="Price">With that of its damage.</param>
    private sealed record Form(int QOfA, int QOfB, int Q, double Price)
    {
        /// <summary>The operand that keeps its whole word, in a product of two multiplications.</summary>
        public int? Word { get; init; }

        /// <summary>The bits that such a product keeps beyond its upper 32.</summary>
        public int Finer { get; init; }
    }
}
