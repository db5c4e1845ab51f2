namespace ObsGen.Drive;

/// <summary>
/// Constant inductances, or a typical saturation of them. The current is the gradient of one convex energy, so the
/// cross-coupling is reciprocal and every flux has one current. With a and b the d and q flux as shares of what the
/// largest current I would give unsaturated, and L the smaller inductance, the energy over I^2 is
/// Ld (a^2/2 + d3 a^3/6 + d4 a^4/12) + Lq (b^2/2 + q4 b^4/12) + L (c3 a + c4 a^2) b^2/2.
/// </summary>
internal sealed class FormulaMagnetics : Magnetics
{
    // At a saturation of 0.2 and two thirds of the largest current, it turns the axes of a motor with Lq = 1.5 Ld by 8
    // degrees. An observer that injects then errs by about 9 in closed loop.
    private const double CouplingShare = 0.33;

    private readonly bool isLinear;
    private readonly Phasor inverseInductance;
    private readonly Phasor couplingWeight;
    private readonly double d3;
    private readonly double d4;
    private readonly double q4;
    private readonly double c3;
    private readonly double c4;

    /// <param name="saturation">The share of each incremental inductance that is gone at the largest current.</param>
    public FormulaMagnetics(Phasor inductance, double largestCurrent, double saturation, bool hasMagnet)
        : base(largestCurrent, Math.Min(inductance.X, inductance.Y) * (1 - saturation) * (1 - saturation))
    {
        isLinear = saturation == 0;
        inverseInductance = new(1 / inductance.X, 1 / inductance.Y);
        couplingWeight = Math.Min(inductance.X, inductance.Y) * inverseInductance;

        // Each coefficient makes its axis's slope of current over flux rise by this share where the current is I.
        var rise = saturation / (1 - saturation);
        q4 = rise * (1 + rise / 3) * (1 + rise / 3);
        if (hasMagnet)
        {
            // The magnet has the iron half-way up its curve: d current with it saturates, and against it relieves.
            var t = Math.Sqrt(1 + 2 * rise) - 1;
            d3 = t * (1 + t / 2 + t * t / 6);
            d4 = d3 * d3 / 2;
            c3 = CouplingShare * d3;
            c4 = c3 * c3;
        }
        else
        {
            d4 = q4;
            c4 = CouplingShare * q4;
        }
    }

    public override Phasor Current(Phasor flux)
    {
        var unsaturated = flux.ScaledPerAxis(inverseInductance);
        return isLinear ? unsaturated : LargestCurrent * Saturated(1 / LargestCurrent * unsaturated);
    }

    private Phasor Saturated(Phasor share)
    {
        var (a, b) = share;
        var own = new Phasor(a * (1 + d3 * a / 2 + d4 * a * a / 3), b * (1 + q4 * b * b / 3));
        var coupled = new Phasor((c3 / 2 + c4 * a) * b * b, (c3 + c4 * a) * a * b);
        return own + coupled.ScaledPerAxis(couplingWeight);
    }
}
