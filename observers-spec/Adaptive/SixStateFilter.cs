namespace ObsGen.Specs;

/// <summary>The filter that takes the d axis from the flux itself, so that only its length is measured.</summary>
internal sealed class SixStateFilter : FluxFilter
{
    public SixStateFilter(Observer observer, FluxIncrement drive)
        : base(observer, drive)
    {
        Estimate = new Estimate(observer, Shared);
        Noise = FilterNoise.OfSixStates(observer, DeadVoltageDoubt);
    }

    // Half of a stride, since the ripple that it must follow comes six times a turn.
    public override int Interval => Math.Max(Stride.Of(Observer) / 2, 1);

    protected override Estimate Estimate { get; }

    protected override FilterNoise Noise { get; }

    // The small term only keeps the divisor from zero: a flux that short has long since caused a restart.
    private Expr InverseLength => 1 / Expr.Sqrt(Flux.LengthSquared + (Motor.Tuned.Flux / 64).Squared().Smallest);

    protected override Vec2 Axis() => InverseLength * Flux;

    protected override Correction Correct(
        Vec2 residual,
        Matrix slopes,
        Expr speed,
        IReadOnlyDictionary<Unknown, Expr> shares
    )
    {
        // A flux that moves along q turns the axis with it, by that movement over its length.
        var slopeAlongQ = slopes[0, TurnColumn] * InverseLength;
        var alongD = Vector.Build(Estimate.Size, k => slopes[0, k] + slopeAlongQ * slopes[1, k]);

        // One sample speaks for its whole interval, which keeps the filter as quick.
        Observer.Stage("Correct with the length of the flux");
        return Estimate.Correct("d", residual.X, alongD, Noise.AlongD / Interval, shares);
    }
}
