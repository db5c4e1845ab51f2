namespace ObsGen.Specs;

/// <summary>The currents at the two ends of a sample period, and how far the active flux moved between them.</summary>
internal sealed record SamplePeriod(Vec2 CurrentBefore, Vec2 CurrentAfter, Vec2 Increment)
{
    /// <summary>The samples that it spans.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>By Faraday's law, from the sum of those samples' voltages.</summary>
    public static SamplePeriod Of(Observer observer, Vec2 voltages, Vec2 before, Vec2 after, int stride)
    {
        var tuned = observer.Motor.Tuned;
        var halfDrop = tuned.Resistance * observer.Period * stride / 2;
        var increment =
            observer.Period * voltages
            - (tuned.InductanceQ + halfDrop) * after
            + (tuned.InductanceQ - halfDrop) * before;
        return new(before, after, observer.Let("flux_increment", increment)) { Stride = stride };
    }
}
