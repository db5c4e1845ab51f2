namespace ObsGen.Specs.Identify;

/// <summary>
/// Rounds of six pulses, both ways along each phase, which grow until the current answers. A motor answers a pulse in
/// the direction u with the current M u + S conj(u), in complex numbers. The mean part M is real and positive, and
/// larger than the salient part S. Any other answer is a fault in the wiring.
/// </summary>
internal sealed class Probe(Rig rig, Findings found) : Stage(new("Probe with growing pulses", WidestPulse + Pause))
{
    private const int Pulses = 6;
    private const int Pause = 6;
    private const int WidestPulse = 32;
    private const double Weakest = 0.004;
    private const double Strongest = 0.9;
    private const double Growth = 1.12;

    // The answer that ends the stage. Once the pulses can only grow wider, less has to do.
    private const double Enough = 0.2;
    private const double EnoughAtFullVoltage = 0.04;

    // A faint answer is averaged over so many rounds.
    private const int PatientRounds = 64;

    private readonly State pulse = rig.Whole("pulse", 0, Pulses - 1);
    private readonly State width = rig.Whole("pulse_width", 1, WidestPulse);
    private readonly State height = rig.Number("pulse_height", Weakest, Strongest);
    private readonly State2 before = rig.Pair("before_pulse", 2);
    private readonly State2 answer = rig.Pair("answer", 2);
    private readonly State2 meanPart = rig.Pair("mean_answer", 2);
    private readonly State2 salientPart = rig.Pair("salient_answer", 2);
    private readonly State largestHeard = rig.Number("largest_heard", 0, WidestPulse);
    private readonly State roundsLeft = rig.Whole("rounds_left", 0, PatientRounds);
    private readonly State smallHeight = rig.Number("small_height", 0, Strongest);
    private readonly State smallAnswer = rig.Number("small_answer", 0, Enough);

    private Condition IsAtFullVoltage => height.Previous > 0.99 * Strongest;

    private Condition IsPatient => roundsLeft.Previous > 0;

    /// <summary>
    /// The largest pulse, in voltage times samples, that is risked while the sensors have shown nothing. It gets past a
    /// dead time of 2 us, and then moves 2.5% of the flux that max_voltage holds at max_speed.
    /// </summary>
    private double BlindLimit => Math.Min(0.02 + 4.6e-6 * rig.Rate + 0.025 / rig.FullStep, 0.5 * WidestPulse);

    public override void Step()
    {
        // Every second pulse is the opposite of the one before, and takes its current back.
        var halfTurns = pulse.Previous + Expr.Floor(pulse.Previous / 2) / 3;
        var direction = rig.Let("pulse_direction", Vec2.Direction(Math.PI * halfTurns));
        rig.When(Clock.Elapsed < width.Previous, () => rig.Voltage = height.Previous * direction);

        // The delay is not known yet, so the answer is the largest change.
        rig.When(Clock.IsStarting, () =>
        {
            before.Put(rig.Current);
            answer.Value = Vec2.Zero;
        });
        var change = rig.Let("change", (rig.Current - before.Value).Within(2));
        rig.When(change.LengthSquared > answer.Value.LengthSquared, () => answer.Put(change));

        rig.When(Clock.Elapsed >= width.Previous + Pause - 1, () =>
        {
            var share = Vec2.Select(IsPatient, answer.Value / (Pulses * PatientRounds), answer.Value / Pulses);
            meanPart.Add(share * direction.Conjugate);
            salientPart.Add(share * direction);
            Repeat();
            pulse.Count();
            rig.When(pulse.Previous >= Pulses - 1, () =>
            {
                pulse.Value = 0;
                roundsLeft.Value = Expr.Max(roundsLeft.Previous - 1, 0);
                rig.When(roundsLeft.Value <= 0, EndRound);
            });
        });
    }

    private void EndRound()
    {
        var (mean, salient) = (meanPart.Value.Size(), salientPart.Value.Size());
        var largest = rig.Let("largest_answer", Expr.Clamp(mean + salient, 0, 4));
        var isEnough = largest > Expr.Select(IsAtFullVoltage, EnoughAtFullVoltage, Enough) + found.Noise.Previous;
        rig.When(isEnough, () =>
        {
            CheckWiring(largest, smallest: mean - salient);
            EstimateInductance(largest);
            MoveOn();
        });
        rig.When(!isEnough, () => TryHarder(largest));
        meanPart.Value = Vec2.Zero;
        salientPart.Value = Vec2.Zero;
    }

    private void TryHarder(Expr largest)
    {
        var doubt = 0.004 + 8 * found.Noise.Previous;
        var isHeard = largest > Expr.Select(IsPatient, doubt / Math.Sqrt(PatientRounds), doubt);
        var area = rig.Let("pulse_area", height.Previous * width.Previous);
        rig.When(isHeard, () => largestHeard.Put(area));

        // An answer vouches only for pulses of about its size: the sensors may have died since.
        var mayGrow = area < Expr.Max(2 * largestHeard.Value, BlindLimit) / Growth;
        rig.FailIf(!mayGrow & IsPatient, Failure.NoMotor);
        rig.FailIf(mayGrow & width.Previous >= WidestPulse, Failure.LowVoltage);
        rig.When(!mayGrow, () => roundsLeft.Value = PatientRounds);
        rig.When(mayGrow, () => height.Put(Growth * height.Previous));
        rig.When(mayGrow & IsAtFullVoltage, () =>
            width.Value = Expr.Min(width.Previous + 1 + Expr.Floor(width.Previous / 4), WidestPulse)
        );
        rig.When(largest < Enough / 2, () =>
        {
            smallHeight.Put(height.Previous);
            smallAnswer.Put(largest);
        });
    }

    // Wrong sensors turn the answer or mirror it. An open phase leaves a direction with no answer at all.
    private void CheckWiring(Expr largest, Expr smallest)
    {
        const double Nothing = 0.06;
        var isTurned = rig.Let("skew", Expr.Abs(meanPart.Value.Y)) > rig.Let("most_skew", 0.35 * meanPart.Value.X);
        rig.FailIf(isTurned | smallest < -Nothing * largest - found.Noise.Previous, Failure.Sensors);
        rig.FailIf(smallest < Nothing * largest, Failure.OpenPhase);
    }

    // The dead time takes the same from a small pulse as from a large one, so their difference is free of it.
    private void EstimateInductance(Expr largest)
    {
        var push = Expr.Select(IsAtFullVoltage, Strongest * width.Previous, height.Previous - smallHeight.Previous);
        var gain = Expr.Select(IsAtFullVoltage, largest, largest - smallAnswer.Previous);
        found.RoughInductance.Put(push / Expr.Max(gain, EnoughAtFullVoltage));
    }
}
