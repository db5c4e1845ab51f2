using ObsGen.Files;

namespace ObsGen.Drive.Scenarios;

/// <summary>A scenario sized for one motor.</summary>
public sealed record ScenarioPlan(Motor Motor, Scenario Scenario, ScoreWindow Scoring, SourceLocation Location)
{
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>How much of the file's load is left after <c>fit_load</c>.</summary>
    public double LoadShare { get; init; } = 1;

    /// <summary>Whether the file, an option or a flux map says how much the iron saturates, even not at all.</summary>
    public bool NamesSaturation { get; init; }
}

/// <summary>Checks a scenario file and sizes it for a motor.</summary>
public sealed class ScenarioReader
{
    public const double MaxSamples = 1e8;

    private static readonly string[] Profiles = ["speed", "load", "current_d", "current_q"];

    private static readonly Dictionary<string, string[]> Tables = new()
    {
        ["ripple"] = Profiles,
        ["plant"] =
        [
            "resistance",
            "inductance",
            "inductance_d",
            "inductance_q",
            "flux",
            "inertia",
            "saturation",
            "heating",
            "fifth_harmonic",
            "seventh_harmonic",
        ],
        ["faults"] = ["blocked_at", "stop_time", "open_at", "open_phases", "coast_at", "cleared_at"],
        ["disturbances"] =
        [
            "current_noise",
            "voltage_noise",
            "adc_step",
            "current_offset",
            "dead_time",
            "delay",
            "bus_ripple",
            "bus_ripple_frequency",
            "seed",
        ],
        ["control"] = ["current_limit", "current_bandwidth", "speed_bandwidth", "handover_speed", "start", "mtpa"],
        ["score"] = ["after", "min_speed", "settled_angle"],
    };

    private static readonly string[] TopKeys =
    [
        "description",
        "for_motor",
        "duration",
        "imposed_speed",
        "fit_load",
        "initial_angle",
        "initial_speed",
        .. Profiles,
    ];

    private readonly TomlTable root;
    private readonly Motor motor;
    private readonly ScenarioUnits units;
    private readonly ProfileReader profiles;
    private readonly ScenarioRequest request;
    private readonly Start start;
    private readonly bool imposed;
    private readonly List<Diagnostic> warnings = [];

    private ScenarioReader(TomlTable root, Motor motor, ScenarioRequest request)
    {
        this.root = root;
        this.motor = motor;
        this.request = request;
        root.AllowOnly([.. TopKeys, .. Tables.Keys, ProfileReader.InputTable], Misplaced);
        foreach (var (name, keys) in Tables)
        {
            root[name]?.Table().AllowOnly(keys, Misplaced);
        }

        start = Entry("control.start") is { } entry ? ScenarioUnits.Choice(entry, Enum.GetValues<Start>()) : default;
        imposed = root["imposed_speed"]?.Flag() ?? false;
        var startsFromRest = !imposed && (root["initial_speed"]?.Amount().Number ?? 0) == 0;
        units = new ScenarioUnits(motor, request.Sensorless && start == Start.Automatic && startsFromRest);
        profiles = new ProfileReader(units.Time);
    }

    public static ScenarioPlan Read(ScenarioFile file, Motor motor, ScenarioRequest? request = null) =>
        new ScenarioReader(file.Root, motor, request ?? new()).Read();

    /// <summary>The whole number of samples in a run, which must be a sensible one.</summary>
    public static long Samples(double count, SourceLocation location) =>
        count is >= 2 and <= MaxSamples
            ? (long)Math.Round(count)
            : throw ScenarioErrors.Length(count, MaxSamples, location);

    private static string? Misplaced(string key) =>
        TopKeys.Contains(key)
            ? "Move it to the top of the file, above the first [table]."
            : Tables
                .Where(table => table.Value.Contains(key))
                .Select(table => $"Move it under [{table.Key}].")
                .FirstOrDefault();

    private ScenarioPlan Read()
    {
        RefuseUnused();
        root.Required("speed", "speed = [[0, 0], [\"0.2 s\", \"1500 rpm\"]]");
        var duration = Duration();
        var scenario = new Scenario
        {
            Duration = duration,
            ImposedSpeed = imposed,
            Speed = Profile("speed", units.Speed, motor.MaxSpeed, Unit.RadianPerSecond),
            Load = Profile("load", units.Torque, units.Scale.TorquePerAmpere * motor.MaxCurrent, Unit.NewtonMetre),
            CurrentD = Profile("current_d", units.Current, motor.MaxCurrent, Unit.Ampere),
            CurrentQ = Profile("current_q", units.Current, motor.MaxCurrent, Unit.Ampere),
            MostTorquePerAmpere = Entry("control.mtpa")?.Flag() ?? false,
            InitialAngle = Value("initial_angle", entry => Math.IEEERemainder(entry.Number(Unit.Radian), Math.Tau))
                ?? 0,
            InitialSpeed = Value("initial_speed", units.Speed) ?? 0,
            Start = start,
            HandoverSpeed = Size("control.handover_speed", units.Speed),
            Inputs = profiles.Inputs(root, request, warnings),
            Faults = Faults(duration),
            Heating = Heating(duration),
            Detuning = Detuning(),
            Disturbances = Disturbances(),
            CurrentLimit = Size("control.current_limit", units.Current),
            CurrentBandwidth = Value("control.current_bandwidth", entry => entry.Positive(Unit.RadianPerSecond)),
            SpeedBandwidth = Value("control.speed_bandwidth", entry => entry.Positive(Unit.RadianPerSecond)),
            Seed = Entry("disturbances.seed")?.Whole(0, int.MaxValue) ?? 1,
        };
        Require("current_d", !scenario.MostTorquePerAmpere, "is chosen by `mtpa`. Keep one of them.");
        Warn("plant.saturation", motor.HasFluxMap, "is not used: the motor saturates as its flux map says.");
        var fits = root["fit_load"]?.Flag() ?? false;
        var share = fits ? LoadFit.Share(motor, scenario, request.Sensorless) : 1;
        scenario = scenario with { Load = scenario.Load.Times(share) };
        return new(motor, scenario, Score(duration), root.Location)
        {
            Warnings = warnings,
            LoadShare = share,
            NamesSaturation = Entry("plant.saturation") is not null || motor.HasFluxMap,
        };
    }

    private void RefuseUnused()
    {
        string[] unused = imposed
            ? ["load", "ripple.load", "fit_load", "initial_speed", "control.speed_bandwidth"]
            : ["current_q", "ripple.current_q"];
        if (unused.Select(Entry).FirstOrDefault(entry => entry is not null) is { } first)
        {
            throw TomlErrors.Impossible(
                first,
                imposed
                    ? "has no effect while a dynamometer imposes the speed. Remove it; `current_q` sets the torque."
                    : "is set by the speed controller. Remove it, or add imposed_speed = true."
            );
        }
    }

    private double Duration()
    {
        var entry = Entry("duration") ?? root.Required("duration", "duration = \"0.5 s\"");
        return Samples(units.Time(entry) * motor.SampleRate, entry.Location) / motor.SampleRate;
    }

    private Detuning Detuning()
    {
        // A flag replaces the file's value for either axis.
        var both = Factor("inductance") ?? 1;
        double Axis(string key) => request.Overrides.ContainsKey("plant.inductance") ? both : Factor(key) ?? both;
        return new(
            Factor("resistance") ?? 1,
            Axis("inductance_d"),
            Axis("inductance_q"),
            Factor("flux") ?? 1,
            Factor("inertia") ?? 1,
            Value("plant.saturation", ScenarioUnits.Saturation) ?? 0,
            Value("plant.fifth_harmonic", ScenarioUnits.SmallShare) ?? 0,
            Value("plant.seventh_harmonic", ScenarioUnits.SmallShare) ?? 0
        );

        double? Factor(string key) => Value($"plant.{key}", ScenarioUnits.Factor);
    }

    // One value is what the winding has gained by the end of the run.
    private Profile? Heating(double duration) =>
        Entry("plant.heating") switch
        {
            null => null,
            { Value: IReadOnlyList<TomlValue> } list => new(profiles.Points(list, ScenarioUnits.Heating)),
            var rise => new((0, 0), (duration, ScenarioUnits.Heating(rise))),
        };

    private Faults Faults(double duration)
    {
        var usual = new Faults();
        var faults = new Faults
        {
            BlockedAt = Value("faults.blocked_at", units.Time),
            StopTime = Value("faults.stop_time", units.Time) ?? usual.StopTime,
            OpenAt = Value("faults.open_at", units.Time),
            OpenPhases = Entry("faults.open_phases") is { } phases
                ? ScenarioUnits.Choice(phases, OpenPhases.A, OpenPhases.B, OpenPhases.C, OpenPhases.All)
                : usual.OpenPhases,
            CoastAt = Value("faults.coast_at", units.Time),
            ClearedAt = Value("faults.cleared_at", units.Time),
        };
        Require(
            "faults.stop_time",
            faults.BlockedAt is not null,
            "needs the time at which the rotor jams: add blocked_at, or --blocked-at."
        );
        Require(
            "faults.open_phases",
            faults.OpenAt is not null,
            "needs the time at which they open: add open_at, or --open-at."
        );
        var tooLate = $"is after the end of the run, at {duration:G4} s. A bare number is seconds.";
        Warn("faults.blocked_at", faults.BlockedAt >= duration, tooLate);
        Warn("faults.open_at", faults.OpenAt >= duration, tooLate);
        Warn("faults.coast_at", faults.CoastAt >= duration, tooLate);
        var lastFault = new[] { faults.BlockedAt, faults.OpenAt, faults.CoastAt }.Max();
        Require(
            "faults.cleared_at",
            faults.ClearedAt > lastFault,
            "must be later than a blocked_at, open_at or coast_at."
        );
        return faults;
    }

    private void Warn(string dotted, bool applies, string why)
    {
        if (applies && Entry(dotted) is { } entry)
        {
            warnings.Add(ScenarioErrors.NoEffect(entry.Key, why, entry.Location));
        }
    }

    private void Require(string dotted, bool holds, string why)
    {
        if (!holds && Entry(dotted) is { } entry)
        {
            throw TomlErrors.Impossible(entry, why);
        }
    }

    private Disturbances Disturbances() =>
        new()
        {
            CurrentNoise = Size("disturbances.current_noise", units.Current) ?? 0,
            VoltageNoise = Size("disturbances.voltage_noise", units.Voltage) ?? 0,
            AdcStep = Size("disturbances.adc_step", units.Current) ?? 0,
            CurrentOffset = Value("disturbances.current_offset", units.Current) ?? 0,
            DeadTime = Value("disturbances.dead_time", units.DeadTime) ?? 0,
            Delay = Value("disturbances.delay", units.Delay) ?? 0,
            BusRipple = Size("disturbances.bus_ripple", ScenarioUnits.SmallShare) ?? 0,
            BusRippleFrequency = Value("disturbances.bus_ripple_frequency", units.Frequency)
                ?? new Disturbances().BusRippleFrequency,
        };

    private ScoreWindow Score(double duration)
    {
        var usual = ScoreWindow.Default(motor);
        return new(
            Value("score.after", units.Time) ?? Math.Min(usual.After, duration / 2),
            Size("score.min_speed", units.Speed) ?? 0.1 * units.Scale.TopSpeed,
            Value("score.settled_angle", ScenarioUnits.SettledAngle) ?? usual.SettledAngle
        );
    }

    private Profile Profile(string key, Func<TomlValue, double> read, double limit, Unit unit)
    {
        var entry = root[key];
        var profile = new Profile(entry is null ? [(0, 0)] : profiles.Points(entry, read))
        {
            Ripple = Entry($"ripple.{key}") is { } ripple ? Ripple(ripple.Table(), read) : null,
        };
        if (profile.Peak > 1.0001 * limit)
        {
            warnings.Add(ScenarioErrors.BeyondLimit(key, profile.Peak, limit, unit, entry!.Location));
        }

        return profile;
    }

    private Ripple Ripple(TomlTable table, Func<TomlValue, double> read)
    {
        table.AllowOnly(["amplitude", "frequency", "from", "until"]);
        var from = table["from"] is { } first ? units.Time(first) : 0;
        var until = table["until"] is { } end ? units.Time(end) : double.PositiveInfinity;
        var frequency = table.Required("frequency", "frequency = \"50 Hz\"");
        if (until <= from)
        {
            throw TomlErrors.Impossible(
                table.Required("until"),
                "leaves no time for the ripple: `until` must be later than `from`."
            );
        }

        var amplitude = read(table.Required("amplitude", "amplitude = \"10 %\""));
        return new(amplitude, units.Frequency(frequency), from, until);
    }

    private TomlValue? Entry(string dotted) =>
        request.Overrides.GetValueOrDefault(dotted)
        ?? (dotted.Split('.') is [var table, var key] ? root[table]?.Table()[key] : root[dotted]);

    private double? Value(string dotted, Func<TomlValue, double> read) =>
        Entry(dotted) is { } entry ? read(entry) : null;

    private double? Size(string dotted, Func<TomlValue, double> read) =>
        Value(dotted, entry => ScenarioUnits.NotNegative(entry, read(entry)));
}
