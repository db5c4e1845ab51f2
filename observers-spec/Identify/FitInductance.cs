namespace ObsGen.Specs.Identify;

/// <summary>Turns the four admittances into inductances, one in each step.</summary>
internal sealed class FitInductance(Rig rig, Findings found, Levels levels, FitResistance fit, FitDelay delay)
    : Stage(new("Fit the inductances", 4))
{
    // Across phase A only the other two legs act, and they are nearer to their knee.
    private const double ExcessAcross = 2.6;

    public (State D, State Q) High { get; } = (Inductance(rig, "l_d_high"), Inductance(rig, "l_q_high"));

    public (State D, State Q) Low { get; } = (Inductance(rig, "l_d_low"), Inductance(rig, "l_q_low"));

    public override void Step()
    {
        (State2 Admittance, Expr Excess, State Result)[] cases =
        [
            (levels.High.D, fit.HighExcess.Previous, High.D),
            (levels.High.Q, ExcessAcross * fit.HighExcess.Previous, High.Q),
            (levels.Low.D, fit.LowExcess.Previous, Low.D),
            (levels.Low.Q, ExcessAcross * fit.LowExcess.Previous, Low.Q),
        ];
        var (admittance, excess) = (cases[0].Admittance.Previous, cases[0].Excess);
        foreach (var (step, each) in cases.Index().Skip(1))
        {
            admittance = Vec2.Select(Clock.Elapsed >= step, each.Admittance.Previous, admittance);
            excess = Expr.Select(Clock.Elapsed >= step, each.Excess, excess);
        }

        var winding = new SampledWinding(admittance, found.Resistance.Previous + excess, delay.WholeDelay.Previous);
        var inductance = rig.Let("inductance", winding.Inductance);
        foreach (var (step, each) in cases.Index())
        {
            rig.When(Expr.Equal(Clock.Elapsed, step), () => each.Result.Put(inductance));
        }

        rig.FailIf(!winding.IsPlausible, Failure.Implausible);
    }

    private static State Inductance(Rig rig, string name) =>
        rig.Number(name, Findings.LeastInductance, Findings.MostInductance);
}
