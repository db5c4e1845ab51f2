using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Promise;

/// <summary>A spec in three forms that grow together: an observer, plain C# steps, and words.</summary>
internal sealed class Design(CodeOptions? code = null)
{
    /// <summary>One count of a port, as a share of its limit.</summary>
    public const double Count = 1.0 / (1 << 24);

    private const double InputBlur = 3 * Count;
    private const double BlurOfRange = 1.0 / (1 << 25);

    // The widest ranges that docs/fixed-point.md gives a state, as multiples of its limit or peak.
    private const double DeclaredRange = 4;
    private const double CalibratedRange = 16;

    private readonly List<string> lines = [];

    public Observer Observer { get; } = new("design", "", TestMotors.Horvath with { Code = code ?? new() });

    public List<Term> Terms { get; } = [];

    public List<Term> Inputs { get; } = [];

    public List<Cell> Cells { get; } = [];

    public List<Term> Outputs { get; } = [];

    public List<Action<PlainEvaluation>> PlainSteps { get; } = [];

    /// <summary>The steps that a run needs to show what the design does.</summary>
    public int Duration { get; private set; } = 2000;

    public Term Input(double limit)
    {
        var name = NextName("u");
        var input = Add(name, Observer.Input(name, Unit.One, limit), limit, InputBlur * limit);
        Inputs.Add(input);
        lines.Add($"{name} = Input(limit {limit:G6})");
        return input;
    }

    public Cell State(double limit, double initial = 0)
    {
        var name = NextName("x");
        lines.Add($"{name} = State(limit {limit:G6}, initial {initial:G6})");
        return AddCell(name, Observer.State(name, Unit.One, limit, initial), limit, DeclaredRange, initial);
    }

    public Cell CalibratedState(double peak)
    {
        var name = NextName("x");
        lines.Add($"{name} = CalibratedState()");
        return AddCell(name, Observer.CalibratedState(name, Unit.One), peak, CalibratedRange, initial: 0);
    }

    public Cell Counter(int max)
    {
        var name = NextName("n");
        lines.Add($"{name} = Counter({max})");

        // A whole number is read exactly.
        return AddCell(name, Observer.Counter(name, max), max, range: 0, initial: 0);
    }

    public Term Computed(string words, double limit, Expr expr, Func<PlainEvaluation, double> plain)
    {
        var term = Add(NextName("v"), expr, limit, blur: 0);
        Step($"{term} = {words}", now => now.Set(term, plain(now)));
        return term;
    }

    /// <summary>Adds the plain form of assignments that the caller makes on the observer.</summary>
    public void Step(string words, Action<PlainEvaluation> plain)
    {
        lines.Add(words);
        PlainSteps.Add(plain);
    }

    public void Output(Term term)
    {
        Observer.Output($"y_{term}", Unit.One, term.Limit, term.Expr);
        Outputs.Add(term);
        lines.Add($"Output({term}, limit {term.Limit:G6})");
    }

    public void RunForAtLeast(double steps) => Duration = Math.Max(Duration, (int)steps);

    public override string ToString() => string.Join('\n', lines.Select(line => $"    {line}"));

    private string NextName(string prefix) => $"{prefix}{Terms.Count}";

    private Term Add(string name, Expr expr, double limit, double blur)
    {
        Terms.Add(new Term(name, Terms.Count, expr, limit, blur));
        return Terms[^1];
    }

    private Cell AddCell(string name, State state, double limit, double range, double initial)
    {
        Cells.Add(new Cell(state, Add(name, state.Previous, limit, BlurOfRange * range * limit), initial));
        return Cells[^1];
    }
}
