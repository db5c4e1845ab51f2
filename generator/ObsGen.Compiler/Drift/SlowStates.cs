using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Drift;

/// <summary>
/// Keeps rounding errors from piling up. Every state counts as slow, unless the graph proves that it forgets within a
/// few steps or the spec lets it drift. Every sum that a slow state is computed from carries its remainder into the
/// next step, and so is right on average.
/// </summary>
internal sealed class SlowStates
{
    // An error of a count in every step then adds up to a few counts.
    private const double FewSteps = 8;

    private readonly StepGraph graph;
    private readonly SortedSet<int> slow = [];
    private readonly Dictionary<int, TimeConstant?> timeConstants = [];
    private readonly Dictionary<Node, int> storedIn = [];
    private readonly HashSet<Node> fromWaived = [];
    private readonly List<Node> kept = [];
    private readonly HashSet<Node> trunk = [];
    private readonly HashSet<Node> cheap;
    private readonly HashSet<Node> precise;
    private readonly HashSet<Node> carried;

    public SlowStates(Observer observer, StepGraph graph, IReadOnlyDictionary<Node, Interval> values)
    {
        this.graph = graph;
        Links = new StateLinks(graph);
        var waived = new List<Node>();
        foreach (var (index, (state, next)) in graph.States.Index().Take(observer.States.Count))
        {
            if (state.Bound == Bound.Counter)
            {
                continue;
            }

            timeConstants[index] = TimeConstant.Of(index, graph, Links, values);
            var mayDrift = observer.IsAllowedToDrift(state);
            (mayDrift ? waived : kept).Add(next);
            if (!mayDrift && timeConstants[index] is not { Longest: <= FewSteps })
            {
                slow.Add(index);
                AddTrunk(index);
            }
        }

        // A waiver covers all that its state is computed from, up to where another state needs its bits.
        var keptValues = kept.SelectMany(Dependence.Sources).Concat(trunk).ToHashSet();
        var covered = Traversal.OperandsFirst(waived, node =>
            keptValues.Contains(node) ? [] : Dependence.Operands(node)
        );
        cheap = covered.Except(keptValues).ToHashSet();
        carried = [.. Dependence.InStep(slow.Select(state => graph.States[state].Next)).Except(cheap)];
        foreach (var node in graph.Nodes)
        {
            if (
                node.Reads.Any(fromWaived.Contains)
                || (node.Kind == NodeKind.State && observer.IsAllowedToDrift(graph.States[node.Index].Quantity))
            )
            {
                fromWaived.Add(node);
            }
        }

        var results = kept.Concat(graph.Roots.Where(root => !IsCheap(root)));
        precise = [.. Traversal.OperandsFirst(results, node => cheap.Contains(node) ? [] : node.Reads).Except(cheap)];
    }

    /// <summary>Their places among the graph's states.</summary>
    public IReadOnlySet<int> All => slow;

    /// <summary>The next values of the states that may not drift, slow or not.</summary>
    public IReadOnlyList<Node> Kept => kept;

    public StateLinks Links { get; }

    public TimeConstant? TimeConstantOf(int state) => timeConstants.GetValueOrDefault(state);

    /// <summary>Whether a sum keeps what it rounds off, and adds it in the next step.</summary>
    public bool Carries(Node sum) => sum is { Kind: NodeKind.Sum, IsWhole: false } && carried.Contains(sum);

    /// <summary>Whether a value gets every bit that fits. Only a waiver lets sensitivity save some.</summary>
    public bool IsPrecise(Node node) => precise.Contains(node);

    /// <summary>Whether a value is computed from a state that may drift, or only for the sake of one.</summary>
    public bool IsCheap(Node node) => cheap.Contains(node) || fromWaived.Contains(node);

    /// <summary>
    /// Whether a slow state passes through a value on its way to the next step. In x = Max(x + Ts u, 0), the trunk is
    /// x, the sum and the maximum. Such a value must reach its users with every bit that it has.
    /// </summary>
    public bool IsOnTrunk(Node node) => trunk.Contains(node);

    /// <summary>The state that a value on a trunk goes into with no further arithmetic, if there is one.</summary>
    public int? StoredIn(Node node) => storedIn.TryGetValue(node, out var state) ? state : null;

    private static IEnumerable<Node> LinearOperands(Node node) =>
        Dependence.Alternatives(node).Concat(node.Terms.Where(term => term.B is null).Select(term => term.A));

    private void AddTrunk(int state)
    {
        var next = graph.States[state].Next;
        var own = new HashSet<Node>();
        foreach (var node in Traversal.OperandsFirst([next], LinearOperands))
        {
            if (
                node.Kind == NodeKind.State
                    ? Links.ShareLoop(state, node.Index)
                    : LinearOperands(node).Any(own.Contains)
            )
            {
                own.Add(node);
            }
        }

        foreach (var node in Dependence.Sources(next).Where(node => own.Contains(node) || Links.Reads(node, state)))
        {
            own.Add(node);
            storedIn.TryAdd(node, state);
        }

        var factors = own.SelectMany(sum => sum.Terms).SelectMany(term => term.Operands);
        trunk.UnionWith([
            .. own,
            .. factors.Where(node => node.Kind == NodeKind.State && Links.ShareLoop(state, node.Index)),
        ]);
    }
}
