namespace ObsGen.Modeling;

/// <summary>How a quantity's values are bounded.</summary>
public enum Bound
{
    /// <summary>
    /// It normally stays within its limit, either way. Its format holds at least twice that, then saturates.
    /// </summary>
    Limit,

    /// <summary>It is held between its minimum and maximum.</summary>
    Range,

    /// <summary>It is an angle and wraps.</summary>
    Angle,

    /// <summary>Calibration finds its range.</summary>
    Calibrated,

    /// <summary>It is a whole number from its minimum to its maximum.</summary>
    Counter,
}

/// <summary>A declared state, input, measurement or output: its name, unit and range.</summary>
public sealed class Quantity
{
    private Quantity(string name, Unit unit, Bound bound, double min, double max, double initial, Expr? symbol)
    {
        Name = Names.Checked(name);
        Unit = unit;
        Bound = bound;
        Min = min;
        Max = max;
        Initial = initial;
        Symbol = symbol ?? (bound == Bound.Counter ? Expr.WholeSymbol(name, min, max) : Expr.Symbol(name));
        var usable = bound == Bound.Calibrated || (double.IsFinite(max - min) && min < max);
        var startsInside = bound == Bound.Limit ? Math.Abs(initial) <= 2 * max : initial >= min && initial <= max;
        if (!usable || !startsInside || !double.IsFinite(initial))
        {
            throw SpecErrors.BadLimit(name);
        }
    }

    /// <summary>The name, which is also its name in C.</summary>
    public string Name { get; }

    /// <summary>The unit.</summary>
    public Unit Unit { get; }

    /// <summary>What the minimum and maximum mean.</summary>
    public Bound Bound { get; }

    /// <summary>The smallest value.</summary>
    public double Min { get; }

    /// <summary>The largest value.</summary>
    public double Max { get; }

    /// <summary>The largest magnitude.</summary>
    public double Limit => Math.Max(-Min, Max);

    /// <summary>A state's value after initialisation.</summary>
    public double Initial { get; }

    /// <summary>The symbol that stands for it in expressions.</summary>
    public Expr Symbol { get; }

    /// <summary>Whether it wraps.</summary>
    public bool IsAngle => Bound == Bound.Angle;

    /// <summary>
    /// Whether it is held between its bounds as a normal part of the algorithm, which sets no status bit.
    /// </summary>
    public bool IsClamped { get; private init; }

    /// <summary>Whether it takes only whole values.</summary>
    internal bool IsWhole => Symbol.IsWhole;

    /// <summary>What each value of a whole output means, from 0. Empty if they have no names.</summary>
    internal IReadOnlyList<string> ValueNames { get; set; } = [];

    internal SourceLocation? Location { get; private init; } = SourceLocation.OfCaller();

    /// <summary>The middle of its range.</summary>
    internal double Centre => (Min + Max) / 2;

    /// <summary>Half the width of its range.</summary>
    internal double HalfWidth => (Max - Min) / 2;

    /// <summary>Whether its port enforces its bounds. That of a bounded state's sensor does not.</summary>
    internal bool IsBoundedInput { get; private init; }

    /// <summary>The other half of its vector, if the spec declared one.</summary>
    internal Quantity? OtherHalf { get; private set; }

    /// <summary>A state's new value as it is stored: within its range, if it has one.</summary>
    public Expr Held(Expr value) =>
        this switch
        {
            _ when value == Symbol => value,
            { IsClamped: true } => IsPlainlyInRange(value) ? value : Expr.Clamp(value, Min, Max),
            { Bound: Bound.Range } => Expr.Limit(value, Min, Max),
            { Bound: Bound.Counter } => Expr.Limit(Expr.Round(value), Min, Max),
            _ => value,
        };

    internal static Quantity BoundedInput(string name, Unit unit, double min, double max) =>
        new(name, unit, Bound.Range, min, max, initial: min, null) { IsBoundedInput = true };

    internal static Quantity WholePort(string name, int min, int max) =>
        new(
            name,
            Unit.One,
            Bound.Range,
            WholeBound(name, min),
            WholeBound(name, max),
            initial: min,
            Expr.WholeSymbol(name, min, max)
        )
        {
            IsBoundedInput = true,
        };

    internal static Quantity WholeState(string name, int min, int max, int initial) =>
        new(name, Unit.One, Bound.Counter, WholeBound(name, min), WholeBound(name, max), initial, null);

    internal static Quantity Clamped(string name, Unit unit, double min, double max, double initial) =>
        new(name, unit, Bound.Range, min, max, initial, null) { IsClamped = true };

    internal static Quantity Limited(string name, Unit unit, double limit, double initial = 0) =>
        new(name, unit, Bound.Limit, -limit, limit, initial, null);

    internal static Quantity Ranged(
        string name,
        Unit unit,
        double min,
        double max,
        double initial,
        Expr? symbol = null
    ) => new(name, unit, Bound.Range, min, max, initial, symbol);

    internal static Quantity Angle(string name, double initial = 0) =>
        new(name, Unit.Radian, Bound.Angle, -Math.PI, Math.PI, PortableMath.Wrap(initial), null);

    internal static Quantity Calibrated(string name, Unit unit, double initial) =>
        new(name, unit, Bound.Calibrated, double.NegativeInfinity, double.PositiveInfinity, initial, null);

    internal static Quantity Counter(string name, int max) => new(name, Unit.One, Bound.Counter, 0, max, 0, null);

    internal void PairWith(Quantity other)
    {
        if (OtherHalf is null && other.OtherHalf is null && other != this)
        {
            OtherHalf = other;
            other.OtherHalf = this;
        }
    }

    /// <summary>One value minus another; for an angle, the short way round.</summary>
    internal double Difference(double a, double b) => IsAngle ? PortableMath.Wrap(a - b) : a - b;

    /// <summary>The same declaration with a symbol of its own.</summary>
    internal Quantity Copy() =>
        new(Name, Unit, Bound, Min, Max, Initial, IsWhole ? Expr.WholeSymbol(Name, Min, Max) : null)
        {
            Location = Location ?? SourceLocation.OfCaller(),
            IsBoundedInput = IsBoundedInput,
            IsClamped = IsClamped,
        };

    // A state that blocks clamp as they assign it needs no clamp after them, so the steps that skip them pay nothing.
    private bool IsPlainlyInRange(Expr value)
    {
        bool IsInRange(Expr bound) => bound.Constant >= Min && bound.Constant <= Max;

        var seen = new HashSet<Expr> { Symbol };
        var pending = new Stack<Expr>([value]);
        while (pending.TryPop(out var next))
        {
            if (!seen.Add(next) || IsInRange(next))
            {
                continue;
            }

            if (next is { Op: Op.Select, Operands: [_, var ifTrue, var ifFalse] })
            {
                pending.Push(ifTrue);
                pending.Push(ifFalse);
            }
            else if (
                next is not { Op: Op.Min, Operands: [{ Op: Op.Max, Operands: [_, var low] }, var high] }
                || !IsInRange(low)
                || !IsInRange(high)
            )
            {
                return false;
            }
        }

        return true;
    }

    // The difference of any two must still fit in 32 bits.
    private static int WholeBound(string name, int bound) =>
        bound is >= -(1 << 30) and < 1 << 30
            ? bound
            : throw SpecErrors.Misuse(
                $"`{name}` must stay from -2^30 to 2^30 - 1. Pass only the lower bits of a longer count."
            );
}
