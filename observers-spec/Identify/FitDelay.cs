namespace ObsGen.Specs.Identify;

/// <summary>Tries whole delays of 0 to 3 samples, one in each step, and keeps the one that fits best.</summary>
internal sealed class FitDelay(Rig rig, Findings found, Levels levels, FitResistance fit)
    : Stage(new("Find the delay", Candidates))
{
    // At a quarter of the sample rate, a delay of 4 looks like none.
    private const int Candidates = 4;
    private const double WorstMiss = 0.75;

    private readonly State leastMiss = rig.Number("least_miss", 0, WorstMiss, initial: WorstMiss);
    private readonly State isFound = rig.Observer.Flag("is_delay_found");

    public State WholeDelay { get; } = rig.Whole("whole_delay", 0, Candidates - 1);

    public override void Step()
    {
        var resistance = found.Resistance.Previous + fit.HighExcess.Previous;
        var winding = new SampledWinding(levels.High.D.Previous, resistance, Clock.Elapsed);

        // Of two delays that fit alike, the shorter is the likelier.
        var miss = rig.Let("miss", Expr.Abs(winding.OlderShare - 0.5) + 0.02 * Clock.Elapsed);
        rig.When(winding.IsPlausible & miss < leastMiss.Previous, () =>
        {
            leastMiss.Put(miss);
            isFound.Value = 1;
            WholeDelay.Value = Clock.Elapsed;
            found.SeenDelay.Put(Clock.Elapsed + winding.OlderShare);
            found.Delay.Put(Clock.Elapsed + winding.Fraction);
        });
        rig.FailIf(Clock.IsEnding & !isFound.IsSet, Failure.Implausible);
    }
}
