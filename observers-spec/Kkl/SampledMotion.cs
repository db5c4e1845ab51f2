namespace ObsGen.Specs;

/// <summary>What one period does to the sampled motor, in <see cref="KklUnits"/>.</summary>
/// <param name="Turn">g: the change of the magnet's flux.</param>
/// <param name="Torque">r: its dot product with the magnet's flux is the speed that the current added.</param>
/// <param name="Period">The sample time.</param>
/// <param name="Braking">The speed that one unit of load takes away.</param>
internal sealed record SampledMotion(Vec2 Turn, Vec2 Torque, Expr Period, Expr Braking)
{
    /// <summary>Equation (5), sampled. The speed is that of the middle of the period.</summary>
    public Rotor Advance(Rotor rotor) =>
        new(rotor.Magnet + Turn, rotor.Speed + Torque.Dot(rotor.Magnet) - Braking * rotor.Load, rotor.Load);
}
