namespace ObsGen.Specs;

/// <summary>
/// The two gradient descents that Yi et al. compare their observer with. On a surface motor they are the same.
/// </summary>
internal static class GradientObservers
{
    /// <summary>The correction E_aut, equation (13).</summary>
    [Observer("gradient", "Active flux by gradient descent (Yi et al., E_aut)")]
    public static void WithDisturbance(Observer observer) => Build(observer, estimateDisturbance: true);

    /// <summary>The correction E_tie, which leaves out the disturbance d.</summary>
    [Observer("gradient_plain", "Active flux by gradient descent, without the saliency disturbance (Yi et al., E_tie)")]
    public static void Plain(Observer observer) => Build(observer, estimateDisturbance: false);

    private static void Build(Observer observer, bool estimateDisturbance)
    {
        Magnet.Require(observer);
        using var waiver = observer.AllMayDrift();
        var increment = new FluxIncrement(observer, new DeadTime(observer));
        var regression = new ActiveFluxRegression(observer, increment, estimateDisturbance);
        var gain = regression.Gain(usualRate: observer.Motor.MaxSpeed);
        var (phi, e) = regression.Predict(increment.Value);

        // Euler's step is gain * e, and diverges at high gain. This one never overshoots.
        observer.Stage("Correction E = -gamma Phi e");
        var step = observer.Let("descent", e / (1 / gain + phi.LengthSquared));
        regression.Correct(-step * phi);

        FluxObserver.Finish(observer, increment, regression.Flux, regression.Seed);
        observer.Excitation("|Omega1| / (alpha psi)", regression.PreviousExcitation);
    }
}
