using ObsGen.Core.Drive;
using ObsGen.Core.Graph;

namespace ObsGen.Core.Ranges;

/// <summary>One run from a fresh start: a row of SI inputs per step, in the observer's port order.</summary>
internal sealed record Stimulus(string Name, double[][] Rows)
{
    /// <summary>Whether it holds one operating point, where accuracy is measured.</summary>
    public bool IsSteady { get; init; }

    /// <summary>Whether it goes beyond the declared limits or the model in search of extremes, so that a limit may rightly be hit.</summary>
    public bool IsExtreme { get; init; }

    /// <summary>What to seed the observer with, so that a slow one is locked from the start.</summary>
    public (double Theta, double Omega)? Seed { get; init; }

    /// <summary>Makes a machine ready for the first row.</summary>
    public void Start(IObserverMachine machine)
    {
        machine.Reset();
        if (Seed is var (theta, omega))
        {
            machine.Seed(theta, omega);
        }
    }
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
