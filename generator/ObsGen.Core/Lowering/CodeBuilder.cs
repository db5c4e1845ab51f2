using ObsGen.Core.Graph;
using ObsGen.Core.Integer;

namespace ObsGen.Core.Lowering;

/// <summary>The statements written so far, and the integer that holds each node at this point of them.</summary>
/// <param name="read">Reads a constant, an input or a state, which happens where it is first needed.</param>
/// <param name="normalisedAtOnce">Nodes that an earlier pass had to normalise. It gains those that this pass does.</param>
internal sealed class CodeBuilder(Formats formats, Func<Node, (string? Label, Fixed Value)> read, HashSet<Node> normalisedAtOnce)
{
    private Scope scope = new(null);

    public IReadOnlyList<Statement> Statements => scope.Statements;

    public Fixed this[Node node]
    {
        get
        {
            if (scope.Find(node) is { } known)
            {
                return known;
            }

            var (label, value) = read(node);
            return node.Kind == NodeKind.Constant ? value : Define(node, value, label);
        }
    }

    public void Add(Statement statement) => scope.Statements.Add(statement);

    public bool Has(Node node) => scope.Find(node) is not null;

    public bool WillNormalise(Node node) => normalisedAtOnce.Contains(node);

    /// <summary>Gives a node its value, in a variable unless it is simple enough to stand in its only user's expression.</summary>
    public Fixed Define(Node node, Fixed value, string? label, bool mayInline = false)
    {
        scope.Defined.Add(node);
        value = WillNormalise(node) ? Normalised(node, value) : value;
        return scope.Values[node] = mayInline && label is null && !value.Counts.Reports ? value : Bind(value, label, node.IsAngle);
    }

    /// <summary>Within the current arm, the node is known to lie between two counts.</summary>
    public void Narrow(Node node, long min, long max)
    {
        if (this[node] is { Counts: { Variable: { } variable } counts } value)
        {
            scope.Values[node] = value with { Counts = IntExpr.Read(variable, Math.Max(min, counts.Min), Math.Min(max, counts.Max)) };
        }
    }

    /// <summary>How many bits a product would gain if the node were normalised.</summary>
    public int Gain(Node node) => NormalQ(node, this[node]) - this[node].Q;

    /// <summary>Shifts the node's range up to fill 31 bits, saturating at the calibrated range where the proved one is much wider.</summary>
    public Fixed Normalise(Node node)
    {
        var (value, normalised) = (this[node], Normalised(node, this[node]));

        // An angle's other users need all its 32 bits.
        if (node.IsAngle || normalised.Q == value.Q)
        {
            return normalised;
        }

        if (scope.Defined.Contains(node))
        {
            normalisedAtOnce.Add(node);
        }

        return scope.Values[node] = Bind(normalised, value.Counts.Variable?.Label, isAngle: false);
    }

    public Fixed Bind(Fixed value, string? label, bool isAngle)
    {
        if (value.Counts.Op is IntOp.Variable or IntOp.Constant)
        {
            return value;
        }

        var variable = new Variable(label, value.Q, isAngle);
        Add(new Define(variable, value.Counts));
        return value with { Counts = IntExpr.Read(variable, value.Counts.Min, value.Counts.Max) };
    }

    /// <summary>Writes one arm of a branch. What it defines is forgotten afterwards.</summary>
    public (List<Statement> Statements, T Result) Arm<T>(Func<T> write)
    {
        var outer = scope;
        var inner = scope = new Scope(outer);
        var result = write();
        scope = outer;
        return (inner.Statements, result);
    }

    private Fixed Normalised(Node node, Fixed value) => value.To(NormalQ(node, value), Fixed.NormalBits);

    // A saturation is not worth one bit.
    private int NormalQ(Node node, Fixed value) => value.FinestQ(Fixed.NormalBits) switch
    {
        Fixed.AnyQ => value.Q,
        var proved => formats.RoomyQ(node) is { } roomy && roomy > proved + 1 ? roomy : proved,
    };

    private sealed class Scope(Scope? outer)
    {
        public List<Statement> Statements { get; } = [];

        public Dictionary<Node, Fixed> Values { get; } = [];

        public HashSet<Node> Defined { get; } = [];

        public Fixed? Find(Node node) => Values.GetValueOrDefault(node) ?? outer?.Find(node);
    }
}
