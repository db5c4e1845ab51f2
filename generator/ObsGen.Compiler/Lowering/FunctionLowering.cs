using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <param name="Remainders">The fields that the body adds to the state.</param>
/// <param name="Values">Each value that has a fixed format.</param>
/// <param name="Prejudged">The comparisons whose outcome a calibrated range would have decided.</param>
internal sealed record LoweredFunction(
    IReadOnlyList<Statement> Body,
    IReadOnlyList<Field> Remainders,
    IReadOnlyDictionary<Node, Fixed> Values,
    IReadOnlySet<Node> Prejudged
);

/// <summary>One pass over a graph that writes its integer statements.</summary>
internal sealed class FunctionLowering
{
    private const int MostPasses = 6;

    private readonly StepGraph graph;
    private readonly Formats formats;
    private readonly Destinations destinations;
    private readonly CodeBuilder code;
    private readonly ILookup<object?, Stage> stagesOfBlock;
    private readonly ILookup<Node, Node> trigonometry;

    private FunctionLowering(
        StepGraph graph,
        Formats formats,
        Destinations destinations,
        CodeBuilder code,
        IReadOnlyList<Stage> stages
    )
    {
        this.graph = graph;
        this.formats = formats;
        this.destinations = destinations;
        this.code = code;

        // A When that always runs has left no branch, so its stages stand outside.
        var blocks = graph.Branches.Keys.Select(branch => branch.Block).ToHashSet();
        stagesOfBlock = stages.ToLookup(stage => blocks.Contains(stage.Block) ? stage.Block : null);
        trigonometry = graph
            .Nodes.Where(node => node.Kind is NodeKind.Sin or NodeKind.Cos)
            .ToLookup(node => node.Operands[0]);
    }

    /// <summary>Lowers a graph again and again, until a pass has nothing to teach the next.</summary>
    public static LoweredFunction Run(
        StepGraph graph,
        IReadOnlyList<Field> states,
        Formats formats,
        IReadOnlyList<Stage> stages
    )
    {
        var destinations = new Destinations(graph, states, formats);
        var lessons = new Lessons();
        for (var pass = 1; ; pass++)
        {
            var known = lessons.Count;
            var code = new CodeBuilder(graph, states, formats, destinations, lessons);
            var lowering = new FunctionLowering(graph, formats, destinations, code, stages);
            lowering.WriteBody();

            // Twins may differ only because one has yet to be normalised.
            if (lessons.Count == known)
            {
                code.LearnFromTwins();
            }

            if (lessons.Count == known || pass == MostPasses)
            {
                var body = DeadCode.Remove(StatusPlacement.Apply(code.Statements));
                return new LoweredFunction(body, code.Remainders, code.Defined, code.Prejudged);
            }
        }
    }

    private static bool IsLeaf(Node node) => node.Kind is NodeKind.Constant or NodeKind.Input or NodeKind.State;

    /// <summary>A value that a later stage wrote first but an earlier one needs belongs to the earlier one.</summary>
    private static long[] EffectivePositions(Node[] nodes)
    {
        var positions = new long[nodes.Length];
        var earliest = long.MaxValue;
        for (var index = nodes.Length - 1; index >= 0; index--)
        {
            earliest = Math.Min(earliest, nodes[index].Position);
            positions[index] = earliest;
        }

        return positions;
    }

    /// <summary>The nodes of a block that need a statement. Each stage's heading is written before its first.</summary>
    private IEnumerable<Node> UnderHeadings(Block block, IEnumerable<Stage> stages)
    {
        var pending = new Queue<Stage>(stages);
        Node[] nodes = [.. block.Nodes.Where(node => !IsLeaf(node))];
        foreach (var (node, position) in nodes.Zip(EffectivePositions(nodes)))
        {
            while (pending.TryPeek(out var stage) && position > stage.After)
            {
                code.Add(new Heading(pending.Dequeue().Title));
            }

            yield return node;
        }
    }

    private void WriteBody()
    {
        var roots = graph.Roots.Index().ToLookup(root => root.Item, root => root.Index);
        foreach (var node in UnderHeadings(graph.Body, stagesOfBlock[null]))
        {
            // Each result is stored as soon as it exists, which frees its register.
            Write(node);
            var values = node.Kind == NodeKind.Branch ? graph.Branches[node].Choices : [node];
            foreach (var value in values)
            {
                Store(value, roots[value]);
            }
        }

        foreach (var leaf in roots.Where(group => IsLeaf(group.Key)))
        {
            Store(leaf.Key, leaf);
        }
    }

    /// <param name="roots">The places of the value in <see cref="StepGraph.Roots"/>.</param>
    private void Store(Node value, IEnumerable<int> roots)
    {
        var home = IsLeaf(value) ? null : destinations.HomeOf(value);
        if (home is { } own)
        {
            // A variable that already has the field's format reads better than the field.
            var isAsStored =
                code[value].Counts.Op == IntOp.Variable && code.AsStored(code[value], own) == code[value].Counts;
            StoreState(own, value);
            if (!isAsStored)
            {
                code.MoveInto(value, own);
            }
        }

        foreach (var root in roots.Where(root => root != home))
        {
            var port = root - graph.States.Count;
            var flag = port - graph.Outputs.Count;
            if (port < 0)
            {
                StoreState(root, value);
            }
            else if (flag < 0)
            {
                code.Add(
                    new StoreOutput(
                        port,
                        (value.IsAngle ? code[value] : code[value].To(graph.Outputs[port].Port.Q)).Counts
                    )
                );
            }
            else
            {
                code.Add(new SetStatus(graph.Flags[flag].Bit, code[value].Counts));
            }
        }
    }

    private void StoreState(int state, Node value)
    {
        var stored = code.AsStored(code[value], state);
        if (stored.Op != IntOp.State || stored.N != state)
        {
            code.BeforeOverwriting(state);
            code.Add(new StoreState(state, stored));
        }
    }

    private void Write(Node node)
    {
        switch (node.Kind)
        {
            case NodeKind.Branch:
                new BranchLowering(node, graph.Branches[node], formats, destinations, code, arm =>
                    WriteArm(node, arm)
                ).Write();
                break;
            case NodeKind.Sin or NodeKind.Cos:
                WriteSinCos(node);
                break;
            case var _ when formats.Floats(node):
                code.Define(node, new FloatingLowering(node, formats, code).Lower());
                break;
            case NodeKind.Sum when formats.Carries(node):
                Define(
                    node,
                    new CarriedSum(node, destinations.StoredQ(node), formats, code).Lower(destinations.NameOf(node))
                );
                break;
            case NodeKind.Sum:
                Define(
                    node,
                    new SumLowering(node, formats, code).Lower(destinations.StoredQ(node), code.WillNormalise(node))
                );
                break;
            default:
                Define(node, new OperationLowering(formats, code).Lower(node));
                break;
        }
    }

    private void WriteArm(Node branch, Block arm)
    {
        foreach (var node in UnderHeadings(arm, branch.IsBlock ? stagesOfBlock[branch.Block] : []))
        {
            Write(node);
        }
    }

    private void Define(Node node, Fixed value) =>
        code.Define(node, value, destinations.NameOf(node), destinations.IsInline(node, value.Counts));

    private void WriteSinCos(Node node)
    {
        if (code.Has(node))
        {
            return;
        }

        var angle = code[node.Operands[0]].Counts;
        Variable Result(NodeKind kind, string function)
        {
            var used = trigonometry[node.Operands[0]].FirstOrDefault(other => other.Kind == kind);
            var angleName = destinations.Names.GetValueOrDefault(node.Operands[0], "angle");
            return new(used is null ? $"unused_{function}_{angleName}" : destinations.NameOf(used), 30, isAngle: false);
        }

        var (sin, cos) = (Result(NodeKind.Sin, "sin"), Result(NodeKind.Cos, "cos"));
        var isShort = trigonometry[node.Operands[0]]
            .All(function => formats.LeewayOf(function)?.AllowsError(function, IntExpr.ShortError) == true);
        code.Add(new SinCos(sin, cos, angle) { IsShort = isShort });
        foreach (var function in trigonometry[node.Operands[0]])
        {
            var variable = function.Kind == NodeKind.Sin ? sin : cos;
            code.Define(
                function,
                new(IntExpr.Read(variable, -IntExpr.SineLimit, IntExpr.SineLimit), variable.Q),
                variable.Label
            );
        }
    }
}
