using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;

namespace ObsGen.Modeling;

/// <summary>
/// A motor and its drive, in SI units. Angles and speeds are electrical; amplitudes are peak, per phase.
/// </summary>
public sealed record Motor
{
    internal Motor() { }

    /// <summary>The name in the motor file.</summary>
    public string Name { get; internal init; } = "motor";

    /// <summary>The number of pole pairs.</summary>
    public int PolePairs
    {
        get => KnownPolePairs ?? throw SpecErrors.UnknownMotor();
        internal init => KnownPolePairs = value;
    }

    /// <summary>The resistance of a phase, in ohm.</summary>
    public double Resistance
    {
        get => Plain(MotorKeys.Resistance, Known(field));
        internal init;
    }

    /// <summary>The d-axis inductance, in H.</summary>
    public double InductanceD
    {
        get => Plain(MotorKeys.InductanceD, Known(field));
        internal init;
    }

    /// <summary>The q-axis inductance, in H.</summary>
    public double InductanceQ
    {
        get => Plain(MotorKeys.InductanceQ, Known(field));
        internal init;
    }

    /// <summary>The inductance for a model without saliency: the q-axis one, which keeps the angle true.</summary>
    public double Inductance => InductanceQ;

    /// <summary>The magnet's flux linkage, in Wb.</summary>
    public double Flux
    {
        get => Plain(MotorKeys.Flux, Known(field));
        internal init;
    }

    /// <summary>Whether the motor file has a <c>flux_map</c>.</summary>
    public bool HasFluxMap => KnownFluxMap is not null;

    /// <summary>The motor file's <c>flux_map</c>, or else the plane that its inductances and flux make.</summary>
    public FluxMap FluxMap => KnownFluxMap ?? FluxMap.Linear(Flux, InductanceD, InductanceQ, MaxCurrent);

    /// <summary>The inertia, in kg m^2. Reading it makes the observer need <c>inertia</c> in the motor file.</summary>
    public double Inertia => Plain(MotorKeys.Inertia, KnownInertia ?? throw SpecErrors.MissingMotorData("inertia"));

    /// <summary>The viscous friction, in N m s per mechanical rad.</summary>
    public double Friction { get; internal init; }

    /// <summary>The rate of steps, in Hz.</summary>
    public double SampleRate
    {
        get => Plain(MotorKeys.SampleRate, field);
        internal init;
    }

    /// <summary>The time between steps, in s.</summary>
    public double SampleTime => 1 / SampleRate;

    /// <summary>The drive's largest current, in A.</summary>
    public double MaxCurrent
    {
        get => Limit(field);
        internal init;
    }

    /// <summary>The drive's largest voltage, in V.</summary>
    public double MaxVoltage
    {
        get => Limit(field);
        internal init;
    }

    /// <summary>The largest speed, in electrical rad/s.</summary>
    public double MaxSpeed
    {
        get => Limit(field);
        internal init;
    }

    /// <summary>The magnet torque at the largest current, in N m.</summary>
    public double MaxTorque => 1.5 * PolePairs * Flux * MaxCurrent;

    /// <summary>The same values as expressions, for a spec that lets firmware tune them.</summary>
    public TunedMotor Tuned => new(this, Use);

    /// <summary>The ranges under <c>[tunable]</c>, by key.</summary>
    internal IReadOnlyDictionary<string, TunableRange> TunableValues { get; init; } =
        ReadOnlyDictionary<string, TunableRange>.Empty;

    /// <summary>The motor file's <c>[tunable.NAME]</c> tables, by observer and key.</summary>
    internal IReadOnlyDictionary<string, IReadOnlyDictionary<string, TunableRange>> TunableSettings { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyDictionary<string, TunableRange>>.Empty;

    internal CodeOptions Code { get; init; } = new();

    /// <summary>Set while a spec runs, to record what it reads.</summary>
    internal MotorUse? Use { get; init; }

    internal double? KnownInertia { get; init; }

    internal FluxMap? KnownFluxMap { get; init; }

    internal int? KnownPolePairs { get; init; }

    /// <summary>False for a file that gives only the drive: it has no resistance, inductance or flux to read.</summary>
    internal bool IsKnown { get; init; } = true;

    /// <summary>Per-unit bases that the motor file sets. A port in any other unit has its limit as its base.</summary>
    internal IReadOnlyDictionary<Unit, double> Bases { get; init; } = new Dictionary<Unit, double>();

    /// <summary>The motor file's <c>[observer.NAME]</c> tables, by observer and key.</summary>
    internal IReadOnlyDictionary<string, IReadOnlyDictionary<string, SettingValue>> Settings { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<string, SettingValue>>();

    /// <inheritdoc/>
    public override string ToString() => Name;

    private double Known(double value) => IsKnown ? value : throw SpecErrors.UnknownMotor();

    private double Limit(double value)
    {
        Use?.ReadsLimits = true;
        return value;
    }

    private double Plain(string key, double value, [CallerMemberName] string property = "")
    {
        Use?.Fold(key, property);
        return value;
    }
}
