namespace ObsGen.Specs;

/// <summary>
/// The variances of an adaptive filter, from the settings <c>Q</c> and <c>R</c>. Each default is a deviation that
/// builds up over one radian at the largest speed, so the filter behaves alike at any sample rate.
/// </summary>
internal sealed class FilterNoise
{
    /// <summary>The share of its excess that psi loses in a radian at the largest speed.</summary>
    public const double MagnetPull = 0.002;

    /// <summary>The variance that the harmonic gains in a radian at the largest speed. It hardly changes.</summary>
    public const double HarmonicDrift = 1e-10;

    /// <summary>How many times its own size the variance along q gains at the largest speed.</summary>
    public const double AlongQAtSpeed = 4;

    private static readonly string[] Unknowns = ["flux", "psi", "resistance", "dead_voltage", "omega", "offset"];
    private static readonly string[] Axes = ["d", "q"];

    private readonly IReadOnlyList<Expr> process;
    private readonly IReadOnlyList<Expr> measurement;

    private FilterNoise(Observer observer, Expr deadVoltageDoubt, bool hasRotor)
    {
        var (motor, flux) = (observer.Motor, observer.Motor.Tuned.Flux);
        var radiansPerStep = motor.MaxSpeed * observer.Period;

        // With the rotor's inertia to lean on, the filter does better to trust a single sample less.
        var currentNoise = (hasRotor ? 0.005 : 0.002) * motor.MaxCurrent;
        FluxAtSpeed = hasRotor ? 9 : 4;

        Expr[] drifts =
        [
            0.005 * flux,
            0.0035,
            3e-4,
            1e-3 * deadVoltageDoubt,
            0.02 * motor.MaxSpeed,
            1e-5 * flux * motor.MaxSpeed,
        ];
        Expr[] mismatches =
        [
            (0.001 * flux).Squared() / radiansPerStep + (motor.Tuned.InductanceD * currentNoise).Squared(),
            (0.01 * flux).Squared() / radiansPerStep + (motor.Tuned.InductanceQ * currentNoise).Squared(),
        ];
        process = Read(
            observer,
            "Q",
            "Process noise variance per step",
            Unknowns[..(hasRotor ? 6 : 4)],
            [.. drifts.Select(drift => drift.Squared() * radiansPerStep)]
        );
        measurement = Read(observer, "R", "Variance of the flux's mismatch", Axes[..(hasRotor ? 2 : 1)], mismatches);
        ZeroCrossing = (0.3 * deadVoltageDoubt * observer.Period).Squared() / radiansPerStep;
    }

    public Expr Flux => process[0];

    /// <summary>How many times its own size <see cref="Flux"/> gains at the largest speed.</summary>
    public double FluxAtSpeed { get; }

    /// <summary>What the flux gains besides from each leg whose current crosses zero.</summary>
    public Expr ZeroCrossing { get; }

    /// <summary>At the largest speed. It falls with the speed, since a slow rotor tells little of psi.</summary>
    public Expr Magnet => process[1];

    public Expr Resistance => process[2];

    public Expr DeadVoltage => process[3];

    public Expr Speed => process[4];

    public Expr Offset => process[5];

    public Expr AlongD => measurement[0];

    public Expr AlongQ => measurement[1];

    public static FilterNoise OfSixStates(Observer observer, Expr deadVoltageDoubt) =>
        new(observer, deadVoltageDoubt, hasRotor: false);

    public static FilterNoise OfTenStates(Observer observer, Expr deadVoltageDoubt) =>
        new(observer, deadVoltageDoubt, hasRotor: true);

    private static IReadOnlyList<Expr> Read(
        Observer observer,
        string name,
        string description,
        string[] parts,
        Expr[] defaults
    )
    {
        const double Reach = 1e4;
        var usual = defaults[..parts.Length];
        var values = observer.Settings.Gains(name, usual, $"{description}: {string.Join(", ", parts)}", parts);
        foreach (var (index, part) in parts.Index())
        {
            var (least, most) = (usual[index].Smallest / Reach, usual[index].Largest * Reach);
            observer.Settings.Require(
                name,
                values[index].Smallest >= least && values[index].Largest <= most,
                $"32 bits hold its entry for {part} only from {least:G3} to {most:G3}."
            );
        }

        return values;
    }
}
