namespace ObsGen.Specs;

/// <summary>
/// The filter that also estimates the rotor's angle and speed, and an offset in the voltage. A rotor cannot jump, so
/// the flux along q tells it something too.
/// </summary>
internal sealed class TenStateFilter : FluxFilter
{
    private readonly Unknown angle;
    private readonly Unknown speed;
    private readonly Unknown offsetAlpha;
    private readonly Unknown offsetBeta;

    public TenStateFilter(Observer observer, FluxIncrement drive)
        : base(observer, drive)
    {
        var backEmf = Motor.Tuned.Flux * Motor.MaxSpeed;
        angle = new(observer.Angle("angle"), 0.1);
        speed = new(observer.State("speed", Unit.RadianPerSecond, 2 * Motor.MaxSpeed), 0.1 * Motor.MaxSpeed);
        offsetAlpha = new(observer.State("offset_alpha", Unit.Volt, 0.1 * backEmf.Largest), 0.003 * backEmf);
        offsetBeta = new(observer.State("offset_beta", Unit.Volt, 0.1 * backEmf.Largest), 0.003 * backEmf);
        Estimate = new Estimate(observer, [.. Shared, angle, speed, offsetAlpha, offsetBeta]);
        Noise = FilterNoise.OfTenStates(observer, DeadVoltageDoubt);
    }

    protected override Estimate Estimate { get; }

    protected override FilterNoise Noise { get; }

    public override void Start(Expr theta, Expr omega)
    {
        base.Start(theta, omega);
        angle.State.Value = theta;
        speed.State.Value = omega;
    }

    public override void Stop()
    {
        base.Stop();
        offsetAlpha.State.Value = 0;
        offsetBeta.State.Value = 0;
    }

    protected override Expr SpeedShare(Expr loopSpeed) => speed.State.Previous / Motor.MaxSpeed;

    protected override Vec2 LostVoltage() =>
        base.LostVoltage() + new Vec2(offsetAlpha.State.Previous, offsetBeta.State.Previous);

    protected override void Predict(Dictionary<Unknown, Expr> changes)
    {
        changes[angle] = Observer.Period * speed.State.Previous;
        base.Predict(changes);
        Estimate.Variance(speed).Value += Noise.Speed;
        Estimate.Drift(offsetAlpha, Noise.Offset);
        Estimate.Drift(offsetBeta, Noise.Offset);
    }

    protected override Vec2 Axis() => Vec2.Direction(angle.State.Value);

    protected override Correction Correct(
        Vec2 residual,
        Matrix slopes,
        Expr speed,
        IReadOnlyDictionary<Unknown, Expr> shares
    )
    {
        Vector Row(int row) => Vector.Build(Estimate.Size, k => k < slopes.Columns ? slopes[row, k] : 0);

        Observer.Stage("Correct with the flux along d");
        var first = Estimate.Correct("d", residual.X, Row(0), Noise.AlongD, shares);

        Observer.Stage("Correct with what is left of the flux along q");
        var left = Observer.Let("mismatch_left", residual.Y + Row(1).Dot(first.Step));
        var noise = Noise.AlongQ * (1 + FilterNoise.AlongQAtSpeed * speed.Squared());
        var second = Estimate.Correct("q", left, Row(1), noise, shares);
        return first with { IsBroken = first.IsBroken | second.IsBroken };
    }
}
