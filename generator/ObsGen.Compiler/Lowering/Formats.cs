using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Lowering;

/// <summary>
/// What calibration asks of each value's format: how fine it must be, and how fine it may be before it has too little
/// room.
/// </summary>
/// <param name="evidence">Null for the seed, where only proved ranges count.</param>
internal sealed class Formats(Evidence? evidence, Widening widening)
{
    /// <summary>The most per unit that a port carries: Q24 with one bit to spare.</summary>
    public const double PortRoom = 64;

    private const int Full = 1 << (Fixed.NormalBits - 1);

    // Sensitivity is a slope, which holds only while the error is small against the value. So every value also keeps
    // some bits of its usual size and of its peak, and more where it reaches the outputs only through a decision.
    private const int TypicalBits = 7;
    private const int PeakBits = 12;
    private const int UnprobedPeakBits = 18;

    private readonly HashSet<Node> floating = evidence is null ? [] : widening.Floating(evidence.Graph, evidence.Slow);

    /// <summary>
    /// The real range of each value, from the declared limits. It knows more than the integers' ranges do.
    /// </summary>
    public required IReadOnlyDictionary<Node, Interval> Intervals { get; init; }

    /// <summary>The same, with the formats' ranges for the states that have no declared limit.</summary>
    public IReadOnlyDictionary<Node, Interval> HeldIntervals
    {
        get => field ?? Intervals;
        init;
    }

    public BranchOdds Odds { get; } = new(evidence?.Calibration);

    /// <summary>The finest format that leaves the headroom, or null when the peak is unknown.</summary>
    public static int? RoomyQ(double? peak) =>
        peak is { } known ? Fixed.NormalBits - 1 - PowerOfTwo.CeilingExponent(Evidence.Headroom * known) : null;

    public static Field PortField(Port port, bool isInput)
    {
        var quantity = port.Quantity;
        if (quantity.IsAngle)
        {
            return Field.Angle(quantity.Name);
        }

        if (quantity.IsWhole)
        {
            return Field.Whole(quantity);
        }

        if (port.Ceiling is > PortRoom or < 1.0 / 1024)
        {
            throw LoweringErrors.BadBase(port);
        }

        var field = new Field(
            quantity.Name,
            quantity.Unit,
            IsAngle: false,
            Field.PortQ,
            port.Base,
            int.MinValue,
            int.MaxValue
        );
        if (!isInput)
        {
            return field;
        }

        // A bound that is not zero never rounds to zero, since the input may be a divisor.
        int Counts(double bound) => field.ToCounts(bound) is not 0 and var counts ? counts : Math.Sign(bound);
        var ceiling = (int)Math.ScaleB(port.Ceiling, Field.PortQ);
        return quantity.Bound == Bound.Range
            ? field with
            {
                Min = Counts(quantity.Min),
                Max = Counts(quantity.Max),
            }
            : field with
            {
                Min = -ceiling,
                Max = ceiling - 1,
            };
    }

    public static Field StateField(Quantity state, double peak)
    {
        Field Of(int q, double min, double max) =>
            new(state.Name, state.Unit, IsAngle: false, q, Base: 1, (int)min, (int)max);
        Field Symmetric(int q) => Of(q, -Full, Full - 1);
        Field Between(int q) => Of(q, Below(Math.ScaleB(state.Min, q)), -Below(-Math.ScaleB(state.Max, q)));

        var field = state.Bound switch
        {
            Bound.Angle => Field.Angle(state.Name),
            Bound.Counter => Field.Whole(state),
            Bound.Range => Between(Fixed.NormalBits - 2 - Math.ILogB(state.Limit)),
            Bound.Limit => Symmetric(Fixed.NormalBits - 1 - Math.ILogB(StepGraph.Ceiling(state))),
            _ => Symmetric(RoomyQ(peak > 0 ? peak : 1)!.Value),
        };
        return field with { Initial = state.Initial };
    }

    /// <summary>
    /// A bound's counts, with room for the bound as a coarser format rounds it. It stays clear of zero.
    /// </summary>
    private static double Below(double counts)
    {
        const double Slack = 256;
        return counts is > 0 and < 2 * Slack
            ? Math.Floor(counts)
            : Math.Max(Slack * Math.Floor(counts / Slack), 1 - Full);
    }

    public int? RoomyQ(Node node) =>
        node.IsAngle || node.Kind == NodeKind.Lookup ? null : RoomyQ(evidence?.Of(node).Peak);

    /// <summary>
    /// The format that fills 31 bits: by the proved range, or by the calibrated one where saturating gains more than a
    /// bit.
    /// </summary>
    public int NormalQ(Node node, int provedQ) => RoomyQ(node) is { } roomy && roomy > provedQ + 1 ? roomy : provedQ;

    /// <summary>Whether a value on its way to a state loses nothing by taking the state's format early.</summary>
    public bool FitsField(Node node, Field field, Node next)
    {
        // A state with bounds of its own is held to them only at the end of the step.
        var isBounded = field.Min != -Full || field.Max != Full - 1;
        if (evidence?.Of(node).Peak is not { } peak || (isBounded && node != next))
        {
            return false;
        }

        // What a block leaves in a state is as good as stored, and to keep it out would cost every step a copy.
        var room = Math.ScaleB(1, Fixed.NormalBits - 1 - field.Q);
        if (node.Kind == NodeKind.Choice)
        {
            return 2 * peak <= room || peak <= evidence.Of(next).Peak;
        }

        var precision = node == next ? field.Q : Math.Max(field.Q, NeededQ(next));
        return Evidence.Headroom / 2 * peak <= room && NeededQ(node) <= precision;
    }

    public double? PeakOfTerm(Node sum, int term) => evidence?.PeakOfTerm(sum, term);

    /// <summary>Whether a sum keeps what it rounds off, and adds it in the next step.</summary>
    public bool Carries(Node sum) => evidence?.Slow.Carries(sum) == true;

    /// <summary>Whether a value must reach its users with every bit, because a slow state passes through it.</summary>
    public bool IsOnTrunk(Node node) => evidence?.Slow.IsOnTrunk(node) == true;

    /// <summary>The slow state that a value goes into with no further arithmetic, if there is one.</summary>
    public int? SlowStateOf(Node node) => evidence?.Slow.StoredIn(node);

    /// <summary>Whether a value is computed in floating form.</summary>
    public bool Floats(Node node) => floating.Contains(node);

    /// <summary>Whether a comparison or an angle takes its operands in floating form.</summary>
    public bool ReadsFloating(Node node) => widening.IsInvolved(node) || node.Operands.Any(Floats);

    /// <summary>
    /// Whether a term is computed in floating form, where the sum itself is an angle or carries a remainder.
    /// </summary>
    public bool Floats(Node sum, Term term) =>
        term.Operands.Any(Floats)
        || (
            widening.Blamed.Overlaps([sum, .. term.Operands])
            && !term.Operands.Any(operand => IsOnTrunk(operand) || operand.IsAngle)
        );

    /// <summary>The finest format in which 31 bits hold all that the value can be in real numbers.</summary>
    public int ProvedQ(Node node) =>
        Fixed.NormalBits
        - 2
        - Math.ILogB(Math.Clamp(HeldIntervals[node].Magnitudes.Max, 1 / Divergence.Absurd, Divergence.Absurd));

    /// <summary>
    /// The format in which other values read a floating one. A blamed value has left its calibrated range.
    /// </summary>
    public int FixedQ(Node node) => widening.Blamed.Contains(node) ? ProvedQ(node) : NormalQ(node, ProvedQ(node));

    /// <summary>Whether a comparison's outcome is known with no help from calibration.</summary>
    public bool IsDecided(Node less)
    {
        var (left, right) = (Intervals[less.Operands[0]], Intervals[less.Operands[1]]);
        return evidence is null
            || left.Max <= right.Min
            || left.Min >= right.Max
            || evidence.Graph.HangsOnCountersAlone(less);
    }

    /// <summary>What a tolerance lets a value save; null if it must have its exact form.</summary>
    public Leeway? LeewayOf(Node node) =>
        widening.Leeway?.Open.Contains(node) == true && !widening.IsInvolved(node) ? widening.Leeway : null;

    /// <summary>Whether a value may saturate for the sake of speed, which only a waiver allows.</summary>
    public bool MayTighten(Node node) => LeewayOf(node) is not null && evidence!.Slow.IsCheap(node);

    public Node TwinOf(Node node) => evidence?.TwinOf(node) ?? node;

    /// <summary>
    /// The coarsest format that keeps the outputs within tolerance. An uncalibrated value gets all that can be proved.
    /// </summary>
    public int NeededQ(Node node)
    {
        if (node.IsWhole)
        {
            return 0;
        }

        if (evidence?.Of(node) is not { Peak: { } peak } seen)
        {
            return Fixed.AnyQ;
        }

        var finest = node.IsAngle ? Field.AngleQ : RoomyQ(peak)!.Value + 1;
        if (LeewayOf(node) is { } leeway)
        {
            var (own, twin) = (leeway.OfValue(node), leeway.OfValue(TwinOf(node)));
            var tolerated = PowerOfTwo.CeilingExponent(Math.Max(Math.Max(own.InRuns, twin.InRuns), own.InSteps));
            return Math.Min(Math.Max(tolerated, PeakBits - Math.ILogB(peak)), finest);
        }

        var needed = (seen.Sensitivity > 0 ? PeakBits : UnprobedPeakBits) - Math.ILogB(peak);
        needed = seen.Typical > 0 ? Math.Max(needed, TypicalBits - Math.ILogB(seen.Typical)) : needed;
        needed = seen.Sensitivity > 0 ? Math.Max(needed, PowerOfTwo.CeilingExponent(seen.Sensitivity)) : needed;
        return evidence.Slow.IsPrecise(node) || !evidence.ShowsSensitivity
            ? finest
            : Math.Min(needed + widening.ExtraBits, finest);
    }
}
