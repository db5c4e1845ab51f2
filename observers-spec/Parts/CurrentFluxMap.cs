namespace ObsGen.Specs;

/// <summary>The linear current-flux map of a motor in the d-q frame: equation (17) of Eull and Preindl.</summary>
/// <param name="InductanceD">The d-axis inductance.</param>
/// <param name="InductanceQ">The q-axis inductance.</param>
/// <param name="MagnetFlux">The magnet's flux linkage.</param>
public sealed record CurrentFluxMap(Expr InductanceD, Expr InductanceQ, Expr MagnetFlux)
{
    /// <summary>The current that goes with a stator flux.</summary>
    public Vec2 Current(Vec2 flux) => CurrentChange(flux - new Vec2(MagnetFlux, 0));

    /// <summary>The change of current that goes with a change of flux.</summary>
    public Vec2 CurrentChange(Vec2 fluxChange) => new(fluxChange.X / InductanceD, fluxChange.Y / InductanceQ);
}
