using ObsGen.Files;
using ObsGen.Frontend.Motors;

namespace ObsGen.Frontend.FluxMaps;

/// <summary>What a flux map says of the constants that the other observers need.</summary>
internal sealed class MappedMotor(TomlValue entry, FluxMap map, double maxCurrent)
{
    // How far a constant in the motor file may be from the map's, as a factor. Saturation moves an inductance far.
    private const double FluxFactor = 1.2;
    private const double InductanceFactor = 4;
    private const double LeastReach = 0.8;

    public FluxMap Map => map;

    public double Flux => map.At(0, 0).D;

    /// <summary>The mean slope from zero to half the largest current, against the magnet.</summary>
    public double InductanceD => (Flux - map.At(-maxCurrent / 2, 0).D) / (maxCurrent / 2);

    public double InductanceQ => map.At(0, maxCurrent / 2).Q / (maxCurrent / 2);

    /// <param name="motorFile">Where the motor file is. The map's path starts at its folder.</param>
    public static MappedMotor Read(TomlValue entry, UserPath motorFile, double maxCurrent)
    {
        var relative = entry.Text().Trim().Replace('\\', '/');
        if (relative == "")
        {
            throw TomlErrors.Impossible(entry, "must name a file, as in flux_map = \"map.csv\".");
        }

        var path = UserPath.Of(relative, Path.GetDirectoryName(motorFile.Full));
        var shown = Path.Combine(Path.GetDirectoryName(motorFile.Shown) ?? "", relative);
        return new(entry, FluxMapGrid.Read(path with { Shown = shown }), maxCurrent);
    }

    /// <summary>Checks the map against the rest of the motor file, which catches most slips of unit.</summary>
    public IEnumerable<Diagnostic> Doubts(Motor motor)
    {
        List<Diagnostic> doubts =
        [
            .. Plausibility.Inductance.Check(entry, InductanceD),
            .. Plausibility.Inductance.Check(entry, InductanceQ),
        ];
        void Doubt(string text) => doubts.Add(MotorErrors.Implausible($"the flux map {text}", entry.Location));
        void Compare(string key, double given, double mapped, Unit unit, double factor)
        {
            if (given > factor * mapped || mapped > factor * given)
            {
                Doubt(
                    $"gives {mapped:G4} {unit} for `{key}`, and the motor file {given:G4}. Check both, and their units."
                );
            }
        }

        Compare("flux", motor.Flux, Flux, Unit.Weber, FluxFactor);
        Compare("inductance_d", motor.InductanceD, InductanceD, Unit.Henry, InductanceFactor);
        Compare("inductance_q", motor.InductanceQ, InductanceQ, Unit.Henry, InductanceFactor);
        if (map.CurrentsQ[^1] < LeastReach * maxCurrent)
        {
            Doubt(
                $"ends at i_q = {map.CurrentsQ[^1]:G4} A, and max_current is {maxCurrent:G4} A. Beyond its end it is "
                    + "only guessed, by straight lines. Extend it, or lower max_current. Both are peak values."
            );
        }

        return doubts;
    }
}
