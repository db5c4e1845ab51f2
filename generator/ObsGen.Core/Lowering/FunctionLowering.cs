using ObsGen.Core.Graph;
using ObsGen.Core.Integer;

namespace ObsGen.Core.Lowering;

/// <summary>One pass over a graph that writes its integer statements.</summary>
internal sealed class FunctionLowering
{
    private const int MostPasses = 4;

    private readonly Observer observer;
    private readonly StepGraph graph;
    private readonly IReadOnlyList<Field> states;
    private readonly Formats formats;
    private readonly CodeBuilder code;
    private readonly Dictionary<Node, int> uses;
    private readonly Dictionary<Node, int> preferredQ = [];
    private readonly Dictionary<Node, string> resultNames = [];
    private readonly Dictionary<Node, int> roundedAt = [];
    private readonly ILookup<Node, Node> trigonometry;

    private FunctionLowering(Observer observer, StepGraph graph, IReadOnlyList<Field> states, Formats formats, HashSet<Node> normalised)
    {
        (this.observer, this.graph, this.states, this.formats) = (observer, graph, states, formats);
        code = new CodeBuilder(formats, Read, normalised);
        uses = graph.Nodes.SelectMany(node => node.Reads).Concat(graph.Roots).CountBy(node => node).ToDictionary();
        trigonometry = graph.Nodes.Where(node => node.Kind is NodeKind.Sin or NodeKind.Cos).ToLookup(node => node.Operands[0]);
        foreach (var (field, (_, next)) in states.Zip(graph.States))
        {
            Destine(next, field.Q, $"{field.Name.TrimEnd('_')}_next");
        }

        foreach (var (port, value) in graph.Outputs)
        {
            Destine(value, Field.PortQ, $"out_{port.Quantity.Name}");
        }
    }

    /// <summary>
    /// A value's users decide whether it is normalised. Each pass applies what the one before learnt where the value is
    /// defined, which saves a variable and often a shift.
    /// </summary>
    public static (IReadOnlyList<Statement> Body, IReadOnlyDictionary<Node, int> RoundedAt) Run(
        Observer observer, StepGraph graph, IReadOnlyList<Field> states, Formats formats, bool withHeadings)
    {
        var normalised = new HashSet<Node>();
        for (var pass = 1; ; pass++)
        {
            var (known, lowering) = (normalised.Count, new FunctionLowering(observer, graph, states, formats, normalised));
            lowering.WriteBody(withHeadings);
            if (normalised.Count == known || pass == MostPasses)
            {
                return (DeadCode.Remove(lowering.code.Statements), lowering.roundedAt);
            }
        }
    }

    private static bool IsLeaf(Node node) => node.Kind is NodeKind.Constant or NodeKind.Input or NodeKind.State;

    /// <summary>Tells a result, and the values that it is merely chosen from, what they will be stored as.</summary>
    private void Destine(Node result, int q, string name)
    {
        static IEnumerable<Node> Candidates(Node node) => node.Kind switch
        {
            NodeKind.Choice => node.Operands.Skip(1),
            NodeKind.Limit or NodeKind.Min or NodeKind.Max => node.Operands,
            _ => [],
        };

        foreach (var node in Traversal.OperandsFirst([result], Candidates))
        {
            preferredQ.TryAdd(node, q);
            resultNames.TryAdd(node, name);
        }
    }

    private (string? Label, Fixed Value) Read(Node leaf)
    {
        if (leaf.Kind == NodeKind.Constant)
        {
            return (null, leaf.IsAngle ? Fixed.Angle(leaf.Constant) : Fixed.Of(leaf.Constant));
        }

        if (leaf.Kind == NodeKind.State)
        {
            return (states[leaf.Index].Name, new(IntExpr.State(leaf.Index, states[leaf.Index]), states[leaf.Index].Q));
        }

        var port = Formats.PortField(graph.Inputs[leaf.Index], isInput: true);
        return ($"in_{port.Name}", new(IntExpr.Saturate(IntExpr.Input(leaf.Index), 1 + PowerOfTwo.CeilingExponent(-(double)port.Min)), port.Q));
    }

    private void WriteBody(bool withHeadings)
    {
        var stages = new Queue<(long After, string Title)>(withHeadings ? observer.Stages : []);
        var stores = graph.Roots.Index().ToLookup(root => root.Item, root => root.Index);
        var stateLeaves = graph.Nodes.Where(node => node.Kind == NodeKind.State).ToDictionary(node => node.Index);
        foreach (var node in graph.Body.Nodes.Where(node => !IsLeaf(node)))
        {
            while (stages.TryPeek(out var stage) && node.Position > stage.After)
            {
                code.Add(new Heading(stages.Dequeue().Title));
            }

            // Each result is stored as soon as it exists, which frees its register.
            Write(node);
            foreach (var result in node.Kind == NodeKind.Branch ? graph.Branches[node].Choices : [node])
            {
                stores[result].ToList().ForEach(root => Store(root, result, stateLeaves));
            }
        }

        foreach (var (root, leaf) in graph.Roots.Index().Where(root => IsLeaf(root.Item)))
        {
            Store(root, leaf, stateLeaves);
        }
    }

    private void Store(int root, Node result, Dictionary<int, Node> stateLeaves)
    {
        if (root >= graph.States.Count)
        {
            var (value, port) = (code[result], root - graph.States.Count);
            code.Add(port == graph.Outputs.Count ? new SetTooSlow(value.Counts) : new StoreOutput(port, result.IsAngle ? value.Counts : value.To(Field.PortQ).Counts));
        }
        else if (result.Kind != NodeKind.State || result.Index != root)
        {
            var stored = Stored(code[result], states[root]);

            // Later statements may need the old value.
            _ = stateLeaves.TryGetValue(root, out var old) ? code[old] : null;
            code.Add(new StoreState(root, stored));
        }
    }

    private static IntExpr Stored(Fixed value, Field field) => field.IsAngle ? value.Counts : IntExpr.Limit(
        value.To(field.Q, field.Q == 0 && field.Min == 0 ? 32 : Fixed.NormalBits).Counts,
        IntExpr.Constant(field.Min, field.ToSi(field.Min)),
        IntExpr.Constant(field.Max, field.ToSi(field.Max)));

    private void Write(Node node)
    {
        switch (node.Kind)
        {
            case NodeKind.Branch:
                new BranchLowering(node, graph.Branches[node], formats, code, WriteArm, LabelOf).Write();
                break;
            case NodeKind.Sin or NodeKind.Cos:
                WriteSinCos(node);
                break;
            case NodeKind.Sum:
                var sum = new SumLowering(node, formats, code);
                var total = sum.Lower(code.WillNormalise(node) ? formats.RoomyQ(node) : preferredQ.TryGetValue(node, out var q) ? q : null);
                Define(node, total, isRounded: !sum.IsExact);
                break;
            default:
                Define(node, new OperationLowering(formats, code).Lower(node), node.Kind is NodeKind.Reciprocal or NodeKind.InverseSqrt or NodeKind.Sqrt);
                break;
        }
    }

    private void WriteArm(Block arm)
    {
        foreach (var node in arm.Nodes.Where(node => !IsLeaf(node)))
        {
            Write(node);
        }
    }

    private void Define(Node node, Fixed value, bool isRounded)
    {
        var isShort = node.IsCondition || value.Counts.Tree.Count() <= 3;
        code.Define(node, value, node.IsCondition ? null : LabelOf(node), mayInline: uses[node] == 1 && isShort);
        if (isRounded)
        {
            roundedAt[node] = value.Q;
        }
    }

    private string? LabelOf(Node node) => node.Label ?? resultNames.GetValueOrDefault(node);

    private void WriteSinCos(Node node)
    {
        if (code.Has(node))
        {
            return;
        }

        var angle = code[node.Operands[0]].Counts;
        string? Label(NodeKind kind, string prefix) => trigonometry[node.Operands[0]].FirstOrDefault(other => other.Kind == kind)?.Label
            ?? (angle.Variable?.Label is { } name ? $"{prefix}_{name}" : $"{prefix}_angle");
        var (sin, cos) = (new Variable(Label(NodeKind.Sin, "sin"), 30, isAngle: false), new Variable(Label(NodeKind.Cos, "cos"), 30, isAngle: false));
        code.Add(new SinCos(sin, cos, angle));
        foreach (var function in trigonometry[node.Operands[0]])
        {
            var variable = function.Kind == NodeKind.Sin ? sin : cos;
            code.Define(function, new(IntExpr.Read(variable, -IntExpr.SineLimit, IntExpr.SineLimit), variable.Q), variable.Label);
        }
    }
}
