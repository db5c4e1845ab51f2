namespace ObsGen.Drive;

/// <summary>
/// A sine wave on top of a profile. It starts from zero at <paramref name="From"/>; its frequency is in rad/s.
/// </summary>
internal sealed record Ripple(
    double Amplitude,
    double Frequency,
    double From = 0,
    double Until = double.PositiveInfinity
);

/// <summary>
/// A value over time: straight lines between points in time order, constant before the first and after the last.
/// Two points at one time make a step.
/// </summary>
public sealed class Profile(params (double Time, double Value)[] points)
{
    internal Ripple? Ripple { get; init; }

    /// <summary>The largest magnitude, ripple apart.</summary>
    public double Peak => points.Max(point => Math.Abs(point.Value));

    internal double LastTime => points[^1].Time;

    internal bool IsZero => Peak == 0 && Ripple is null;

    public static implicit operator Profile(double constant) => new((0, constant));

    public static Profile Step(double time, double to, double from = 0) => new((time, from), (time, to));

    /// <summary>A function at every sample of a short run, and at evenly spread times of a long one.</summary>
    public static Profile Sampled(Func<double, double> function, double duration, double sampleTime)
    {
        const int MostPoints = 100_000;
        var spacing = Math.Max(sampleTime, duration / MostPoints);
        var times = Enumerable.Range(0, (int)(duration / spacing) + 2).Select(index => index * spacing);
        return new([.. times.Select(time => (time, function(time)))]);
    }

    public Profile Times(double factor) =>
        new([.. points.Select(point => (point.Time, factor * point.Value))])
        {
            Ripple = Ripple is null ? null : Ripple with { Amplitude = factor * Ripple.Amplitude },
        };

    public double At(double time) =>
        Ripple is { } ripple && time >= ripple.From && time < ripple.Until
            ? OnLines(time) + ripple.Amplitude * PortableMath.Sin(ripple.Frequency * (time - ripple.From))
            : OnLines(time);

    private double OnLines(double time)
    {
        var (next, end) = (0, points.Length);
        while (next < end)
        {
            var middle = (next + end) / 2;
            (next, end) = points[middle].Time <= time ? (middle + 1, end) : (next, middle);
        }

        if (next == 0 || next == points.Length)
        {
            return points[Math.Max(next - 1, 0)].Value;
        }

        var (before, after) = (points[next - 1], points[next]);
        return before.Value + (after.Value - before.Value) * (time - before.Time) / (after.Time - before.Time);
    }
}
