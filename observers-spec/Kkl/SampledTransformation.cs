namespace ObsGen.Specs;

/// <summary>What one period does to the sampled motor, in <see cref="KklUnits"/>.</summary>
/// <param name="Turn">g: the change of the magnet's flux.</param>
/// <param name="Torque">r: its dot product with the magnet's flux is the speed that the current added.</param>
/// <param name="Period">The sample time.</param>
/// <param name="Braking">The speed that one unit of load takes away.</param>
internal sealed record SampledMotion(Vec2 Turn, Vec2 Torque, double Period, double Braking)
{
    /// <summary>Equation (5), sampled. The speed is that of the middle of the period.</summary>
    public Rotor Advance(Rotor rotor) =>
        new(rotor.Magnet + Turn, rotor.Speed + Torque.Dot(rotor.Magnet) - Braking * rotor.Load, rotor.Load);
}

/// <summary>
/// The paper's construction applied to the sampled motor, for one real pole. The output is the back-EMF e = g/Ts, which
/// a rotor (m, w, a) explains as j w (m - g/2). The mismatch z - T is the low-passed history of the difference, along
/// the path that leads to the rotor given. Like (14), it is a polynomial of the second degree:
/// S + U m_alpha + V m_beta + C w + D a - j m (w + n a + q.m).
/// </summary>
internal sealed record SampledTransformation(double Decay, Vec2 S, Vec2 U, Vec2 V, Vec2 C, Vec2 D, Vec2 Q)
{
    public Vec2 Mismatch(Rotor rotor, double braking)
    {
        var (m, w, a) = rotor;
        var pastSpeed = w + braking * Decay / (1 - Decay) * a + Q.Dot(m);
        return S + U * m.X + V * m.Y + C * w + D * a - m.Perpendicular * pastSpeed;
    }

    /// <summary>The sampled form of (12) and (15): rewrites the polynomial in terms of the next rotor, fades it, and adds the new sample.</summary>
    public SampledTransformation Advance(SampledMotion motion)
    {
        var (g, r, period, braking) = motion;
        var (jg, gain) = (g.Perpendicular, 1 - Decay);

        // The speed was w + braking a - r.m ...
        var (u, v, q) = (U - C * r.X, V - C * r.Y, Q - r);
        var d = D + braking * C;

        // ... and the magnet was m - g.
        var qg = q.Dot(g);
        return new(
            Decay,
            S: Decay * (S - u * g.X - v * g.Y - jg * qg) + gain / period * g,
            U: Decay * (u + new Vec2(0, qg) + jg * q.X),
            V: Decay * (v - new Vec2(qg, 0) + jg * q.Y),
            C: Decay * C + (Decay + gain / 2) * jg,
            D: Decay * (d + braking / gain * jg),
            Q: Decay * q);
    }
}
