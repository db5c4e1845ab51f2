using ObsGen.Files;

namespace ObsGen.Frontend.Motors;

/// <summary>Converts figures as datasheets give them to peak values per phase of the equivalent star.</summary>
internal static class Datasheet
{
    private static readonly double Root3 = Math.Sqrt(3);
    private static readonly Unit VoltsPerSpeed = new("V s/rad");

    /// <summary>A resistance or an inductance. A meter between two terminals sees two phases.</summary>
    public static double Impedance(TomlValue entry, Unit unit)
    {
        var figure = Figure.Read(entry, unit, Convention.Terminals);
        return figure.Has(Convention.LineToLine) ? figure.Value / 2 : figure.Value;
    }

    public static double Current(TomlValue entry)
    {
        var figure = Figure.Read(entry, Unit.Ampere, Convention.Amplitude | Convention.Phase);
        return figure.Value * figure.ToPeak;
    }

    /// <summary>With space-vector modulation, a DC bus gives a line-to-line peak of its own voltage.</summary>
    public static double Voltage(TomlValue entry)
    {
        var figure = Figure.Read(entry, Unit.Volt, Convention.Amplitude | Convention.Terminals | Convention.Dc);
        return figure.Value * figure.ToPeak / (figure.Has(Convention.LineToLine | Convention.Dc) ? Root3 : 1);
    }

    /// <summary>The flux linkage from <c>flux</c>, <c>kv</c>, <c>ke</c> or <c>kt</c>.</summary>
    public static double Flux(TomlValue entry, int polePairs, List<Diagnostic> warnings) =>
        entry.Key switch
        {
            "kv" => FromSpeedConstant(entry, polePairs, warnings) / polePairs,
            "ke" => FromBackEmfConstant(entry, polePairs, warnings) / polePairs,
            "kt" => FromTorqueConstant(entry, warnings) / polePairs,
            _ => Linkage(entry, polePairs),
        };

    /// <summary>In Wb, or as the peak phase voltage per electrical speed, such as TI's V/Hz.</summary>
    public static double Linkage(TomlValue entry, int polePairs)
    {
        var figure = Figure.Read(entry, VoltsPerSpeed, Convention.Amplitude | Convention.Phase);
        return figure.IsMechanical switch
        {
            null => (figure with { Unit = Unit.Weber }).Value * figure.ToPeak,
            false => entry.Convert(figure.Amount, VoltsPerSpeed, polePairs) * figure.ToPeak,
            true => throw TomlErrors.Impossible(
                entry,
                "is per speed of the shaft, which makes it a back-EMF constant. "
                    + "Give it as `ke`, with its convention, as in ke = \"51.3 V/krpm rms line-to-line\"."
            ),
        };
    }

    /// <summary>Viscous friction, per mechanical rad/s.</summary>
    public static double Friction(TomlValue entry, Unit unit, int polePairs, List<Diagnostic> warnings)
    {
        var figure = Figure.Read(entry, unit, Convention.None);
        warnings.AddRange(DoubtOfHertz(figure));
        return figure.OfShaft(polePairs);
    }

    /// <summary>A number in a unit whose angles are electrical.</summary>
    public static double Electrical(TomlValue entry, Unit unit, int? polePairs) =>
        Electrical(entry, polePairs, pairs => entry.Number(unit, pairs));

    /// <summary>Without pole pairs, only a value that does not depend on them can be read.</summary>
    public static double Electrical(TomlValue entry, int? polePairs, Func<int, double> read) =>
        polePairs is not null || read(1) == read(2) ? read(polePairs ?? 1) : throw MotorErrors.NoPolePairs(entry);

    private static double FromSpeedConstant(TomlValue entry, int polePairs, List<Diagnostic> warnings)
    {
        // No datasheet gives kv in SI, so a bare number that was read as SI would be wrong tenfold.
        if (entry.Amount() is { UnitText: "" } bare)
        {
            warnings.Add(MotorErrors.Assumed(entry, "rpm per volt, peak and line-to-line", $"{bare.Number} rpm/V"));
            entry = entry with { Value = $"{bare.Number} rpm/V" };
        }

        var figure = Figure.Read(
            entry,
            new Unit("rad/s/V"),
            Convention.Amplitude | Convention.Terminals | Convention.Dc
        );
        warnings.AddRange([.. DoubtOfHertz(figure), .. DoubtOfRadians(figure)]);
        return PhasePeak(figure) / figure.OfShaft(polePairs);
    }

    private static double FromBackEmfConstant(TomlValue entry, int polePairs, List<Diagnostic> warnings)
    {
        var figure = Figure.Read(entry, VoltsPerSpeed, Convention.Amplitude | Convention.Terminals | Convention.Dc);
        var constant = figure.OfShaft(polePairs);
        if (figure.Has(Convention.Dc) || (figure.Has(Convention.Amplitude) && figure.Has(Convention.Terminals)))
        {
            warnings.AddRange([.. DoubtOfHertz(figure), .. DoubtOfRadians(figure)]);
        }
        else
        {
            warnings.Add(DoubtOfConvention(figure, constant, polePairs));
        }

        return constant * PhasePeak(figure);
    }

    private static double FromTorqueConstant(TomlValue entry, List<Diagnostic> warnings)
    {
        var figure = Figure.Read(entry, new Unit("N m/A"), Convention.Amplitude | Convention.Phase);
        if (!figure.Has(Convention.Amplitude))
        {
            var spelt = $"{figure.Value:G5} N m/A peak";
            warnings.Add(MotorErrors.Assumed(entry, "torque per peak ampere, not per rms ampere", spelt));
        }

        return figure.Value / figure.ToPeak / 1.5;
    }

    private static Diagnostic DoubtOfConvention(Figure figure, double constant, int polePairs)
    {
        var amplitude = figure.Has(Convention.Rms) ? "rms" : "peak";
        var words = $"{amplitude} {(figure.Has(Convention.Phase) ? "phase" : "line-to-line")}";
        if (figure.IsMechanical == false)
        {
            return MotorErrors.Assumed(
                figure.Entry,
                $"{words} volts per electrical speed (TI's V/Hz is per phase, and goes under `flux`)",
                $"{constant / polePairs * Math.Tau:G5} V/Hz {words} electrical"
            );
        }

        var spelt = $"{constant * 1000 * Math.Tau / 60:G5} V/krpm {words}";
        return MotorErrors.Assumed(figure.Entry, $"{words} volts per mechanical speed", spelt);
    }

    // Hz is electrical everywhere, but the maker of a constant of the shaft may have meant turns of the shaft.
    private static IEnumerable<Diagnostic> DoubtOfHertz(Figure figure) =>
        figure.Amount is { SaysMechanical: null } amount
        && (amount.UnitText.Contains("hz", StringComparison.OrdinalIgnoreCase) || amount.UnitText.Contains("hertz"))
            ? [Side(figure, "electrical", "mechanical")]
            : [];

    // Datasheets mean the shaft's rad/s, and papers often the electrical one.
    private static IEnumerable<Diagnostic> DoubtOfRadians(Figure figure) =>
        figure.IsMechanical is null ? [Side(figure, "mechanical", "electrical")] : [];

    private static Diagnostic Side(Figure figure, string taken, string other) =>
        MotorErrors.Assumed(
            figure.Entry,
            $"having its speed {taken}, not {other}",
            $"{Spelling.Excerpt($"{figure.Entry.Value}")} {taken}"
        );

    // A back-EMF is measured between two terminals unless the file says otherwise.
    private static double PhasePeak(Figure figure) => figure.ToPeak / (figure.Has(Convention.Phase) ? 1 : Root3);
}
