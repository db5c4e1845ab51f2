namespace ObsGen.Specs.Identify;

/// <summary>
/// One axis as the samples see it: z (i[k+1] - i[k]) + r i[k] = (1 - w) v[k-n] + w v[k-n-1]. At a quarter of the sample
/// rate this is one complex equation. With r and the whole delay n given, it has one solution for z and w.
/// </summary>
internal sealed class SampledWinding
{
    // Beyond this r / z the current has settled within a sample, and shows no inductance.
    private const double FastestDecay = 0.9;

    private static readonly double[] Decays = [.. Enumerable.Range(0, 37).Select(point => FastestDecay * point / 36)];

    private readonly Expr resistance;
    private readonly Expr impedance;

    public SampledWinding(Vec2 admittance, Expr resistance, Expr wholeDelay)
    {
        // Each sample of delay has turned the carrier back by a quarter turn.
        var halfTurned = Vec2.Select(wholeDelay >= 2, -admittance, admittance);
        var isOdd = Expr.Equal(wholeDelay, 1) | Expr.Equal(wholeDelay, 3);
        var (real, imaginary) = Vec2.Select(isOdd, halfTurned.Perpendicular, halfTurned);

        this.resistance = Expr.Min(resistance, Findings.MostResistance);
        var numerator = Expr.Clamp(1 - this.resistance * (real - imaginary), 0, 4);
        var quotient = numerator / Expr.Max(-2 * real, 1 / Findings.MostInductance);
        impedance = Expr.Clamp(quotient, Findings.LeastInductance, Findings.MostInductance);
        OlderShare = -(this.resistance * imaginary + impedance * (real - imaginary)).Within(4);
    }

    /// <summary>w. For the right n it lies from 0 to 1.</summary>
    public Expr OlderShare { get; }

    public Condition IsPlausible =>
        resistance < FastestDecay * impedance
        & impedance > 2 * Findings.LeastInductance
        & impedance < 0.98 * Findings.MostInductance;

    public Expr Inductance => impedance * InductiveShare(Decay);

    /// <summary>The delay beyond n, in samples.</summary>
    public Expr Fraction
    {
        get
        {
            var newerShare = Expr.Clamp(1 - OlderShare, 0, 1);
            return 1 - newerShare * InductiveShare(Decay) / Expr.Max(InductiveShare(newerShare * Decay), 0.25);
        }
    }

    private Expr Decay => Expr.Min(resistance / impedance, 1);

    // L / z, from 1 - r / z = exp(-r / L). The formula itself would be 0 / 0 for a slow winding.
    private static Expr InductiveShare(Expr decay) =>
        Expr.Table(decay, Decays, [.. Decays.Select(x => x > 0 ? -x / PortableMath.Log(1 - x) : 1)]);
}
