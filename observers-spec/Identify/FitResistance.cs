namespace ObsGen.Specs.Identify;

/// <summary>
/// The slope of voltage over current is the resistance, plus what the dead time's curve still rises. On levels in a
/// fixed ratio, any power law makes that excess fall by a fixed ratio too. Three slopes give that ratio, and so the
/// slope that they tend to: Aitken's extrapolation. No one shape of curve is assumed.
/// </summary>
internal sealed class FitResistance(Rig rig, Findings found, Levels levels) : Stage(new("Fit the resistance"))
{
    // A loss that nears its end as 1/i gives 0.49. No inverter is much slower than that.
    private const double SlowestFall = 0.55;
    private const double LeastResistance = 2e-4;

    /// <summary>The dead time's own slope along phase A, at the level of <see cref="Levels.High"/>.</summary>
    public State HighExcess { get; } = rig.Number("high_excess", 0, Findings.MostResistance);

    /// <summary>The same at the level of <see cref="Levels.Low"/>.</summary>
    public State LowExcess { get; } = rig.Number("low_excess", 0, Findings.MostResistance);

    public override void Step()
    {
        Expr Voltage(int level) => levels.Voltages[level].Previous;
        Expr Current(int level) => levels.Currents[level].Previous;
        Expr Slope(int level) =>
            rig.Let(
                $"slope{level}",
                Expr.Clamp(
                    (Voltage(level) - Voltage(level + 1)) / Expr.Max(Current(level) - Current(level + 1), 0.004),
                    0,
                    Findings.MostResistance
                )
            );

        var (upper, middle, lower) = (Slope(0), Slope(1), Slope(2));
        var lowerBend = rig.Let("lower_bend", Expr.Max(lower - middle, 0));
        var upperBend = rig.Let("upper_bend", Expr.Clamp(middle - upper, 0, SlowestFall * lowerBend));
        var fall = rig.Let("fall", Expr.Clamp(upperBend / Expr.Max(lowerBend, 1e-5), 0, SlowestFall));
        var excess = rig.Let("excess", upperBend * fall / (1 - fall));

        // Both upper slopes count, each by its span of current, which halves the effect of an error in one level.
        found.Resistance.Put((upper + Levels.Ratio * (middle - upperBend)) / (1 + Levels.Ratio) - excess);
        var resistance = found.Resistance.Value;

        // Each slope belongs half-way between two levels.
        HighExcess.Put(excess * Expr.Sqrt(fall));
        LowExcess.Put(Expr.Sqrt((excess + upperBend) * (excess + upperBend + lowerBend)));

        // With the current along a phase, the three legs lose 4/3 of what one does.
        Expr Loss(int level) => 0.75 * (Voltage(level) - resistance * Current(level));
        var stillToCome = 0.75 * excess * (Current(0) - Current(1)) * fall / (Levels.Ratio - fall);
        found.DeadVoltage.Put(Loss(0) + stillToCome);

        // The knee of the curve in TurningCurrent that falls short by as much at the lowest level.
        var shortfall = Expr.Clamp(1 - Loss(3) / Expr.Max(found.DeadVoltage.Value, 1e-3), 0, 1);
        found.DeadKnee.Put(Current(3) * Expr.Sqrt(0.8 * shortfall));

        var isKneeAmongTheLevels = middle - upper - upperBend > 0.15 * upper;
        var isInRange = resistance > LeastResistance & upper < 0.99 * Findings.MostResistance;
        rig.FailIf(!isInRange | isKneeAmongTheLevels | excess > 0.5 * resistance, Failure.Implausible);
    }
}
