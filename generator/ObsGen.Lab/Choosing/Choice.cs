using ObsGen.Compiler.Integer;

namespace ObsGen.Lab.Choosing;

/// <summary>What a drive is asked to do.</summary>
/// <param name="LowestSpeed">In rad/s.</param>
/// <param name="CurrentShare">Of the largest current, for the runs at speed.</param>
public sealed record Demand(double LowestSpeed, double CurrentShare = 1);

/// <summary>An observer that holds a demand on every plant.</summary>
/// <param name="WorstAngle">Its largest error, in rad.</param>
public sealed record Holder(IntegerProgram Program, Demand Demand, double WorstAngle)
{
    public string Name => Program.Observer.Name;
}

/// <summary>An observer that was tried and is not recommended.</summary>
/// <param name="Why">The rest of a sentence after its name and a colon.</param>
public sealed record Rejection(string Name, string Why);

/// <param name="Recommended">The first that holds the demand and fits the core.</param>
/// <param name="Rejected">Those before it, or all if there is none.</param>
public sealed record Choice(Holder? Recommended, IReadOnlyList<Rejection> Rejected)
{
    /// <summary>With no recommendation: the first that holds the demand, but needs a faster core.</summary>
    public Holder? OnFasterCore { get; init; }

    /// <summary>With no recommendation: the least easing of the demand that one holds which fits the core.</summary>
    public Holder? WithLessDemand { get; init; }
}
