namespace ObsGen.Specs.Identify;

/// <summary>Iron saturates, so the inductances at two currents are carried on to zero current.</summary>
internal sealed class Conclude(Rig rig, Findings found, FitInductance fit, TurningCurrent turning)
    : Stage(new("The inductances at zero current"))
{
    // How far 1/L goes on, in steps from the high level to the low one. A straight line would need 0.96, and a
    // parabola 0.32.
    private const double Reach = 0.7;

    // A smaller difference between the axes is within the error of the measurement.
    private const double LeastSaliency = 1.04;

    public override void Step()
    {
        var d = rig.Let("unsaturated_d", Unsaturated(fit.High.D, fit.Low.D, mostGain: 0.2));
        var q = rig.Let("unsaturated_q", Unsaturated(fit.High.Q, fit.Low.Q, mostGain: 0.1));
        var isSalient = q > LeastSaliency * d;
        found.InductanceD.Put(Expr.Select(isSalient, d, (d + q) / 2));
        found.InductanceQ.Put(Expr.Select(isSalient, q, (d + q) / 2));
        rig.FailIf(Expr.Max(d, q) > Findings.MostInductance, Failure.Implausible);
        turning.Prepare();
    }

    private static Expr Unsaturated(State high, State low, double mostGain)
    {
        var rise = Expr.Min(low.Previous / high.Previous, 2) - 1;
        return low.Previous / (1 - Expr.Clamp(Reach * rise, -0.05, mostGain));
    }
}
