namespace ObsGen.Compiler.Integer;

/// <summary>
/// A 32-bit member of the input, output or state struct. An angle is <c>uint32_t</c>, held here with the same bits.
/// </summary>
/// <param name="Q">Its fractional bits.</param>
/// <param name="Base">
/// The SI value of 1: a port's per-unit base, one turn for an angle, and 1 for any other state.
/// </param>
/// <param name="Min">The fewest counts that it holds, or that an input passes unclipped.</param>
public sealed record Field(string Name, Unit Unit, bool IsAngle, int Q, double Base, int Min, int Max)
{
    public const int PortQ = 24;
    public const int AngleQ = 32;

    /// <summary>The SI value of one count.</summary>
    public double Lsb { get; } = Math.ScaleB(Base, -Q);

    /// <summary>A state's SI value after initialisation.</summary>
    public double Initial { get; init; }

    /// <summary>Whether a state keeps its value when the code starts afresh by itself.</summary>
    public bool SurvivesRestart { get; init; }

    /// <summary>Whether a state is one that NAME_tune computes and a step only reads.</summary>
    public bool IsCoefficient { get; init; }

    /// <summary>Whether it is a plain whole number.</summary>
    public bool IsWhole { get; private init; }

    public int InitialCounts => Math.Clamp(ToCounts(Initial), Min, Max);

    public static Field Angle(string name) =>
        new(name, Unit.Radian, IsAngle: true, AngleQ, Math.Tau, int.MinValue, int.MaxValue);

    internal static Field Whole(Quantity whole) =>
        new(whole.Name, whole.Unit, IsAngle: false, Q: 0, Base: 1, (int)whole.Min, (int)whole.Max) { IsWhole = true };

    /// <summary>
    /// The fraction of a count that a sum has yet to add. It starts at a half, so that the sum is rounded to nearest.
    /// </summary>
    internal static Field Remainder(string sum, int bits, IReadOnlyList<Field> taken)
    {
        var name = $"obsgen_rest_of_{sum}";
        for (var number = 2; taken.Any(field => field.Name == name); number++)
        {
            name = $"obsgen_rest_{number}_of_{sum}";
        }

        return new(name, Unit.One, IsAngle: false, bits, Base: 1, 0, (1 << bits) - 1) { Initial = 0.5 };
    }

    /// <summary>The nearest count. An angle wraps; anything else stops at the ends of 32 bits.</summary>
    public int ToCounts(double value) =>
        IsAngle
            ? unchecked((int)(long)Math.Round(PortableMath.Wrap(value) / Lsb))
            : (int)Math.Clamp(Math.Round(value / Lsb), int.MinValue, int.MaxValue);

    /// <summary>The SI value; an angle's is in [-pi, pi).</summary>
    public double ToSi(int counts) => counts * Lsb;
}

/// <summary>An observer in 32-bit integers: what the emitter prints and the reference runs.</summary>
public sealed record IntegerProgram
{
    /// <summary>
    /// The last state counts up in each step with an overflow and down in any other. At this count the observer starts
    /// afresh, so that saturation cannot hold it in a state that the real-valued algorithm would never reach. In a
    /// module that drives the motor it goes to 1 and stays: see <see cref="SafeStop"/>.
    /// </summary>
    public const int RestartCount = 256;

    public static Field OverflowCount { get; } =
        new("obsgen_overflows", Unit.One, IsAngle: false, Q: 0, Base: 1, 0, RestartCount - 1);

    public required Observer Observer { get; init; }

    public required IReadOnlyList<Field> Inputs { get; init; }

    public required IReadOnlyList<Field> Outputs { get; init; }

    /// <summary>The spec's states, the coefficients, the remainders of slow states, and the overflow count.</summary>
    public required IReadOnlyList<Field> States { get; init; }

    /// <summary>The angle and the speed.</summary>
    public required IReadOnlyList<Field> SeedInputs { get; init; }

    public required IReadOnlyList<Statement> Step { get; init; }

    public required IReadOnlyList<Statement> Seed { get; init; }

    /// <summary>The members of NAME_parameters. With none, there is no tune function.</summary>
    public IReadOnlyList<Field> Parameters { get; init; } = [];

    /// <summary>Where it may be less accurate than promised.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The branches that no check has taken, each by a value that it computes.</summary>
    public IReadOnlyList<string> UncheckedBranches { get; init; } = [];

    internal IReadOnlyList<Statement> Tune { get; init; } = [];

    /// <summary>In Hz, without the rounding error of inverting the sample time.</summary>
    public double SampleRate => Math.Round(1 / Observer.SampleTime, 9);

    /// <summary>Those of all its functions.</summary>
    internal IEnumerable<Statement> Statements => [.. Step, .. Seed, .. Tune];

    public OperationCounts Operations => OperationCounts.Of(Step);
}
