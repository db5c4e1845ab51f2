namespace ObsGen.Specs.Identify;

/// <summary>
/// The complex matrix [[Mean + Cosine, Sine], [Sine, Mean - Cosine]]. The last two parts are half the difference
/// between the rotor's axes, times the cosine and the sine of twice its angle.
/// </summary>
internal sealed record Admittance(Vec2 Mean, Vec2 Cosine, Vec2 Sine)
{
    public const double Limit = 64;

    /// <summary>The saliency as one real vector, which turns twice as fast as the rotor.</summary>
    public Vec2 Saliency => SaliencyAlong(Mean.Heading());

    /// <summary>The admittances of the rotor's own axes, wherever it stands. The larger one is called d.</summary>
    public (Vec2 D, Vec2 Q) Axes
    {
        get
        {
            var twiceAngle = Saliency.Heading();
            var difference = twiceAngle.X * Cosine + twiceAngle.Y * Sine;
            return ((Mean + difference).Within(Limit), (Mean - difference).Within(Limit));
        }
    }

    /// <summary>The saliency, from the parts that are in phase with a direction.</summary>
    public Vec2 SaliencyAlong(Vec2 phase) => new(Cosine.Dot(phase), Sine.Dot(phase));
}
