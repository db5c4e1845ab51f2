namespace ObsGen.Specs;

/// <summary>The unknowns of a KKL observer, in <see cref="KklUnits"/>.</summary>
/// <param name="Magnet">The magnet's flux, (cos theta, sin theta).</param>
/// <param name="Speed">The paper's x3.</param>
/// <param name="Load">The paper's x4, friction included.</param>
internal sealed record Rotor(Vec2 Magnet, Expr Speed, Expr Load)
{
    public Vector Unknowns => [Magnet.X, Magnet.Y, Speed, Load];

    public static Rotor From(Vector unknowns) => new(new(unknowns[0], unknowns[1]), unknowns[2], unknowns[3]);
}
