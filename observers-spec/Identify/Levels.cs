namespace ObsGen.Specs.Identify;

/// <summary>
/// Holds four currents along phase A, each 0.7 of the one before, and notes the voltage and the admittances at each.
/// Windows repeat until several in a row agree, which they do once the rotor is at rest.
/// </summary>
internal sealed class Levels : Stage
{
    public const double Ratio = 0.7;
    private const int Count = 4;
    private const int MostWindows = 8;

    // After so many windows at one level, a slow swing is put up with, and averaged out.
    private const int Patience = 12;

    // Noise may leave this share of doubt in an admittance.
    private const double Doubt = 0.007;

    private readonly Rig rig;
    private readonly Findings found;
    private readonly HeldCurrent held;
    private readonly Carrier carrier;
    private readonly State level;
    private readonly State share;
    private readonly State voltage;
    private readonly State current;
    private readonly State swing;
    private readonly State waited;

    // The means of the windows that agree.
    private readonly State agreeing;
    private readonly State meanVoltage;
    private readonly State meanCurrent;
    private readonly State2[] meanParts;

    public Levels(Rig rig, Findings found, HeldCurrent held)
        : base(new("Hold four levels of current, with a carrier", rig.Window))
    {
        (this.rig, this.found, this.held) = (rig, found, held);
        carrier = new Carrier(rig);
        level = rig.Whole("level", 0, Count);
        share = rig.Number("level_share", 0.2, 1, initial: 1);
        voltage = rig.Number("window_voltage", -1, 1);
        current = rig.Number("window_current", -2, 2);
        swing = rig.Number("window_swing", 0, 2);
        waited = rig.Whole("waited_windows", 0, 2 * Patience);
        agreeing = rig.Whole("agreeing_windows", 0, MostWindows);
        meanVoltage = rig.Number("mean_voltage", -1, 1);
        meanCurrent = rig.Number("mean_current", -2, 2);
        meanParts = [Complex("y_mean"), Complex("y_cosine"), Complex("y_sine")];
        Voltages = [.. Enumerable.Range(0, Count).Select(index => rig.Number($"level_voltage{index}", -1, 1))];
        Currents = [.. Enumerable.Range(0, Count).Select(index => rig.Number($"level_current{index}", 0, 1))];
        High = (Complex("y_d_high"), Complex("y_q_high"));
        Low = (Complex("y_d_low"), Complex("y_q_low"));
    }

    public IReadOnlyList<State> Voltages { get; }

    public IReadOnlyList<State> Currents { get; }

    /// <summary>The admittances at the first level.</summary>
    public (State2 D, State2 Q) High { get; }

    /// <summary>Those at the third. The fourth is too near the dead time's knee.</summary>
    public (State2 D, State2 Q) Low { get; }

    // Noise leaves the current a little off at each end of a window, and the inductance turns that into a voltage.
    private Expr VoltageNoise => 2e-5 + 2 * found.Noise.Previous * found.RoughInductance.Previous / rig.Window;

    public override void Step()
    {
        rig.When(Clock.IsStarting, () => voltage.Value = current.Value = swing.Value = 0);
        rig.Slew(held.Wanted, share.Previous * found.TopCurrent.Previous);
        voltage.Add(rig.Voltage.X / rig.Window);
        current.Add(rig.Current.X / rig.Window);
        swing.Add(Expr.Abs(rig.SmoothCurrent.Y) / rig.Window);
        carrier.Step(Clock);
        rig.When(Clock.IsEnding, EndWindow);
    }

    private State2 Complex(string name) => rig.Pair(name, Admittance.Limit);

    private void EndWindow()
    {
        var answer = carrier.Answer;
        var inARow = Expr.Select(AgreesWithTheMean(answer), Expr.Min(agreeing.Previous + 1, MostWindows), 1);
        agreeing.Value = Expr.Select(HasTheWantedCurrent(), inARow, 0);
        var weight = rig.Let("weight", 1 / Expr.Max(agreeing.Value, 1));
        meanVoltage.Add(weight * (voltage.Value - meanVoltage.Previous));
        meanCurrent.Add(weight * (current.Value - meanCurrent.Previous));
        foreach (var (mean, part) in meanParts.Zip([answer.Mean, answer.Cosine, answer.Sine]))
        {
            mean.Add(weight * (part - mean.Previous));
        }

        var (d, q) = new Admittance(meanParts[0].Value, meanParts[1].Value, meanParts[2].Value).Axes;
        waited.Count();
        rig.When(HasEnoughWindows(q), () => Keep(d, q));
        ScaleCarrier(d);
        rig.When(level.Value < Count, Repeat);
    }

    // Where the current cancels the magnet of a salient motor, a swing makes no back-EMF, and nothing brakes it. It
    // does no harm to the voltage, but it turns the saliency.
    private Condition AgreesWithTheMean(Admittance answer)
    {
        var earlier = new Admittance(meanParts[0].Previous, meanParts[1].Previous, meanParts[2].Previous);
        var slack = 0.015 + 0.01 * Expr.Max(waited.Previous - Patience, 0);
        var earlierSaliency = earlier.SaliencyAlong(answer.Mean.Heading());
        var turned = (answer.Saliency - earlierSaliency).Spread() - slack * answer.Mean.Size();
        var isRotorStill = turned * carrier.Height.Previous < 5 * found.Noise.Previous / Math.Sqrt(carrier.Samples);

        var currentDoubt =
            4 / Math.Sqrt(rig.Window) * found.Noise.Previous / (share.Previous * found.TopCurrent.Previous);
        var allowed = (0.001 + currentDoubt) * Expr.Abs(voltage.Value) + VoltageNoise;
        var isVoltageSteady = Expr.Abs(voltage.Value - meanVoltage.Previous) < allowed;
        return isRotorStill & isVoltageSteady;
    }

    // Only a rotor that moves drives a current across.
    private Condition HasTheWantedCurrent()
    {
        var (noise, top) = (found.Noise.Previous, found.TopCurrent.Previous);
        var error = Expr.Abs(current.Value - share.Previous * top);
        return error < 0.002 * top + noise / 4 & swing.Value < 0.02 * top + 1.5 * noise;
    }

    private Condition HasEnoughWindows(Vec2 smallerAdmittance)
    {
        var echo = smallerAdmittance.Size() * carrier.Height.Previous;
        var isClear = Doubt * echo * Expr.Sqrt(agreeing.Value * carrier.Samples) > found.Noise.Previous;
        var isVoltageClear = 0.002 * agreeing.Value * Expr.Abs(meanVoltage.Value) > VoltageNoise;
        var least = Expr.Select(waited.Previous > Patience, MostWindows, Expr.Select(level.Previous < 1, 3, 2));
        return agreeing.Value >= MostWindows | (agreeing.Value >= least & isClear & isVoltageClear);
    }

    private void Keep(Vec2 d, Vec2 q)
    {
        foreach (var index in Enumerable.Range(0, Count))
        {
            rig.When(Expr.Equal(level.Previous, index), () =>
            {
                Voltages[index].Put(meanVoltage.Value);
                Currents[index].Put(meanCurrent.Value);
            });
        }

        rig.When(Expr.Equal(level.Previous, 0), () => (High.D.Value, High.Q.Value) = (d, q));
        rig.When(Expr.Equal(level.Previous, 2), () => (Low.D.Value, Low.Q.Value) = (d, q));
        level.Count();
        share.Put(Ratio * share.Previous);
        agreeing.Value = waited.Value = 0;
    }

    // The ripple must not take a phase near zero, nor the current near its limit.
    private void ScaleCarrier(Vec2 largerAdmittance)
    {
        var ripple = share.Value * Expr.Min(0.25 * found.TopCurrent.Previous, 0.08);
        var size = largerAdmittance.Dot(rig.Let("y_d_phase", largerAdmittance.Heading()));
        var fitting = ripple / Expr.Max(Math.Sqrt(2) * size, 0.002);
        var room = 0.92 - Expr.Abs(voltage.Value);
        carrier.Height.Put(Expr.Min(Expr.Min(fitting, room), ripple * 2 * found.RoughInductance.Previous));
    }
}
