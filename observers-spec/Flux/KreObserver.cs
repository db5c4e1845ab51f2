namespace ObsGen.Specs;

/// <summary>The observer of Yi et al.: the part <see cref="Kre"/>, with a speed estimate and a status.</summary>
internal static class KreObserver
{
    /// <summary>The active flux, by Kreisselmeier's regressor extension.</summary>
    [Observer("kre", "Active flux by Kreisselmeier's regressor extension (Yi et al.)")]
    public static void Build(Observer observer)
    {
        Magnet.Require(observer);
        using var waiver = observer.AllMayDrift();
        var increment = new FluxIncrement(observer, new DeadTime(observer));
        var kre = new Kre(observer, increment);
        kre.Step(increment.Value);

        FluxObserver.Finish(observer, increment, kre.Flux, kre.Seed);
        observer.Excitation("Smallest eigenvalue of Q / (2 alpha psi)^2", kre.PreviousExcitation);
    }
}
