namespace ObsGen.Specs;

/// <summary>
/// The estimated d axis in the middle of a sample period. Any vector along it serves, which saves a division.
/// </summary>
/// <param name="Vector">A vector along the axis.</param>
/// <param name="Length">Its length.</param>
/// <param name="UsualLength">That length in ordinary running.</param>
/// <param name="Unit">The unit of a flux times the vector.</param>
internal sealed record RotorAxis(Vec2 Vector, Expr Length, Expr UsualLength, Unit Unit)
{
    /// <summary>The power of the rotor's flux in a back-EMF that is resolved along the vector.</summary>
    public int PowerOfFlux => Unit == Unit.Weber ? 1 : 2;

    /// <summary>
    /// Set if the observer has taken the currents' whole flux off the increment itself. It is then the flux that the
    /// rest usually has, in place of the magnet's.
    /// </summary>
    public Expr? ModelledFlux { get; init; }

    public static RotorAxis OfUnit(Vec2 direction) => new(direction, 1, 1, Unit.Weber);

    // Saliency needs the d current itself, and so the unit vector.
    public static RotorAxis OfFlux(Motor motor, Vec2 flux, Expr length) =>
        FluxObserver.Saliency(motor).IsZero
            ? new(flux, length, motor.Tuned.Flux, Unit.Weber * Unit.Weber)
            : OfUnit(flux / Expr.Max(length, motor.Tuned.Flux.Smallest / 4));

    /// <summary>A value that was resolved along the vector, without the vector's length.</summary>
    public Expr InSi(Expr resolved) => resolved / Expr.Max(Length, UsualLength.Smallest / 4);

    /// <summary>The d and q parts of a vector in the stator's frame, times the length.</summary>
    public Vec2 Resolve(Vec2 stator) => new(Vector.Dot(stator), Vector.Cross(stator));
}
