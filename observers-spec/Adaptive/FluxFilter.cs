namespace ObsGen.Specs;

/// <summary>
/// A Kalman filter on the active flux x = lambda - Lq i that learns the magnet's flux, the resistance and the dead-time
/// voltage. Faraday's law moves x, and the one thing measured is that x must be the active flux of a rotor:
/// (psi + h cos(6 theta) + (Ld - Lq) i_d) along the d axis. The two forms differ in where they take that axis from.
/// </summary>
internal abstract class FluxFilter
{
    /// <summary>The column of <see cref="Mismatch"/> that follows the shared unknowns.</summary>
    protected const int TurnColumn = 6;

    // How far psi and R may be from the motor file's values, as shares of them.
    private const double MagnetRange = 0.3;
    private const double LeastResistance = -0.5;
    private const double MostResistance = 1;

    // A fifth harmonic of 10 % with a seventh of 7 % ripples the flux by this share.
    private const double HarmonicRange = 0.03;

    // Back-EMFs, in multiples of the usual drops. Above the first, a wrong drop does no harm. Above the second, it
    // cannot carry psi to its bound.
    private const double Harmless = 2;
    private const double Unmistakable = 6;

    private readonly Unknown fluxAlpha;
    private readonly Unknown fluxBeta;
    private readonly Unknown magnet;
    private readonly Unknown resistance;
    private readonly Unknown deadVoltage;
    private readonly Unknown harmonic;
    private readonly DeadTime deadTime;
    private readonly State length;

    protected FluxFilter(Observer observer, FluxIncrement drive)
    {
        Observer = observer;
        Drive = drive;
        deadTime = new DeadTime(observer);
        DeadVoltageDoubt = Expr.Max(0.7 * deadTime.UsualVoltage, 0.01 * Motor.MaxVoltage);

        var largestFlux = FluxObserver.LargestActiveFlux(Motor) + Motor.Tuned.Flux.Largest;
        var fluxDoubt = 0.1 * Motor.Tuned.Flux;
        fluxAlpha = new(observer.State("flux_alpha", Unit.Weber, 2 * largestFlux), fluxDoubt);
        fluxBeta = new(observer.State("flux_beta", Unit.Weber, 2 * largestFlux), fluxDoubt);
        length = observer.State("flux_length", Unit.Weber, 2 * largestFlux);

        // These three are what the motor has beyond its file: two shares, and volts. So they start at zero, and stay
        // meaningful when the file's values are tuned.
        magnet = new(observer.State("psi_excess", Unit.One, MagnetRange), 0.1);
        resistance = new(observer.State("r_excess", Unit.One, MostResistance), 0.14);
        deadVoltage = new(observer.State("dead_excess", Unit.Volt, MostDeadVoltage), DeadVoltageDoubt);

        // The back-EMF's fifth and seventh harmonics ripple the flux six times a turn, and so does the dead time.
        // Without a state of their own they would be taken for it.
        harmonic = new(observer.State("harmonic", Unit.One, HarmonicRange), 0.01);
    }

    /// <summary>The active flux, in Wb.</summary>
    public Vec2 Flux
    {
        get => new(fluxAlpha.State.Value, fluxBeta.State.Value);
        private set => (fluxAlpha.State.Value, fluxBeta.State.Value) = (value.X, value.Y);
    }

    /// <summary>The length of <see cref="Flux"/>, but for this step's correction.</summary>
    public Expr Length => length.Value;

    public Expr MagnetFlux => MagnetFluxAt(magnet.State.Value);

    public Expr Resistance => Motor.Tuned.Resistance * (1 + resistance.State.Value);

    /// <summary>The voltage that each leg of the inverter loses.</summary>
    public Expr DeadVoltage => deadTime.KnownVoltage + deadVoltage.State.Value;

    /// <summary>The resistance beyond the motor file's, as a share of it.</summary>
    public State ResistanceExcess => resistance.State;

    public State DeadVoltageExcess => deadVoltage.State;

    /// <summary>The variance of the resistance, as a share of the motor file's.</summary>
    public State ResistanceVariance => Estimate.Variance(resistance);

    public State DeadVoltageVariance => Estimate.Variance(deadVoltage);

    /// <summary>How far the active flux moved in this step, by the values that the previous step left.</summary>
    public Vec2 Movement => field ??= Observer.Let("movement", Drive.Value - Observer.Period * LostVoltage());

    /// <summary>The steps from one correction to the next. In between, the flux only moves.</summary>
    public virtual int Interval => 1;

    protected Observer Observer { get; }

    protected Motor Motor => Observer.Motor;

    protected FluxIncrement Drive { get; }

    /// <summary>The unknowns that both forms have, in the order of <see cref="Mismatch"/>'s columns.</summary>
    protected IEnumerable<Unknown> Shared => [fluxAlpha, fluxBeta, magnet, resistance, deadVoltage, harmonic];

    protected Expr DeadVoltageDoubt { get; }

    protected abstract Estimate Estimate { get; }

    protected abstract FilterNoise Noise { get; }

    private double MostDeadVoltage => Math.Max(0.1 * Motor.MaxVoltage, 4 * DeadVoltageDoubt.Largest);

    /// <summary>Takes over another observer's flux, while the filter does not run.</summary>
    public void Follow(Vec2 flux)
    {
        Flux = flux;
        length.Value = flux.Length;
    }

    /// <summary>Starts afresh from <see cref="Flux"/>, with what it knows of the two drops.</summary>
    public virtual void Start(Expr theta, Expr omega) => Estimate.ResetCovariance(resistance, deadVoltage);

    /// <summary>Becomes as unsure of the resistance and the dead-time voltage as at first.</summary>
    public void Distrust()
    {
        ResistanceVariance.Value = resistance.InitialVariance;
        DeadVoltageVariance.Value = deadVoltage.InitialVariance;
    }

    /// <summary>Lets steps pass for those two. A winding cools whether or not the filter runs.</summary>
    public void Age(int steps = 1)
    {
        Estimate.Drift(resistance, steps * Noise.Resistance);
        Estimate.Drift(deadVoltage, steps * Noise.DeadVoltage);
    }

    /// <summary>Forgets what is quickly learnt again.</summary>
    public virtual void Stop()
    {
        magnet.State.Value = 0;
        harmonic.State.Value = 0;
    }

    /// <summary>A step between two corrections.</summary>
    public void Move() => Flux += Movement;

    /// <summary>Predicts and corrects. It only assigns, so it may stand inside When.</summary>
    /// <param name="loopSpeed">The speed of the phase-locked loop, for a filter that has none of its own.</param>
    public FilterStep Step(Expr loopSpeed)
    {
        Observer.Stage("Predict the flux and its covariance");
        var speed = SpeedShare(loopSpeed);

        // The covariance catches up with the whole interval, as if each of its steps had been like this one.
        var (moved, change) = (Flux + Movement, Interval * Movement);
        Predict(new() { [fluxAlpha] = change.X, [fluxBeta] = change.Y });
        Flux = Interval > 1 ? moved : Flux;
        AddNoise(speed);

        // At one speed and load, psi and R would trade places without end. A slow pull on psi settles that.
        magnet.State.Value *= 1 - FilterNoise.MagnetPull * Motor.MaxSpeed * Interval * Observer.Period;

        var predicted = Flux;
        var axis = Observer.Let("axis", Axis());
        length.Value = Observer.Let("flux_d", predicted.Dot(axis));
        var (residual, slopes) = Mismatch(axis);
        var drops = new DropScale(Motor, DeadVoltageDoubt, speed, Drive.Current);
        var shares = new Dictionary<Unknown, Expr>
        {
            [resistance] = Observer.Let("r_learning", drops.ResistanceLearning),
            [deadVoltage] = Observer.Let("dead_learning", drops.DeadVoltageLearning),
        };
        var correction = Correct(residual, slopes, speed, shares);

        Observer.Stage("Keep what is learnt within reason");
        Hold(magnet, -MagnetRange, MagnetRange, isAlarming: drops.AreOutweighed(Unmistakable));
        Hold(resistance, LeastResistance, MostResistance, isAlarming: !drops.AreOutweighed(Harmless));
        Hold(deadVoltage, -MostDeadVoltage / 2, MostDeadVoltage, isAlarming: !drops.AreOutweighed(Harmless));
        harmonic.State.Value = Expr.Clamp(harmonic.State.Value, -HarmonicRange, HarmonicRange);

        var stretch = new Vec2(correction.Step[0], correction.Step[1]).Dot(axis);
        return new(axis, residual.X, Observer.Let("stretch", stretch), correction.IsBroken);
    }

    /// <summary>Caps the variance of the flux, which would grow without end at standstill.</summary>
    public void CapVariance() => Estimate.Cap(fluxAlpha, fluxBeta);

    /// <summary>The voltage that does not reach the flux, beyond the drop in the motor file's resistance.</summary>
    protected virtual Vec2 LostVoltage()
    {
        var drop = Observer.Let("mean_drop", Motor.Tuned.Resistance * Drive.MeanCurrent);
        var legVoltage = deadTime.KnownVoltage + deadVoltage.State.Previous;
        return resistance.State.Previous * drop + legVoltage * deadTime.Shape(Drive.SwitchedCurrent);
    }

    /// <summary>The estimated speed as a share of the largest, which scales the noises.</summary>
    protected virtual Expr SpeedShare(Expr loopSpeed) => loopSpeed / Motor.MaxSpeed;

    protected virtual void Predict(Dictionary<Unknown, Expr> changes) => Estimate.Predict(changes);

    /// <summary>The unit vector along the predicted d axis.</summary>
    protected abstract Vec2 Axis();

    /// <summary>Corrects the estimate, and returns what the mismatch along d did to it.</summary>
    protected abstract Correction Correct(
        Vec2 residual,
        Matrix slopes,
        Expr speed,
        IReadOnlyDictionary<Unknown, Expr> shares
    );

    private void AddNoise(Expr speed)
    {
        var everyWay = Interval * Noise.Flux * (1 + Noise.FluxAtSpeed * speed.Squared());
        var atZeroCrossings = Interval * Noise.ZeroCrossing * deadTime.ShapeCovariance(Drive.SwitchedCurrent);
        Estimate.Variance(fluxAlpha).Value += everyWay + atZeroCrossings[0, 0];
        Estimate.Variance(fluxBeta).Value += everyWay + atZeroCrossings[1, 1];
        Estimate.Covariance(fluxAlpha, fluxBeta).Value += atZeroCrossings[0, 1];

        Estimate.Drift(magnet, Interval * Noise.Magnet * Expr.Abs(speed));
        Estimate.Variance(harmonic).Value += FilterNoise.HarmonicDrift * Motor.MaxSpeed * Interval * Observer.Period;
        Age(Interval);
    }

    /// <summary>
    /// The flux less what a rotor would have, along d and q. The Jacobian's columns are the six shared unknowns, then
    /// a turn of the rotor away from the axis.
    /// </summary>
    private (Vec2 Residual, Matrix Slopes) Mismatch(Vec2 axis)
    {
        var current = Observer.Let("i_dq", Drive.Current * axis.Conjugate);
        var second = Observer.Let("cos_2_theta", 2 * axis.X.Squared() - 1);
        var sixth = Observer.Let("cos_6_theta", second * (4 * second.Squared() - 3));
        Vector Residual(Vector unknowns)
        {
            var flux = new Vec2(unknowns[0], unknowns[1]) * axis.Conjugate;
            var rotor = Vec2.Direction(unknowns[TurnColumn]);
            var magnetFlux = MagnetFluxAt(unknowns[2] + unknowns[5] * sixth);
            var activeFlux = magnetFlux + FluxObserver.Saliency(Motor) * current.Dot(rotor);
            return flux - activeFlux * rotor;
        }

        var (value, slopes) = Vector.Linearize(Residual, [.. Shared.Select(unknown => unknown.State.Value), 0]);
        return (Observer.Let("mismatch", new Vec2(value[0], value[1])), slopes);
    }

    private Expr MagnetFluxAt(Expr excess) => Motor.Tuned.Flux * (1 + excess);

    // An alarming bound sets status bit 0.
    private void Hold(Unknown unknown, double min, double max, Condition isAlarming)
    {
        var value = unknown.State.Value;
        Observer.When(value < min | value > max, () =>
            unknown.State.Value = Expr.Select(isAlarming, Expr.Limit(value, min, max), Expr.Clamp(value, min, max))
        );
    }
}

/// <summary>What a step of the filter shows of its own health.</summary>
/// <param name="Axis">The predicted d axis.</param>
/// <param name="Mismatch">How much longer the predicted flux was than a rotor's, in Wb.</param>
/// <param name="Stretch">How far the correction moved the flux along the axis, in Wb.</param>
/// <param name="IsBroken">Whether the covariance is no longer one.</param>
internal sealed record FilterStep(Vec2 Axis, Expr Mismatch, Expr Stretch, Condition IsBroken);
