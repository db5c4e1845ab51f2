namespace ObsGen.Specs;

/// <summary>
/// The signals of model (5), (7) in <see cref="KklUnits"/>, with currents in units of flux/L. Then
/// x1' = b1, x2' = b2, x3' = coupling (y2 x1 + y1 x2) - braking x4, psi1' = b1 - x3 (x2 + y2), psi2' = -b2 - x3 (x1 - y1).
/// </summary>
/// <param name="Y">The current.</param>
/// <param name="B">The rate of (x1, x2), which is the conjugate of the stator flux.</param>
/// <param name="Coupling">The acceleration that a unit of q current gives.</param>
/// <param name="Braking">The deceleration that a unit of load gives.</param>
internal sealed record Signals(Vec2 Y, Vec2 B, double Coupling, double Braking);

/// <summary>One row of (14): the matching row of R, and of S - z. Every entry is a complex number.</summary>
internal sealed record TransformationRow(Vec2 R1, Vec2 R2, Vec2 R3, Vec2 R4, Vec2 S);

/// <summary>
/// T - z for one complex pole: equation (14), times lambda^2 to bring it near one. For model (7), P is the constant
/// -lambda, and the quadratic forms are x2 (q.x) and x1 (q.x) with one q = (q1, q2, 1, -braking/lambda).
/// </summary>
internal sealed record Transformation(Vec2 Lambda, Vec2 Q1, Vec2 Q2, TransformationRow First, TransformationRow Second)
{
    private static readonly Vec2 Q3 = new(1, 0);

    private Vec2 P => -Lambda;

    /// <summary>Equation (14), less z.</summary>
    public (Vec2 First, Vec2 Second) Mismatch(Vector x, Vec2 psi, double braking)
    {
        var qx = Q1 * x[0] + Q2 * x[1] + Q3 * x[2] + Q4(braking) * x[3];
        return (P * psi.X + qx * x[1] + Affine(First), P * psi.Y + qx * x[0] + Affine(Second));

        Vec2 Affine(TransformationRow row) => row.R1 * x[0] + row.R2 * x[1] + row.R3 * x[2] + row.R4 * x[3] + row.S;
    }

    /// <summary>
    /// Equations (12) and (15). Each coefficient obeys c' = lambda c + forcing, and its forcing depends on earlier
    /// coefficients only, so an implicit method needs no iteration.
    /// </summary>
    /// <param name="signals">The inputs.</param>
    /// <param name="filter">Takes a coefficient and its forcing; returns the value that later ones see, and the result.</param>
    public Transformation Filter(Signals signals, Func<Vec2, Vec2, (Vec2 During, Vec2 Result)> filter)
    {
        var (y, b, coupling, braking) = signals;
        var (a31, a32, a34) = (coupling * y.Y, coupling * y.X, -braking);

        var q1 = filter(Q1, -Q3 * a31);
        var q2 = filter(Q2, -Q3 * a32);
        var qb = q1.During * b.X + q2.During * b.Y;
        return new(
            Lambda,
            q1.Result,
            q2.Result,
            Row(First, otherB: b.Y, extra: (Vec2.Zero, qb), e3: -y.Y, f: b.X, output: y.X),
            Row(Second, otherB: b.X, extra: (qb, Vec2.Zero), e3: y.X, f: -b.Y, output: y.Y));

        // R' = lambda R - 2 B'Q - P E - R A, where 2 B'Q = otherB q + extra; (S - z)' = lambda (S - z) - P F - R B - y.
        TransformationRow Row(TransformationRow row, Expr otherB, (Vec2 R1, Vec2 R2) extra, Expr e3, Expr f, Expr output)
        {
            var r3 = filter(row.R3, -(Q3 * otherB + P * e3));
            var r1 = filter(row.R1, -(q1.During * otherB + extra.R1 + r3.During * a31));
            var r2 = filter(row.R2, -(q2.During * otherB + extra.R2 + r3.During * a32));
            var r4 = filter(row.R4, -(Q4(braking) * otherB + r3.During * a34));
            var s = filter(row.S, -(P * f + r1.During * b.X + r2.During * b.Y + Lambda * Lambda * output));
            return new(r1.Result, r2.Result, r3.Result, r4.Result, s.Result);
        }
    }

    private Vec2 Q4(double braking) => -braking * Lambda.Conjugate / Lambda.LengthSquared;
}
