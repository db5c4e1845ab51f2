using ObsGen.Files;
using ObsGen.Frontend.FluxMaps;

namespace ObsGen.Frontend.Motors;

/// <summary>Turns the tables of a motor file into a <see cref="Motor"/>.</summary>
internal sealed class MotorReader(UserPath path, List<Diagnostic> warnings)
{
    private const int MaxNameLength = 64;

    private static readonly string[] TopKeys =
    [
        "format",
        "name",
        "motor",
        "drive",
        "bases",
        "observer",
        "tunable",
        "code",
    ];
    private static readonly string[] FluxKeys = ["flux", "kv", "ke", "kt"];
    private static readonly string[] MotorKeys =
    [
        "pole_pairs",
        "resistance",
        "inductance",
        "inductance_d",
        "inductance_q",
        .. FluxKeys,
        "flux_map",
        "inertia",
        "friction",
    ];
    private static readonly string[] ShaftKeys = ["pole_pairs", "inertia", "friction"];
    private static readonly string[] DriveKeys = ["sample_rate", "max_current", "max_voltage", "max_speed"];

    // What the papers and datasheets call the keys.
    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["poles"] = "Write `pole_pairs`, which is half the number of poles.",
        ["p"] = "Write `pole_pairs`.",
        ["R"] = "Write `resistance`.",
        ["Rs"] = "Write `resistance`.",
        ["L"] = "Write `inductance`.",
        ["Ls"] = "Write `inductance`.",
        ["Ld"] = "Write `inductance_d`.",
        ["Lq"] = "Write `inductance_q`.",
        ["psi"] = "Write `flux`.",
        ["lambda"] = "Write `flux`.",
        ["flux_linkage"] = "Write `flux`.",
        ["rated_flux"] = "Write `flux`, as in flux = \"0.39 V/Hz\".",
        ["J"] = "Write `inertia`.",
        ["Ts"] = "Write `sample_rate`, which is 1/Ts.",
        ["sample_time"] = "Write `sample_rate`, which is its reciprocal.",
    };

    public MotorFile Read(TomlTable root)
    {
        // A newer file may have keys that are unknown here, so its format is the first thing to report.
        if (root["format"] is { } format && format.Whole(1, 1000) > MotorFile.Format)
        {
            throw MotorErrors.NewerFormat(format);
        }

        root.AllowOnly(TopKeys, Mend);
        var motorTable = root["motor"]?.Table().AllowOnly(MotorKeys, Mend);
        var driveTable = Section(root, "drive", DriveKeys);
        List<TomlValue> observers = [.. root["observer"]?.Table().Entries ?? []];
        var mapped = motorTable?["flux_map"] is { } map ? MappedMotor.Read(map, path, MaxCurrent(driveTable)) : null;
        var motor = WithDrive(ReadMotor(motorTable, mapped), driveTable);
        warnings.AddRange(mapped?.Doubts(motor) ?? []);
        warnings.AddRange(Plausibility.OfWhole(motor, driveTable));
        motor = motor with
        {
            Name = NameOf(root["name"]),
            Code = CodeReader.Read(root["code"], warnings),
            Bases = PerUnitBases.Read(root["bases"]?.Table(), motor),
            Settings = observers.ToDictionary(
                observer => observer.Key,
                IReadOnlyDictionary<string, SettingValue> (observer) => SettingsOf(observer, motor.KnownPolePairs)
            ),
        };
        motor = TunableReader.WithRanges(motor, root["tunable"], warnings);
        var tables = observers.Concat(TunableReader.ObserverTables(root["tunable"])).DistinctBy(table => table.Key);
        return new MotorFile(
            motor,
            root.Location,
            [.. warnings.Distinct()],
            tables.ToDictionary(table => table.Key, table => table.Location)
        );
    }

    private static TomlTable Section(TomlTable root, string name, string[] keys) =>
        (root[name] ?? throw MotorErrors.MissingTable(name, root.Location)).Table().AllowOnly(keys, Mend);

    private static string? Mend(string key) =>
        key switch
        {
            "name" or "format" => "Move it above the first table.",
            _ when MotorKeys.Contains(key) => "Move it under [motor].",
            _ when DriveKeys.Contains(key) => "Move it under [drive].",
            _ when CodeReader.Keys.Contains(key) => "Move it under [code].",
            _ => Synonyms.GetValueOrDefault(key),
        };

    private static TomlValue? OneOf(TomlTable table, params string[] keys) =>
        table.Entries.Where(entry => keys.Contains(entry.Key)).ToList() switch
        {
            [var first, var second, ..] => throw MotorErrors.Conflict(first, second),
            var found => found.FirstOrDefault(),
        };

    private static TomlValue Inductance(TomlTable motor, string axisKey)
    {
        var isSalient = (motor["inductance_d"] ?? motor["inductance_q"]) is not null;
        var key = isSalient ? axisKey : "inductance";
        return OneOf(motor, "inductance", axisKey) ?? motor.Required(key, $"{key} = \"3 mH\"");
    }

    private static string NameOf(TomlValue? entry) =>
        entry?.Text().Trim() switch
        {
            null => "motor",
            { Length: > 0 and <= MaxNameLength } name when !name.Any(char.IsControl) => name,
            _ => throw TomlErrors.Impossible(entry, $"must be one line of 1 to {MaxNameLength} characters."),
        };

    private static Dictionary<string, SettingValue> SettingsOf(TomlValue observer, int? polePairs) =>
        observer.Value is TomlTable table
            ? table.Entries.ToDictionary(entry => entry.Key, entry => SettingOf(entry, polePairs))
            : throw TomlErrors.WrongType(observer, "under a table that names its observer, such as [observer.kre]");

    private static SettingValue SettingOf(TomlValue entry, int? polePairs) =>
        entry.Value switch
        {
            bool => new(entry.Value, entry.Location),
            string => new(entry.Value, entry.Location, unit => Datasheet.Electrical(entry, unit, polePairs)),
            IReadOnlyList<TomlValue> items => new(items.Select(item => item.Number()).ToList(), entry.Location),
            _ => new(entry.Number(), entry.Location),
        };

    private Motor ReadMotor(TomlTable? table, MappedMotor? mapped)
    {
        if (table is null || !table.Entries.Any())
        {
            return new Motor { IsKnown = false };
        }

        var polePairs = table.Required("pole_pairs", "pole_pairs = 4").Whole(1, 500);
        var shaft = new Motor
        {
            PolePairs = polePairs,
            KnownInertia = table["inertia"] is { } inertia
                ? Checked(inertia, Plausibility.Inertia, (entry, unit) => entry.Number(unit))
                : null,
            Friction = ReadFriction(table["friction"], polePairs),
        };
        if (table.Entries.All(entry => ShaftKeys.Contains(entry.Key)))
        {
            return shaft with { IsKnown = false };
        }

        return shaft with
        {
            Resistance = Checked(
                table.Required("resistance", "resistance = \"1.9 ohm\""),
                Plausibility.Resistance,
                Datasheet.Impedance
            ),
            InductanceD = ReadInductance(table, "inductance_d", mapped?.InductanceD),
            InductanceQ = ReadInductance(table, "inductance_q", mapped?.InductanceQ),
            Flux = mapped is not null && OneOf(table, FluxKeys) is null ? mapped.Flux : ReadFlux(table, polePairs),
            KnownFluxMap = mapped?.Map,
        };
    }

    private double ReadInductance(TomlTable table, string axisKey, double? fromMap) =>
        fromMap is { } inductance && OneOf(table, "inductance", axisKey) is null
            ? inductance
            : Checked(Inductance(table, axisKey), Plausibility.Inductance, Datasheet.Impedance);

    private double ReadFlux(TomlTable table, int polePairs)
    {
        var entry = OneOf(table, FluxKeys)
            ?? table.Required("flux", "flux = \"0.1 Wb\", or give a datasheet's kv, ke or kt");

        // Reluctance and induction motors have no magnet.
        if (entry.Key == "flux" && entry.Amount().Number == 0)
        {
            return Math.Abs(Datasheet.Flux(entry, polePairs, warnings));
        }

        return Checked(entry, Plausibility.Flux, (_, _) => Datasheet.Flux(entry, polePairs, warnings));
    }

    private double ReadFriction(TomlValue? entry, int polePairs)
    {
        if (entry is null)
        {
            return 0;
        }

        var friction = Datasheet.Friction(entry, Plausibility.Friction.Unit, polePairs, warnings);
        return friction == 0 ? 0 : Checked(entry, Plausibility.Friction, (_, _) => friction);
    }

    private Motor WithDrive(Motor motor, TomlTable table) =>
        motor with
        {
            SampleRate = Checked(
                table.Required("sample_rate", "sample_rate = \"10 kHz\""),
                Plausibility.SampleRate,
                (entry, unit) => entry.Number(unit)
            ),
            MaxCurrent = MaxCurrent(table),
            MaxVoltage = Checked(
                table.Required("max_voltage", "max_voltage = \"200 V\""),
                Plausibility.Voltage,
                (entry, _) => Datasheet.Voltage(entry)
            ),
            MaxSpeed = Checked(
                table.Required("max_speed", "max_speed = \"4000 rpm\""),
                Plausibility.Speed,
                (entry, unit) => Datasheet.Electrical(entry, unit, motor.KnownPolePairs)
            ),
        };

    private double MaxCurrent(TomlTable drive) =>
        Checked(drive.Required("max_current", "max_current = \"10 A\""), Plausibility.Current, (entry, _) =>
            Datasheet.Current(entry)
        );

    private double Checked(TomlValue entry, UsualRange range, Func<TomlValue, Unit, double> read)
    {
        var value =
            entry.Amount().Number > 0
                ? read(entry, range.Unit)
                : throw TomlErrors.Impossible(entry, "must be above zero.");
        warnings.AddRange(range.Check(entry, value));
        return value;
    }
}
