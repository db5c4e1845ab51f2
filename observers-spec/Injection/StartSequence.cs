namespace ObsGen.Specs;

/// <summary>
/// Finds a resting rotor's d axis from the saliency, then its polarity from the saturation: d current along the magnet
/// saturates the iron, and lets more of the carrier through. An answer that is not clear starts it all again.
/// </summary>
internal sealed class StartSequence
{
    // In samples.
    private const int Probe = 32;
    private const int ProbeSettling = 6;
    private const int UsualSettling = 24;
    private const int Rest = 16;
    private const int Trial = 32;

    // The saliency must be at least this share of the motor file's.
    private const double LeastSaliency = 0.3;

    // The admittances under the two pulses must differ by this share of their sum, and by so many deviations of noise.
    private const double LeastContrast = 0.03;
    private const double Deviations = 5;

    // The demodulated noise is correlated from sample to sample, so that its sum has this many times the variance.
    private const double NoiseCorrelation = 16.0 / 6;

    private readonly Observer observer;
    private readonly Carrier carrier;
    private readonly AxisTracker tracker;
    private readonly double pulseCurrent;
    private readonly int reading;
    private readonly SequenceStage probeAlpha = new("Probe alpha", Probe);
    private readonly SequenceStage probeBeta = new("Probe beta", Probe);
    private readonly SequenceStage pulseAlong;
    private readonly SequenceStage pulseAgainst;
    private readonly SequenceStage rest = new("Let the current end", Rest);
    private readonly SequenceStage trial = new("Try the result", Trial - 1);
    private readonly SequenceStage handOver = new("Give kre the angle");
    private readonly SequenceStage done = new("Done");
    private readonly Sequence sequence;
    private readonly State2 saliency;
    private readonly State admittance;
    private readonly State contrast;
    private readonly State noise;

    public StartSequence(Observer observer, Carrier carrier, AxisTracker tracker)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        this.observer = observer;
        this.carrier = carrier;
        this.tracker = tracker;

        var usualCurrent = Math.Min(motor.MaxCurrent / 2, 0.3 * motor.MaxVoltage / motor.Tuned.Resistance.Largest);
        pulseCurrent = settings.Positive(
            "pulse_current",
            usualCurrent,
            "The d current of the polarity test",
            Unit.Ampere
        );
        settings.Require("pulse_current", pulseCurrent <= motor.MaxCurrent, "keep it at most max_current.");

        // Half of the largest voltage needs so many samples to reverse the pulse. A faint carrier is read for longer.
        var slew = 4 * pulseCurrent / motor.MaxVoltage * (motor.Tuned.InductanceD / observer.Period).Largest;
        var usualSamples = Math.Ceiling(2 * (UsualSettling / carrier.Clarity.Smallest + slew));
        var period = observer.Period.Nominal;
        var time = settings.Positive(
            "pulse_time",
            usualSamples * period,
            "The length of each of its two pulses",
            Unit.Second
        );
        settings.Require(
            "pulse_time",
            time / period is >= 16 and <= 10_000,
            $"keep it from 16 to 10,000 samples: {16 * period:G3} to {10_000 * period:G3} s."
        );
        var pulse = (int)Math.Round(time / period);
        reading = pulse / 2;

        var largestEcho = 4 * Probe * carrier.Ratio.Largest;
        pulseAlong = new("A pulse along the axis", pulse);
        pulseAgainst = new("A pulse against it", pulse);
        sequence = new Sequence(
            observer,
            "start_clock",
            probeAlpha,
            probeBeta,
            pulseAlong,
            pulseAgainst,
            rest,
            trial,
            handOver,
            done
        );
        saliency = observer.State2("saliency_sum", Unit.One, largestEcho);
        admittance = observer.State("admittance_sum", Unit.One, Math.Max(largestEcho, 4 * reading));
        contrast = observer.State("contrast_sum", Unit.One, 4 * reading);
        noise = observer.State("noise_sum", Unit.One, reading);
    }

    public Condition IsBusy => !done.IsNext;

    public Condition WasBusy => !done.HasBegun;

    /// <summary>Whether the polarity has been decided, if only on trial.</summary>
    public Condition HasPolarity => trial.HasBegun;

    /// <summary>Whether the sequence may have moved the angle at a stroke in this step.</summary>
    public Condition HasJumped =>
        IsBusy & (sequence.HasJumped | probeAlpha.IsEnding | probeBeta.IsEnding | rest.IsEnding);

    /// <summary>
    /// The d current to add to the drive's own. It waits a step for the axis that has just been found.
    /// </summary>
    public Expr Current =>
        Expr.Select(
            pulseAlong.IsNext & !probeBeta.IsEnding,
            pulseCurrent,
            Expr.Select(pulseAgainst.IsNext, -pulseCurrent, 0)
        );

    /// <summary>Adds this step's answer to the sums. Call it while <see cref="WasBusy"/>.</summary>
    public void Take(Reading answer)
    {
        observer.Stage("Start: sum the answers to the probes and to the pulses");
        observer.When(probeAlpha.IsStarting, () =>
        {
            saliency.Value = Vec2.Zero;
            admittance.Value = 0;
            contrast.Value = 0;
            noise.Value = 0;
        });
        observer.When(probeAlpha.IsInLast(Probe - ProbeSettling) | probeBeta.IsInLast(Probe - ProbeSettling), () =>
        {
            // Over two probes at right angles, the complex product leaves only the saliency, at twice the angle.
            var swing = carrier.Swing.Map(part => Expr.Clamp(part, -2, 2));
            saliency.Value -= carrier.Echo * swing;
            admittance.Value += (swing - carrier.Echo).Dot(swing);
        });

        var isAlong = pulseAlong.IsInLast(reading);
        observer.When(isAlong | pulseAgainst.IsInLast(reading), () =>
        {
            contrast.Value += Expr.Select(isAlong, answer.Admittance, -answer.Admittance);
            admittance.Value += answer.Admittance;
            noise.Value += answer.AngleError.Squared();
        });
    }

    /// <summary>
    /// Places the tracker, and decides at the ends of the stages. Call it while <see cref="WasBusy"/>.
    /// </summary>
    /// <param name="check">Gets what the pulses have shown, and judges the trial.</param>
    public void Advance(CarrierCheck check)
    {
        observer.Stage("Start: probe, find the axis, decide the polarity");
        observer.When(!pulseAlong.HasBegun, () => tracker.Place(Expr.Select(probeAlpha.IsNext, 0, Math.PI / 2), 0));
        observer.When(probeBeta.IsEnding, () =>
        {
            tracker.Place(saliency.Value.Angle / 2, 0);
            observer.When(!IsSaliencyPlausible(), Restart);
            admittance.Value = 0;
        });
        observer.When(rest.IsEnding, () =>
        {
            tracker.Place(tracker.Angle + Expr.Select(contrast.Value < 0, Math.PI, 0), tracker.Speed);
            var isClear = IsContrastClear();
            observer.When(isClear, () =>
            {
                var readings = 2 * reading;
                check.Expect(admittance.Value / readings, Expr.Abs(contrast.Value) / (readings * pulseCurrent));
                check.Reset();
            });
            observer.When(!isClear, Restart);
        });
    }

    public void Restart()
    {
        sequence.GoTo(probeAlpha);
        tracker.Place(0, 0);
    }

    /// <summary>Ends the sequence, since the angle is known otherwise.</summary>
    public void Skip() => sequence.GoTo(done);

    /// <summary>The same, after one more step.</summary>
    public void SkipToLastStep() => sequence.GoTo(handOver);

    // Too little is a rotor that spins, or a motor unlike its file. Nearly all is a phase that is open.
    private Condition IsSaliencyPlausible()
    {
        var expected = (carrier.Ratio - 1) / (carrier.Ratio + 1);
        var found = saliency.Value.Length;
        var isAnswered = admittance.Value > Probe / 2;
        return isAnswered
            & found > LeastSaliency * expected * admittance.Value
            & found < (1 + expected) / 2 * admittance.Value;
    }

    // The angle error carries the same noise as the admittance, on another scale.
    private Condition IsContrastClear()
    {
        var scale = Deviations * Math.Sqrt(NoiseCorrelation) * (1 - 1 / carrier.Ratio);
        return Expr.Abs(contrast.Value) > Expr.Max(LeastContrast * 2 * reading, scale * Expr.Sqrt(noise.Value));
    }
}
