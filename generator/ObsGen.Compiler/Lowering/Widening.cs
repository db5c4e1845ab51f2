using ObsGen.Compiler.Drift;
using ObsGen.Compiler.Graph;

namespace ObsGen.Compiler.Lowering;

/// <summary>What a step gets beyond the formats that calibration chose, because a check found those wanting.</summary>
/// <param name="ExtraBits">More precision for every value.</param>
/// <param name="Blamed">The values that must reach their users with their relative precision, at any size.</param>
internal sealed record Widening(int ExtraBits, IReadOnlySet<Node> Blamed)
{
    public static Widening None { get; } = new(0, new HashSet<Node>());

    /// <summary>What a tolerance lets it save, if there is one.</summary>
    public Leeway? Leeway { get; init; }

    /// <summary>The nodes that are computed in floating form: the blamed ones and their users.</summary>
    public HashSet<Node> Floating(StepGraph graph, SlowStates slow)
    {
        var floating = new HashSet<Node>();
        foreach (var node in Blamed.Count == 0 ? [] : graph.Nodes.Where(node => !slow.IsOnTrunk(node) && !node.IsWhole))
        {
            var floats = node.Kind switch
            {
                NodeKind.Sum when node.IsAngle => false,
                NodeKind.Choice => !node.IsAngle && Blamed.Contains(node),

                // A clamp passes the form on, so that a value is narrowed only once its range is.
                NodeKind.Min or NodeKind.Max or NodeKind.Abs => IsInvolved(node)
                    || node.Operands.Any(floating.Contains),
                NodeKind.Sum or NodeKind.Reciprocal or NodeKind.Sqrt or NodeKind.InverseSqrt => IsInvolved(node),
                NodeKind.Exp2 or NodeKind.Log2 => IsInvolved(node),
                _ => false,
            };
            if (floats)
            {
                floating.Add(node);
            }
        }

        return floating;
    }

    public bool IsInvolved(Node node) => Blamed.Contains(node) || node.Reads.Any(Blamed.Contains);
}
