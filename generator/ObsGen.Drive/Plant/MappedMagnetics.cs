namespace ObsGen.Drive;

/// <summary>A flux map, read backwards by Newton's method from the last answer.</summary>
/// <param name="factors">On the d and q flux that the currents make.</param>
internal sealed class MappedMagnetics(FluxMap map, Phasor factors, double largestCurrent)
    : Magnetics(largestCurrent, map.SmallestInductance * Math.Min(factors.X, factors.Y))
{
    private readonly double magnet = map.At(0, 0).D;
    private Phasor current;

    public override Phasor Current(Phasor flux)
    {
        var tolerance = 1e-10 * LargestCurrent * SmallestInductance;
        var miss = Flux(current) - flux;
        for (var iteration = 0; iteration < MostIterations && miss.Length > tolerance; iteration++)
        {
            // A whole step overshoots where the iron comes out of saturation.
            var step = NewtonStep(miss, miss + flux);
            var nextMiss = Flux(current - step) - flux;
            for (var halving = 0; halving < MostIterations && nextMiss.Length > miss.Length; halving++)
            {
                step = 0.5 * step;
                nextMiss = Flux(current - step) - flux;
            }

            (current, miss) = (current - step, nextMiss);
        }

        return current;
    }

    private Phasor NewtonStep(Phasor miss, Phasor present)
    {
        var probe = 1e-6 * LargestCurrent;
        var byD = 1 / probe * (Flux(current + new Phasor(probe, 0)) - present);
        var byQ = 1 / probe * (Flux(current + new Phasor(0, probe)) - present);
        return 1 / byD.Cross(byQ) * new Phasor(miss.Cross(byQ), byD.Cross(miss));
    }

    private Phasor Flux(Phasor at)
    {
        var (d, q) = map.At(at.X, at.Y);
        return new Phasor(d - magnet, q).ScaledPerAxis(factors);
    }
}
