using ObsGen.Core.Drive;

namespace ObsGen.Core.Ranges;

/// <summary>One run from a fresh start: a row of SI inputs per step, in the observer's port order.</summary>
internal sealed record Stimulus(string Name, double[][] Rows)
{
    /// <summary>Whether it is ordinary running, in which accuracy matters, rather than a search for extremes.</summary>
    public bool IsSteady { get; init; }

    /// <summary>What to seed the observer with, so that a slow one is locked from the start.</summary>
    public (double Theta, double Omega)? Seed { get; init; }
}

/// <summary>The conditions that an observer's formats must hold in.</summary>
internal static class Envelope
{
    /// <summary>How far beyond their declared limits the runs drive the signals.</summary>
    public const double Overload = 1.5;

    /// <summary>Whether the observer watches a synchronous motor, rather than a system of its own.</summary>
    public static bool IsDrive(Observer observer) =>
        DriveFeed.Supports(observer) && (observer.Plant?.States.Any(state => state is { Name: "theta", IsAngle: true }) ?? true)
        && observer.Inputs.Any(input => input.Unit == Unit.Ampere);

    public static IEnumerable<Stimulus> Runs(Observer observer, int seed) =>
        IsDrive(observer) ? new DriveEnvelope(observer, seed).Runs() : new ModelEnvelope(observer, seed).Runs();
}
