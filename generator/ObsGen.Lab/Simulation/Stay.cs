using ObsGen.Drive;

namespace ObsGen.Lab.Simulation;

/// <summary>A drive's stay at one speed: whether it keeps that speed, and whether the status vouches for it.</summary>
internal sealed class Stay
{
    /// <summary>Of the top speed. Slower speeds are judged as leniently as this one.</summary>
    public const double Slowest = 0.0025;

    private const double SpeedTolerance = 0.3;
    private const double ClearShare = 0.98;

    private long samples;
    private long clearSamples;
    private double speedSum;

    public bool IsClear => clearSamples >= ClearShare * samples;

    public void Add(in DriveSample sample, bool flagged)
    {
        samples++;
        clearSamples += flagged ? 0 : 1;
        speedSum += sample.Omega;
    }

    /// <summary>Whether the mean speed was near the wanted one.</summary>
    public bool Holds(double speed, double topSpeed) =>
        Math.Abs(speedSum / samples - speed) <= SpeedTolerance * Math.Max(speed, Slowest * topSpeed);
}
