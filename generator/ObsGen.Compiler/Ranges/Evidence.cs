using ObsGen.Compiler.Drift;
using ObsGen.Compiler.Graph;

namespace ObsGen.Compiler.Ranges;

/// <summary>
/// All that is known of a step's values short of proof: what calibration saw, widened by the ranges that the spec
/// declares and by what slow states do in the long run. The halves of a vector share theirs, and so get one format.
/// </summary>
internal sealed class Evidence
{
    /// <summary>A calibrated value saturates no sooner than at this multiple of its peak.</summary>
    public const double Headroom = 8;

    // An excursion starts at the end of a range, so it needs less headroom than a peak that a run happened to reach.
    private const double ExcursionWeight = 0.5;

    private readonly Observer observer;
    private readonly Excursions excursions;
    private readonly Twins twins;

    // For each value that goes straight into a state, the peak whose headroom is the whole range of that state.
    private readonly Dictionary<Node, double> leastPeaks = [];

    public Evidence(Observer observer, Calibration calibration, IReadOnlyDictionary<Node, Interval> intervals)
    {
        this.observer = observer;
        Calibration = calibration;
        Intervals = intervals;
        Slow = new SlowStates(observer, Graph, intervals);
        twins = new Twins(Graph, observer.Halves);
        excursions = new Excursions(observer, calibration, Slow);
        foreach (var (index, (state, next)) in Graph.States.Index())
        {
            var peak = state.Bound switch
            {
                Bound.Limit => StepGraph.Ceiling(state) / Headroom,
                Bound.Calibrated => PeakOfState(index),
                _ => 0,
            };
            foreach (var node in Dependence.Sources(next))
            {
                leastPeaks[node] = Math.Max(peak, leastPeaks.GetValueOrDefault(node));
            }
        }
    }

    public Calibration Calibration { get; }

    /// <summary>What the declared limits prove of each value.</summary>
    public IReadOnlyDictionary<Node, Interval> Intervals { get; }

    public SlowStates Slow { get; }

    /// <summary>Whether the runs show how much a rounding error matters. A few motors cannot speak for all.</summary>
    public bool ShowsSensitivity => !observer.DrivesMotor;

    public bool HasTolerance => observer.Tolerance is not null;

    public StepGraph Graph => Calibration.Tape.Graph;

    public Observation Of(Node node)
    {
        var (own, twin) = (OfOne(node), OfOne(TwinOf(node)));
        var typical = own.Typical > 0 && twin.Typical > 0 ? Math.Min(own.Typical, twin.Typical) : own.Typical;
        return new(AtLeast(own.Peak, twin.Peak ?? 0), typical, Math.Max(own.Sensitivity, twin.Sensitivity));
    }

    /// <summary>How large a value gets: as seen, or else as proved, or else zero.</summary>
    public double RangeOf(Node node) =>
        Of(node).Peak ?? (Intervals[node].Magnitudes.Max is < Divergence.Absurd and var proved ? proved : 0);

    public double? PeakOfTerm(Node sum, int term) =>
        AtLeast(
            PeakOfOneTerm(sum, term),
            TwinOf(sum) != sum && twins.OfTerm(sum, term) is { } twin ? PeakOfOneTerm(TwinOf(sum), twin) ?? 0 : 0
        );

    public double PeakOfState(int index)
    {
        var (own, twin) = (PeakOfOneState(index), PeakOfOneState(twins.OfState(index)));
        return AreAlike(own, twin) ? Math.Max(own, twin) : own;
    }

    /// <summary>The other half of the value's vector, or the value itself if there is none of a like size.</summary>
    public Node TwinOf(Node node) =>
        twins.Of(node) is var twin && twin != node && AreAlike(OfOne(node).Peak ?? 0, OfOne(twin).Peak ?? 0)
            ? twin
            : node;

    // To share a format must not cost either half more bits than its headroom takes.
    private static bool AreAlike(double one, double other) =>
        one == 0 || other == 0 || Math.Max(one / other, other / one) <= Headroom;

    private Observation OfOne(Node node)
    {
        var seen = Calibration.Of(node);
        var source = node.Kind == NodeKind.State ? Graph.States[node.Index].Next : node;
        var least = Math.Max(ExcursionWeight * excursions.PeakOfSlot(node.Id), leastPeaks.GetValueOrDefault(source));
        return seen with { Peak = AtLeast(seen.Peak, Math.Max(least, NeverSaturating(Largest(node)))) };
    }

    private double? PeakOfOneTerm(Node sum, int term)
    {
        var least = ExcursionWeight * excursions.PeakOfSlot(Calibration.Tape.TermSlot(sum, term));
        var wholeSum = sum.Terms.Count == 1 ? leastPeaks.GetValueOrDefault(sum) : 0;
        var proved = sum.Terms[term]
            .Operands.Aggregate(Math.Abs(sum.Terms[term].Factor), (size, next) => size * Largest(next));
        return AtLeast(Calibration.PeakOfTerm(sum, term), Math.Max(Math.Max(least, wholeSum), NeverSaturating(proved)));
    }

    private double Largest(Node node) => Intervals.TryGetValue(node, out var range) ? range.Magnitudes.Max : 0;

    // One saturation stops a module that drives the motor for good, and no runs show all that a motor may answer. So
    // its formats hold whatever the declared limits allow. The terms of a slow state's sum get half of the headroom.
    private double NeverSaturating(double proved) =>
        observer.DrivesMotor && proved < Divergence.Absurd ? proved / (Headroom / 2) : 0;

    private double PeakOfOneState(int index)
    {
        // A variance that falls for hours needs every bit, and its cap leaves no use for the full headroom.
        var reach = observer.ReachOf(Graph.States[index].Quantity);
        var isTight = reach is not null && Slow.All.Contains(index);
        var seen = Calibration.PeakOfState(index) * (isTight ? ExcursionWeight : 1);
        return Math.Max(seen, ExcursionWeight * Math.Max(excursions.PeakOfState(index), reach ?? 0));
    }

    // An unknown peak stays unknown, so that only the proved range counts.
    private static double? AtLeast(double? peak, double least) => peak is { } known ? Math.Max(known, least) : null;
}
