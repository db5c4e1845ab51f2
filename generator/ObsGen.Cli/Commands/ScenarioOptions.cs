using ObsGen.Drive.Scenarios;
using ObsGen.Files;

namespace ObsGen.Cli.Commands;

/// <summary>--scenario, and the options that replace one value of it.</summary>
internal sealed class ScenarioOptions
{
    private static readonly SourceLocation CommandLine = new("obsgen");

    private readonly Option<string> scenario = new("--scenario")
    {
        Description = $"A scenario file, or a name from --list-scenarios. Default: {ScenarioFile.DefaultName}.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> inputs = new("--input")
    {
        Description = "A value for an input that no drive has, as in temp=80, or a profile: \"temp=[[0,20],[2,120]]\".",
        HelpName = "NAME=VALUE",
    };

    private readonly OrderedDictionary<string, Option<string>> optionsByKey = new()
    {
        ["duration"] = Flag("--duration", "TIME", "Length of the run, as in 2 or 500ms."),
        ["disturbances.current_noise"] = Flag(
            "--current-noise",
            "CURRENT",
            "RMS noise on the measured currents, as in 20mA or 0.2%."
        ),
        ["disturbances.voltage_noise"] = Flag("--voltage-noise", "VOLTAGE", "RMS noise on the reported voltages."),
        ["disturbances.adc_step"] = Flag("--adc-step", "CURRENT", "One count of the current converters."),
        ["disturbances.current_offset"] = Flag("--current-offset", "CURRENT", "Offset of phase A's current."),
        ["disturbances.dead_time"] = Flag(
            "--dead-time",
            "TIME",
            "Uncompensated dead time of the inverter, as in 500ns."
        ),
        ["disturbances.delay"] = Flag(
            "--delay",
            "SAMPLES",
            "How much later than reported the voltage reaches the motor, from 0 to 4."
        ),
        ["disturbances.bus_ripple"] = Flag("--bus-ripple", "SHARE", "Unmeasured ripple of the bus voltage, as in 5%."),
        ["disturbances.seed"] = Flag("--seed", "N", "Seed of the noise."),
        ["plant.resistance"] = Flag(
            "--plant-resistance",
            "FACTOR",
            "The simulated motor's resistance over the motor file's, as in 1.3."
        ),
        ["plant.inductance"] = Flag("--plant-inductance", "FACTOR", "The same for its inductances."),
        ["plant.flux"] = Flag("--plant-flux", "FACTOR", "The same for its flux."),
        ["plant.saturation"] = Flag(
            "--saturation",
            "SHARE",
            "The share of its inductances that is gone at the largest current, as in 20%."
        ),
        ["plant.heating"] = Flag("--heating", "KELVIN", "How much warmer its winding gets by the end of the run."),
        ["plant.fifth_harmonic"] = Flag("--fifth-harmonic", "SHARE", "That share of its back-EMF, as in 3% or -3%."),
        ["plant.seventh_harmonic"] = Flag("--seventh-harmonic", "SHARE", "The same for the seventh."),
        ["faults.blocked_at"] = Flag("--blocked-at", "TIME", "When the rotor jams."),
        ["faults.open_at"] = Flag("--open-at", "TIME", "When a phase is cut off."),
        ["faults.open_phases"] = Flag("--open-phases", "a|b|c|all", "Which phase that is. Default: a."),
        ["faults.coast_at"] = Flag("--coast-at", "TIME", "When the PWM is switched off."),
        ["faults.cleared_at"] = Flag("--cleared-at", "TIME", "When a jam, an open phase or a coast ends."),
    };

    public ScenarioOptions(Command command)
    {
        command.Add(scenario);
        command.Add(inputs);
        optionsByKey.Values.ToList().ForEach(command.Add);
    }

    /// <summary>The scenario that was named, if one was.</summary>
    public ScenarioFile? File(CommandContext context) =>
        context.Get(scenario) is { } name
            ? context.FileOrShipped(
                name,
                "scenario",
                ScenarioFile.Load,
                ScenarioFile.ShippedNames,
                ScenarioFile.Shipped
            )
            : null;

    /// <summary>The first of these options that was given and that only a drive can follow.</summary>
    public Option? DriveOption(CommandContext context, ScenarioFile? file) =>
        file is { IsForDrive: true }
            ? scenario
            : optionsByKey
                .FirstOrDefault(entry => entry.Key != "duration" && context.Get(entry.Value) is not null)
                .Value;

    /// <summary>The options that were given, as entries of a scenario file whose errors name the option.</summary>
    /// <param name="ports">The inputs that --input may name.</param>
    public ScenarioRequest Request(CommandContext context, IReadOnlyList<Quantity> ports)
    {
        var overrides = new Dictionary<string, TomlValue>();
        foreach (var (key, option) in optionsByKey)
        {
            if (context.Get(option) is { } text)
            {
                overrides[key] = new TomlValue(option.Name, text, CommandLine);
            }
        }

        foreach (var assignment in context.Get(inputs) ?? [])
        {
            var (name, value) = Input(assignment, ports);
            if (!overrides.TryAdd($"inputs.{name}", value))
            {
                throw UsageErrors.BadValue(inputs, $"gives `{name}` twice. Keep one.");
            }
        }

        return new() { Overrides = overrides, Inputs = ports };
    }

    private (string Name, TomlValue Value) Input(string assignment, IReadOnlyList<Quantity> ports)
    {
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, { Length: > 0 } text])
        {
            throw UsageErrors.BadValue(inputs, "takes NAME=VALUE, as in temp=80.");
        }

        if (ports.Count == 0)
        {
            throw UsageErrors.BadValue(inputs, "has no use here: the simulation supplies every input. Leave it out.");
        }

        if (ports.All(port => port.Name != name))
        {
            throw UsageErrors.Unknown("free input", name, ports.Select(port => port.Name).Distinct());
        }

        var key = $"{inputs.Name} {name}";
        return (name, text.StartsWith('[') ? Points(key, text) : new TomlValue(key, text, CommandLine));
    }

    // As in a scenario file, but that a value with a unit needs no quotes, which a shell would eat.
    private TomlValue Points(string key, string text)
    {
        var bare = string.Concat(text.Where(letter => letter is not ('"' or '\'' or ' ')));
        if (!bare.StartsWith("[[", StringComparison.Ordinal) || !bare.EndsWith("]]", StringComparison.Ordinal))
        {
            throw UsageErrors.BadValue(inputs, "takes a profile as [time,value] pairs: \"temp=[[0,20],[2,120]]\".");
        }

        TomlValue List(IEnumerable<TomlValue> items) => new(key, items.ToList(), CommandLine);
        TomlValue Point(string pair) => List(pair.Split(',').Select(cell => new TomlValue(key, cell, CommandLine)));
        return List(bare[2..^2].Split("],[").Select(Point));
    }

    private static Option<string> Flag(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };
}
