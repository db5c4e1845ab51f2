using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <summary>The integer forms of the nodes that are neither sums nor branches.</summary>
internal sealed class OperationLowering(Formats formats, CodeBuilder code)
{
    private const int BoundBits = 16;

    // Keeps a divisor clear of the power of two at which the quotient's proved range would take one more bit.
    private const double DivisorMargin = 1 + 4e-7;
    private const double ShortDivisorMargin = 1 + 4 * IntExpr.ShortShare;

    public Fixed Lower(Node node)
    {
        var x = node.Operands;
        return node.Kind switch
        {
            NodeKind.Reciprocal => Reciprocal(node, code[x[0]]),
            NodeKind.InverseSqrt => InverseSqrt(node, EvenQ(x[0])),
            NodeKind.Sqrt when EvenQ(x[0]) is var value => new(
                ShortIfAllowed(node, IntExpr.Sqrt(value.Counts)),
                value.Q / 2 + IntExpr.SqrtShift
            ),
            NodeKind.Abs when Negatable(code[x[0]]) is var value => value with { Counts = IntExpr.Abs(value.Counts) },
            NodeKind.Atan2 when AlignedOperands(node) is [var rise, var run] => new(
                Atan2(node, rise, run),
                Field.AngleQ
            ),
            NodeKind.Floor => Floor(node),
            NodeKind.Exp2 => new FunctionForms(formats, code).Exp2(node),
            NodeKind.Log2 => new FunctionForms(formats, code).Log2(node),
            NodeKind.Lookup => new FunctionForms(formats, code).Lookup(node),
            NodeKind.Less => new(Less(node), 0),
            NodeKind.Min or NodeKind.Max or NodeKind.Limit => Bounded(node),
            NodeKind.Not => new(Not(code[x[0]].Counts), 0),
            _ => new(Combine(node.Kind == NodeKind.And, code[x[0]].Counts, code[x[1]].Counts), 0),
        };
    }

    private static IntExpr Truth(bool value) => IntExpr.Constant(value ? 1 : 0);

    private static IntExpr Not(IntExpr a) => a.Op == IntOp.Constant ? Truth(a.Min == 0) : IntExpr.Logic(IntOp.Not, a);

    private static IntExpr Combine(bool isAnd, IntExpr a, IntExpr b)
    {
        if (a.Op != IntOp.Constant && b.Op != IntOp.Constant)
        {
            return IntExpr.Logic(isAnd ? IntOp.And : IntOp.Or, a, b);
        }

        // True leaves an "and" to its other operand, and false an "or".
        var (known, other) = a.Op == IntOp.Constant ? (a, b) : (b, a);
        var isTrue = known.Min == 1;
        return isTrue == isAnd ? other : known;
    }

    private static Fixed Negatable(Fixed value) => value.Counts.Min == int.MinValue ? value.To(value.Q - 1) : value;

    private bool MayBeShort(Node node) => formats.LeewayOf(node)?.AllowsShare(node, IntExpr.ShortShare) == true;

    private IntExpr ShortIfAllowed(Node node, IntExpr function) => MayBeShort(node) ? function.Shortened() : function;

    private IntExpr Atan2(Node node, IntExpr rise, IntExpr run) =>
        formats.LeewayOf(node) is { } leeway && leeway.AllowsError(node, IntExpr.ShortError / Math.Tau)
            ? IntExpr.ShortAtan2(rise, run, leeway.Prices.Divides)
            : IntExpr.Atan2(rise, run);

    private Fixed Floor(Node node)
    {
        var (value, divisor) = (code[node.Operands[0]], node.Operands[1]);
        if (divisor.Kind == NodeKind.Constant && double.IsPow2(divisor.Constant))
        {
            var q = value.Q + Math.ILogB(divisor.Constant);
            return q <= 0 ? value with { Q = q } : new(IntExpr.Shift(value.Counts, -q), 0);
        }

        var (over, under) = (value.To(0), code[divisor].To(0));
        if (formats.Intervals[divisor].Max < 0)
        {
            (over, under) = (Negated(over), Negated(under));
        }

        // The integers' own range may be wider than the real one, which is clear of zero.
        return new(IntExpr.Divide(over.Counts, IntExpr.Larger(under.Counts, IntExpr.Constant(1))), 0);
    }

    private static Fixed Negated(Fixed whole) =>
        new(IntExpr.Negate(IntExpr.SaturateBelow(whole.Counts, IntExpr.Constant(-int.MaxValue))), 0);

    private IntExpr[] AlignedOperands(Node node) =>
        formats.ReadsFloating(node)
            ? new FloatingLowering(node, formats, code).AlignedOperands()
            : Aligned(node.Operands).Values;

    private Fixed EvenQ(Node node) =>
        code.Normalise(node) is var value && value.Q % 2 == 0 ? value : value.To(value.Q + 1);

    /// <summary>
    /// Only what the spec declares may decide a comparison beforehand. A calibrated range is a guess.
    /// </summary>
    private IntExpr Less(Node node)
    {
        var (a, b) = Compared(node);
        if (a.ReadsTheSameAs(b))
        {
            return Truth(false);
        }

        if (a.Max >= b.Min && a.Min < b.Max)
        {
            return IntExpr.Logic(IntOp.Less, a, b);
        }

        if (formats.IsDecided(node) || (a.Op == IntOp.Constant && b.Op == IntOp.Constant))
        {
            return Truth(a.Max < b.Min);
        }

        code.Prejudged.Add(node);
        return IntExpr.Logic(IntOp.Less, a, b);
    }

    /// <summary>
    /// Both sides in one format. Rounded the right way, a constant compares exactly in any. Against a port it is
    /// rounded as the firmware rounds the input, so that an input of that very value is equal to it.
    /// </summary>
    private (IntExpr Left, IntExpr Right) Compared(Node node)
    {
        var (left, right) = (node.Operands[0], node.Operands[1]);
        if (formats.ReadsFloating(node) || node.Operands.All(side => side.Kind != NodeKind.Constant))
        {
            var values = AlignedOperands(node);
            return (values[0], values[1]);
        }

        return left.Kind == NodeKind.Constant
            ? (RoundedDown(AsPortHasIt(left.Constant, right), code[right].Q), code[right].Counts)
            : (code[left].Counts, RoundedUp(AsPortHasIt(right.Constant, left), code[left].Q));
    }

    private static double AsPortHasIt(double constant, Node other) =>
        IsPortValue(other) ? Math.ScaleB(Math.Round(Math.ScaleB(constant, Field.PortQ)), -Field.PortQ) : constant;

    private static bool IsPortValue(Node node) =>
        node.Kind switch
        {
            NodeKind.Input => !node.IsAngle && !node.IsWhole,
            NodeKind.Abs or NodeKind.Min or NodeKind.Max => IsPortValue(node.Operands[0]),
            _ => false,
        };

    private static IntExpr RoundedUp(double value, int q) =>
        Fixed.Of(value, q, MidpointRounding.ToPositiveInfinity).Counts;

    private static IntExpr RoundedDown(double value, int q) =>
        Fixed.Of(value, q, MidpointRounding.ToNegativeInfinity).Counts;

    /// <summary>A bound that a value which rests on it does not pass by rounding. It stays clear of zero.</summary>
    private static IntExpr Outward(double bound, int q, Func<double, int, IntExpr> round)
    {
        const int Bits = 22;
        var coarseQ =
            bound == 0 || double.IsInteger(Math.ScaleB(bound, Math.Min(q, 0)))
                ? q
                : Math.Min(q, Bits - Math.ILogB(bound));
        var counts = Math.Clamp(round(bound, coarseQ).Min << (q - coarseQ), -int.MaxValue, int.MaxValue);
        return IntExpr.Constant(counts == 0 ? Math.Sign(bound) : counts, bound, q);
    }

    /// <summary>A minimum, a maximum or a limit.</summary>
    private Fixed Bounded(Node node)
    {
        var x = node.Operands;
        if (x[1].Kind != NodeKind.Constant)
        {
            var (q, values) = formats.IsOnTrunk(node) ? AlignedToTrunk(x) : Aligned(x);
            var (a, b) = (values[0], values[1]);
            return new(node.Kind == NodeKind.Min ? IntExpr.Smaller(a, b) : IntExpr.Larger(a, b), q);
        }

        // Bounds round inward, so that a floor above zero stays above zero.
        var value = code.ForClamp(x[0], BoundedQ(node));
        var floor = RoundedUp(x[1].Constant, value.Q);
        var ceiling = RoundedDown(x[^1].Constant, value.Q);
        return value with
        {
            Counts = node.Kind switch
            {
                NodeKind.Min => IntExpr.Smaller(value.Counts, ceiling),
                NodeKind.Max => IntExpr.Larger(value.Counts, floor),
                _ => IntExpr.Limit(
                    value.Counts,
                    Outward(x[1].Constant, value.Q, RoundedDown),
                    Outward(x[2].Constant, value.Q, RoundedUp)
                ),
            },
        };
    }

    /// <summary>The value's own format, made finer if a constant bound needs it, as far as all of them fit.</summary>
    private int BoundedQ(Node node)
    {
        if (formats.Floats(node.Operands[0]))
        {
            return formats.FixedQ(node);
        }

        var value = code[node.Operands[0]];
        var min = node.Kind == NodeKind.Min ? value.Min : Math.Max(node.Operands[1].Constant, value.Min);
        var max = node.Kind == NodeKind.Max ? value.Max : Math.Min(node.Operands[^1].Constant, value.Max);

        var wantedQ = value.Q;
        var fittingQ = value.FinestQ();
        foreach (var bound in new[] { min, max })
        {
            // Zero fits any format, and a bound that the value cannot reach has no say.
            if (bound != 0 && bound != value.Min && bound != value.Max)
            {
                var boundQ = Math.Min(Fixed.ExactQ(bound), BoundBits - Math.ILogB(bound));
                wantedQ = Math.Max(wantedQ, Math.Min(boundQ, formats.NeededQ(node)));
                fittingQ = Math.Min(fittingQ, 30 - Math.ILogB(bound));
            }
        }

        return Math.Min(wantedQ, fittingQ);
    }

    /// <summary>
    /// The values in one format: the finest of theirs in which all fit, after normalising any whose range is in the
    /// way.
    /// </summary>
    private (int Q, IntExpr[] Values) Aligned(IReadOnlyList<Node> nodes)
    {
        var needed = nodes.Max(node => Math.Min(formats.NeededQ(node), code[node].Q));
        Fixed[] values =
        [
            .. nodes.Select(node => code[node].FinestQ() < needed && !node.IsAngle ? code.Normalise(node) : code[node]),
        ];
        var q = Math.Min(values.Max(value => value.Q), values.Min(value => value.FinestQ()));
        return (q, [.. values.Select(value => value.To(q).Counts)]);
    }

    /// <summary>The values in the format of the slow state's, which must lose no bit.</summary>
    private (int Q, IntExpr[] Values) AlignedToTrunk(IReadOnlyList<Node> nodes)
    {
        // A bound that shares the state's loop may be far finer, and leave no room for what it bounds.
        int Room(Node node) => Math.Max(code[node].FinestQ(), formats.RoomyQ(node) + 2 ?? Fixed.AnyQ);

        var trunk = nodes.Where(formats.IsOnTrunk).ToList();
        var q = Math.Min(trunk.Max(node => code[node].Q), trunk.Min(Room));
        return (q, [.. nodes.Select(node => code.ForClamp(node, q).Counts)]);
    }

    private Fixed Reciprocal(Node node, Fixed divisor)
    {
        var isNegative = formats.Intervals[node.Operands[0]].Max < 0;
        if (isNegative)
        {
            divisor = Negatable(divisor);
            divisor = divisor with { Counts = IntExpr.Negate(divisor.Counts) };
        }

        var (shift, counts) = Guarded(node, divisor, power: 1);
        var quotient = ShortIfAllowed(node, IntExpr.Reciprocal(counts, shift));
        return new(isNegative ? IntExpr.Negate(quotient) : quotient, shift - divisor.Q);
    }

    private Fixed InverseSqrt(Node node, Fixed square)
    {
        var (shift, counts) = Guarded(node, square, power: 2);
        return new(ShortIfAllowed(node, IntExpr.InverseSqrt(counts, shift)), shift - square.Q / 2);
    }

    /// <summary>
    /// The shift that makes 2^shift / x^(1/power) fill 31 bits. If the proved floor of x is far below the calibrated
    /// one, x saturates at the latter, less the headroom.
    /// </summary>
    private (int Shift, IntExpr Counts) Guarded(Node node, Fixed x, int power)
    {
        var margin = MayBeShort(node) ? ShortDivisorMargin : DivisorMargin;
        var proved = 30 + (int)Math.Floor((double)Math.ILogB(Math.Max(x.Counts.Min, 1) / margin) / power);
        var calibrated = Math.Min(formats.RoomyQ(node) + x.Q / power ?? proved, 30 + 30 / power);
        var shift = calibrated > proved + 1 ? calibrated : proved;
        var floor = (long)Math.Ceiling(Math.ScaleB(margin, (shift - 30) * power));
        return (shift, IntExpr.SaturateBelow(x.Counts, IntExpr.Counts(floor, x.Q)));
    }
}
