using ObsGen.Files;

namespace ObsGen.Frontend.Motors;

/// <summary>Reads <c>[tunable]</c> and the <c>[tunable.NAME]</c> tables below it.</summary>
internal static class TunableReader
{
    private const string Example =
        "its lowest and its highest value, such as [\"1 ohm\", \"4 ohm\"] or [\"50%\", \"200%\"]";

    /// <summary>The tables that name an observer.</summary>
    public static IEnumerable<TomlValue> ObserverTables(TomlValue? tunable) =>
        tunable?.Table().Entries.Where(entry => entry.Value is TomlTable) ?? [];

    public static Motor WithRanges(Motor motor, TomlValue? tunable, List<Diagnostic> warnings)
    {
        if (tunable is null)
        {
            return motor;
        }

        var values = new Dictionary<string, TunableRange>();
        foreach (var entry in tunable.Table().Entries.Where(entry => entry.Value is not TomlTable))
        {
            values[entry.Key] = MotorRange(entry, motor, warnings);
        }

        var table = tunable.Table();
        if (
            table[MotorKeys.Inductance] is { } both
            && (table[MotorKeys.InductanceD] ?? table[MotorKeys.InductanceQ]) is { } one
        )
        {
            throw MotorErrors.Conflict(both, one);
        }

        var settings = new Dictionary<string, IReadOnlyDictionary<string, TunableRange>>();
        foreach (var observer in ObserverTables(tunable))
        {
            settings[observer.Key] = observer
                .Table()
                .Entries.ToDictionary(entry => entry.Key, entry => SettingRange(entry, motor));
        }

        return motor with
        {
            TunableValues = values,
            TunableSettings = settings,
        };
    }

    /// <summary>
    /// A tunable's value as a user writes it: a number, one with a unit, or a percentage of where it starts.
    /// </summary>
    public static double ValueOf(
        TomlValue written,
        string? motorKey,
        Unit unit,
        double start,
        Motor motor,
        List<Diagnostic> warnings
    )
    {
        if (written.Amount() is { UnitText: "%" } share)
        {
            return share.Number / 100 * start;
        }

        return motorKey switch
        {
            MotorKeys.Resistance or MotorKeys.Inductance or MotorKeys.InductanceD or MotorKeys.InductanceQ =>
                Datasheet.Impedance(written, unit),
            MotorKeys.Flux => Datasheet.Flux(written with { Key = MotorKeys.Flux }, motor.PolePairs, warnings),
            _ => Datasheet.Electrical(written, unit, motor.KnownPolePairs),
        };
    }

    private static TunableRange MotorRange(TomlValue entry, Motor motor, List<Diagnostic> warnings)
    {
        var (unit, start) = entry.Key switch
        {
            MotorKeys.SampleRate => (Plausibility.SampleRate.Unit, motor.SampleRate),
            _ when !MotorKeys.Tunable.Contains(entry.Key) => throw UnknownKey(entry),
            _ when !motor.IsKnown => throw NoStart(entry),
            MotorKeys.Resistance => (Unit.Ohm, motor.Resistance),
            MotorKeys.InductanceD => (Unit.Henry, motor.InductanceD),
            MotorKeys.Inductance or MotorKeys.InductanceQ => (Unit.Henry, motor.InductanceQ),
            MotorKeys.Flux => (Unit.Weber, motor.Flux),
            _ => (Plausibility.Inertia.Unit, motor.KnownInertia ?? throw NoStart(entry)),
        };
        if (entry.Value is not IReadOnlyList<TomlValue> { Count: 2 } ends)
        {
            throw TomlErrors.WrongType(entry, Example);
        }

        var min = ValueOf(ends[0], entry.Key, unit, start, motor, warnings);
        var max = ValueOf(ends[1], entry.Key, unit, start, motor, warnings);
        if (min <= 0)
        {
            throw TuningErrors.NotPositive(entry.Key, entry.Location);
        }

        return Tunable.Holds((min, max), start)
            ? TunableRange.Between(min, max) with
            {
                Location = entry.Location,
            }
            : throw TuningErrors.StartOutside(entry.Key, start, (min, max), entry.Location);
    }

    private static DiagnosticException NoStart(TomlValue entry) =>
        TomlErrors.Impossible(entry, "needs a value under [motor] to start at.");

    private static DiagnosticException UnknownKey(TomlValue entry)
    {
        var mend =
            $"{Spelling.Suggest(entry.Key, MotorKeys.Tunable)} An observer's gains go under its own table, "
            + "such as [tunable.kre].";
        return TomlErrors.UnknownKey(entry, "under [tunable]", mend).ToException();
    }

    // Two ends, each a number or a list with one for each part. A list of more than two parts may be pairs instead.
    private static TunableRange SettingRange(TomlValue entry, Motor motor)
    {
        RangeEnd End(TomlValue written) => (unit, start) => ValueOf(written, null, unit, start, motor, []);
        List<RangeEnd> Ends(TomlValue end) => [.. (end.Value as IReadOnlyList<TomlValue> ?? [end]).Select(End)];

        var items = entry.Value as IReadOnlyList<TomlValue> ?? [];
        if (items.Count == 2)
        {
            return new TunableRange(Ends(items[0]), Ends(items[1]), entry.Location);
        }

        var pairs = items.Select(Ends).ToList();
        return pairs.Count > 0 && pairs.TrueForAll(pair => pair.Count == 2)
            ? new TunableRange([.. pairs.Select(pair => pair[0])], [.. pairs.Select(pair => pair[1])], entry.Location)
            : throw TomlErrors.WrongType(entry, Example);
    }
}
