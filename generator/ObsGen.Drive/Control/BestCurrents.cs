namespace ObsGen.Drive.Control;

/// <summary>The currents of the most torque per ampere, from the motor file's flux map or inductances.</summary>
internal sealed class BestCurrents
{
    private const int Points = 32;
    private const int SearchSteps = 40;

    // By rising size. Their q parts rise too.
    private readonly Phasor[] currents = new Phasor[Points + 1];

    public BestCurrents(Motor motor, double limit)
    {
        var map = motor.FluxMap;
        for (var point = 1; point <= Points; point++)
        {
            currents[point] = Best(map, limit * point / Points);
        }
    }

    /// <summary>The q current at the limit.</summary>
    public double LargestQ => currents[^1].Y;

    /// <summary>The d current that goes with a q current of either sign.</summary>
    public double DFor(double q)
    {
        var above = Array.FindIndex(currents, 1, current => current.Y >= Math.Abs(q));
        if (above < 0)
        {
            return currents[^1].X;
        }

        var (from, to) = (currents[above - 1], currents[above]);
        return from.X + (to.X - from.X) * (Math.Abs(q) - from.Y) / (to.Y - from.Y);
    }

    private static Phasor Best(FluxMap map, double size)
    {
        double Torque(double angle)
        {
            var current = size * Phasor.Direction(angle);
            var (d, q) = map.At(current.X, current.Y);
            return new Phasor(d, q).Cross(current);
        }

        var (from, to) = (0.0, Math.PI);
        for (var step = 0; step < SearchSteps; step++)
        {
            var third = (to - from) / 3;
            (from, to) = Torque(from + third) < Torque(to - third) ? (from + third, to) : (from, to - third);
        }

        return size * Phasor.Direction((from + to) / 2);
    }
}
