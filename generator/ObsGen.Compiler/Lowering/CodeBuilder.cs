using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

/// <summary>The statements written so far, and the integer that holds each node at this point of them.</summary>
internal sealed partial class CodeBuilder
{
    private readonly StepGraph graph;
    private readonly IReadOnlyList<Field> states;
    private readonly Formats formats;
    private readonly Destinations destinations;
    private readonly Lessons lessons;
    private readonly Scope top = new(null);
    private readonly List<Field> remainders = [];

    // For each state, the nodes whose values read its field, and so must be saved before it is overwritten.
    private readonly List<Node>[] readers;
    private Scope scope;

    /// <param name="lessons">Those of earlier passes. It gains those of this one.</param>
    public CodeBuilder(
        StepGraph graph,
        IReadOnlyList<Field> states,
        Formats formats,
        Destinations destinations,
        Lessons lessons
    )
    {
        this.graph = graph;
        this.states = states;
        this.formats = formats;
        this.destinations = destinations;
        this.lessons = lessons;
        scope = top;
        readers = [.. states.Select(_ => new List<Node>())];
        foreach (var leaf in graph.Nodes.Where(node => node.Kind == NodeKind.State))
        {
            MoveInto(leaf, leaf.Index);
        }
    }

    public IReadOnlyList<Statement> Statements => top.Statements;

    /// <summary>The fields that the statements add to the state, after the spec's own.</summary>
    public IReadOnlyList<Field> Remainders => remainders;

    /// <summary>Each computed value as it was written, with its format and its proved bounds.</summary>
    public Dictionary<Node, Fixed> Defined { get; } = [];

    /// <summary>The comparisons whose outcome a calibrated range would have decided.</summary>
    public HashSet<Node> Prejudged { get; } = [];

    /// <summary>The node's value. An input is read, and clipped, where it is first needed.</summary>
    public Fixed this[Node node] =>
        scope.Find(node)
        ?? node.Kind switch
        {
            NodeKind.Constant => node.IsAngle ? Fixed.Angle(node.Constant) : Fixed.Of(node.Constant),
            _ when formats.Floats(node) => FixedOf(node, FloatingOf(node)),
            _ => ReadInput(node, Formats.PortField(graph.Inputs[node.Index], isInput: true)),
        };

    public void Add(Statement statement) => scope.Statements.Add(statement);

    public string NameOf(Node node) => destinations.NameOf(node);

    public bool Has(Node node) => scope.Find(node) is not null;

    public bool WillNormalise(Node node) => lessons.Normalised.Contains(node);

    /// <summary>Gives a node its value: in a variable, or inline to stand in its only user's expression.</summary>
    public Fixed Define(Node node, Fixed value, string label, bool inline = false)
    {
        scope.Defined.Add(node);
        var final = WillNormalise(node) ? Normalised(node, value) : value;
        final = lessons.Tightened.Contains(node) ? Tightened(node, final) : final;
        if (lessons.TwinQ.TryGetValue(node, out var twinQ) && twinQ < final.Q)
        {
            final = final.To(twinQ);
        }

        if (formats.IsOnTrunk(node))
        {
            final = value;
        }

        Defined[node] = final;
        return Set(node, inline && final.Q == value.Q ? value : Bind(final, label, node.IsAngle));
    }

    /// <summary>
    /// The halves of a vector need the same precision, so the coarser format of the two will do for both.
    /// </summary>
    public void LearnFromTwins()
    {
        foreach (var (node, value) in Defined.Where(entry => entry.Key.Half is not null))
        {
            if (Defined.TryGetValue(formats.TwinOf(node), out var twin) && twin.Q < value.Q)
            {
                lessons.TwinQ[node] = twin.Q;
            }
        }
    }

    /// <summary>From here on, the node is read from a state's field.</summary>
    public void MoveInto(Node node, int state) => Set(node, new(IntExpr.State(state, states[state]), states[state].Q));

    /// <summary>
    /// Copies what is read from a state's field into variables. The copies that nothing needs are dead code.
    /// </summary>
    public void BeforeOverwriting(int state)
    {
        foreach (var node in readers[state].Distinct())
        {
            var value = top.Values[node];
            if (value.Counts.StatesRead.Contains(state))
            {
                var label =
                    value.Counts.Op == IntOp.State && node.Label is null
                        ? $"{states[state].Name.TrimEnd('_')}_before"
                        : NameOf(node);
                top.Values[node] = Bind(value, label, node.IsAngle, always: true);
            }
        }

        readers[state].Clear();
    }

    /// <summary>The value as a state's field holds it.</summary>
    public IntExpr AsStored(Fixed value, int state)
    {
        var field = states[state];
        if (field.IsAngle)
        {
            return value.Counts;
        }

        // The graph has held the value to the state's own bounds. Only rounding can have left it beyond them.
        var counts = value.To(field.Q, Fixed.NormalBits).Counts;
        return IntExpr.Smaller(
            IntExpr.Larger(counts, IntExpr.Counts(field.Min, field.Q)),
            IntExpr.Counts(field.Max, field.Q)
        );
    }

    /// <summary>Within the current arm, the node is known to lie between two counts.</summary>
    public void Narrow(Node node, long min, long max) =>
        Set(node, this[node] with { Counts = this[node].Counts.Within(min, max) });

    /// <summary>
    /// A term's operands, fit to be multiplied on every target. They are normalised until the upper word of their
    /// product has the given format, or can get no finer.
    /// </summary>
    public (Fixed A, Fixed? B) Operands(Term term, int upperWordQ)
    {
        Summand Current() => new(term.Factor, this[term.A], term.B is null ? null : this[term.B]);
        Fixed WithSpareBit(Node node) =>
            this[node].FinestQ(Fixed.NormalBits) < this[node].Q ? Normalise(node) : this[node];

        while (Current() is { IsProduct: true } product && product.CheapQ < upperWordQ)
        {
            var operand = term.Operands.Where(node => Gain(node) > 0).MaxBy(Gain);
            if (operand is null)
            {
                break;
            }

            Normalise(operand);
        }

        if (term.B is null)
        {
            return (this[term.A], null);
        }

        return IntExpr.CanMultiply(this[term.A].Counts, this[term.B].Counts)
            ? (this[term.A], this[term.B])
            : (WithSpareBit(term.A), WithSpareBit(term.B));
    }

    /// <summary>
    /// Adds fractions of a count to a new remainder field, which keeps what is left of a count. Returns the whole
    /// counts.
    /// </summary>
    /// <param name="q">The format of the counts.</param>
    /// <param name="bits">The further fractional bits of the fractions.</param>
    public IntExpr Carry(string name, IEnumerable<SignedPart> fractions, int q, int bits)
    {
        var field = Field.Remainder(name, bits, taken: remainders);
        var index = states.Count + remainders.Count;
        remainders.Add(field);
        var total = SignedPart.Total(
            [new(IsNegative: false, IntExpr.State(index, field)), .. fractions],
            mayWrap: false
        );
        var fine = Bind(new Fixed(total, q + bits), $"{name}_fractions", isAngle: false, always: true).Counts;
        Add(new StoreState(index, IntExpr.LowBits(fine, bits)));
        return IntExpr.Shift(fine, -bits);
    }

    /// <summary>
    /// Shifts the node's range up to fill 31 bits, saturating at the calibrated range where the proved one is much
    /// wider.
    /// </summary>
    public Fixed Normalise(Node node)
    {
        var (value, normalised) = (this[node], Normalised(node, this[node]));

        // The other users of an angle, or of a slow state's trunk, need all its 32 bits.
        var losesBit = normalised.Q < value.Q && formats.IsOnTrunk(node);
        if (node.IsAngle || losesBit || normalised.Q == value.Q)
        {
            return normalised;
        }

        if (scope.Defined.Contains(node) && value.Counts.Op != IntOp.State)
        {
            lessons.Normalised.UnionWith([node, formats.TwinOf(node)]);
        }

        var label = value.Counts.Variable?.Label ?? NameOf(node);
        return Set(node, Bind(normalised, label, isAngle: false));
    }

    public Fixed Bind(Fixed value, string label, bool isAngle, bool always = false)
    {
        if (!always && value.Counts.Op is IntOp.Variable or IntOp.Constant or IntOp.State)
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

    private Fixed ReadInput(Node node, Field port)
    {
        var raw = IntExpr.Input(node.Index);
        var clipped =
            graph.Inputs[node.Index].Quantity.Bound == Bound.Range
                ? IntExpr.Limit(raw, IntExpr.Counts(port.Min, port.Q), IntExpr.Counts(port.Max, port.Q))
                : IntExpr.Saturate(raw, 1 + PowerOfTwo.CeilingExponent(-(double)port.Min));
        return Define(node, new(clipped, port.Q), $"in_{port.Name}");
    }

    /// <summary>How many bits a product would gain if the node were normalised.</summary>
    private int Gain(Node node) =>
        node.IsAngle || node.Kind == NodeKind.Constant ? 0 : NormalQ(node, this[node]) - this[node].Q;

    private Fixed Set(Node node, Fixed value)
    {
        foreach (var state in scope == top ? value.Counts.StatesRead : [])
        {
            readers[state].Add(node);
        }

        return scope.Values[node] = value;
    }

    private Fixed Normalised(Node node, Fixed value) => value.To(NormalQ(node, value), Fixed.NormalBits);

    private int NormalQ(Node node, Fixed value) =>
        value.IsZero ? value.Q : formats.NormalQ(node, value.FinestQ(Fixed.NormalBits));

    private sealed class Scope(Scope? outer)
    {
        public List<Statement> Statements { get; } = [];

        public Dictionary<Node, Fixed> Values { get; } = [];

        public Dictionary<Node, Floating> Floatings { get; } = [];

        public HashSet<Node> Defined { get; } = [];

        public Floating? FindFloating(Node node) => Floatings.GetValueOrDefault(node) ?? outer?.FindFloating(node);

        public Fixed? Find(Node node) => Values.GetValueOrDefault(node) ?? outer?.Find(node);
    }
}
