using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Lowering;

/// <summary>Where a tolerance lets the lowering take cheaper forms, and how much error each of them may make.</summary>
/// <param name="InRuns">
/// The effects on the outputs of the runs. Their unit is such that the square of one is worth as many instructions.
/// </param>
/// <param name="InSteps">The effects on single steps that have missed their promise. None may pass 1.</param>
internal sealed record Leeway(Evidence Evidence, Prices Prices, Effects InRuns, Effects InSteps)
{
    // Effects are slopes, which hold only while an error is small against its value. So an operand keeps this share
    // of its peak, and a factor this share of itself.
    private const double OperandShare = 1.0 / 256;
    private const double FactorShare = 1.0 / 1024;

    /// <summary>The values that may take a cheaper form.</summary>
    public required IReadOnlySet<Node> Open { get; init; }

    /// <summary>Before any effect is known.</summary>
    public static Leeway AtFirst(Evidence evidence, Prices prices)
    {
        var none = Effects.None(evidence.Calibration.Tape);
        return new(evidence, prices, none, none) { Open = OpenValues(evidence) };
    }

    /// <summary>Whether a function is worth being off by an amount.</summary>
    public bool AllowsError(Node node, double error) => IsWorthAFunction(OfValue(node) * error);

    /// <summary>Whether a function is worth being off by a share of its value.</summary>
    public bool AllowsShare(Node node, double share) =>
        IsWorthAFunction(new Damage(InRuns.OfShare(node), InSteps.OfShare(node)) * share);

    /// <summary>What an error of 1 in a value does.</summary>
    public Damage OfValue(Node node) => new(InRuns.OfValue(node), Math.Max(InSteps.OfValue(node), Least(node)));

    /// <summary>The same for a term's first operand, and for its second or else its factor.</summary>
    public (Damage A, Damage B) OfTerm(Node sum, int index)
    {
        var (term, runs, steps) = (sum.Terms[index], InRuns.OfTerm(sum, index), InSteps.OfTerm(sum, index));
        var second = term.B is null
            ? new Damage(runs.B, Math.Max(steps.B, 1 / FactorShare)) * (1 / Math.Abs(term.Factor))
            : new Damage(runs.B, Math.Max(steps.B, Least(term.B)));
        return (new(runs.A, Math.Max(steps.A, Least(term.A))), second);
    }

    /// <summary>
    /// Those that the steady runs compute, but for two kinds. An error must not reach a state that may not drift: there
    /// it could pile up, or outweigh a small signal. Nor may it decide a rounding, or a comparison where the spec has
    /// not chosen speed: no check would be likely to meet the few points where it does.
    /// </summary>
    private static HashSet<Node> OpenValues(Evidence evidence)
    {
        static bool IsUsual(Observation seen) => seen is { Peak: not null, Typical: > 0 };

        var (graph, slow) = (evidence.Graph, evidence.Slow);
        var decided = graph
            .Nodes.Where(node => node.Kind == NodeKind.Floor || (node.Kind == NodeKind.Less && slow.IsPrecise(node)))
            .SelectMany(node => node.Operands);
        var exact = Dependence.OverTime(graph, [.. slow.Kept, .. decided]);
        return [.. graph.Nodes.Except(exact).Where(node => !node.IsWhole && IsUsual(evidence.Of(node)))];
    }

    private double Least(Node node) => Evidence.RangeOf(node) is > 0 and var peak ? 1 / (OperandShare * peak) : 0;

    private bool IsWorthAFunction(Damage damage) => damage.Price < Prices.SavedByShortFunction;
}

/// <summary>What an error does, in the units of <see cref="Leeway"/>.</summary>
internal readonly record struct Damage(double InRuns, double InSteps)
{
    /// <summary>What must be saved to make it worth while. Independent errors add up by their squares.</summary>
    public double Price => InSteps <= 1 ? InRuns * InRuns : double.PositiveInfinity;

    public static Damage operator +(Damage a, Damage b) => new(a.InRuns + b.InRuns, a.InSteps + b.InSteps);

    public static Damage operator *(Damage a, double times) => new(a.InRuns * times, a.InSteps * times);
}
