namespace ObsGen.Drive;

/// <summary>The current that a winding's flux needs, in the rotor's frame and apart from the magnet's flux.</summary>
internal abstract class Magnetics(double largestCurrent, double smallestInductance)
{
    private protected const int MostIterations = 30;

    /// <summary>About the smallest slope of flux over current, which sets how fast the currents can be.</summary>
    public double SmallestInductance => smallestInductance;

    private protected double LargestCurrent => largestCurrent;

    public abstract Phasor Current(Phasor flux);

    /// <summary>The flux, moved along a direction until no current flows in that direction.</summary>
    public Phasor WithoutCurrentAlong(Phasor direction, Phasor flux)
    {
        var probe = 1e-6 * largestCurrent * smallestInductance;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var excess = Current(flux).Dot(direction);
            if (Math.Abs(excess) < 1e-9 * largestCurrent)
            {
                break;
            }

            var slope = (Current(flux + probe * direction).Dot(direction) - excess) / probe;
            flux -= excess / slope * direction;
        }

        return flux;
    }
}
