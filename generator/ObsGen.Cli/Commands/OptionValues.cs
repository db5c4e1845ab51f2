using ObsGen.Files;

namespace ObsGen.Cli.Commands;

/// <summary>Reads an option's text as a choice, a quantity or NAME=VALUE entries, and refuses what is none.</summary>
internal static class OptionValues
{
    /// <summary>One of the words that the option's help names.</summary>
    public static string? Choice(CommandContext context, Option<string> option)
    {
        if (context.Get(option) is not { } given)
        {
            return null;
        }

        var choices = option.HelpName!.Split('|');
        return choices.FirstOrDefault(known => known.Equals(given, StringComparison.OrdinalIgnoreCase))
            ?? throw UsageErrors.BadValue(option, $"must be {string.Join(" or ", choices)}.");
    }

    public static double? Number(CommandContext context, Option<string> option, Unit unit, double min, double max)
    {
        if (context.Get(option) is not { } given)
        {
            return null;
        }

        var range = $"from {min:G4} to {max:G4}{(unit == Unit.One ? "" : $" {unit}")}";
        return Amount.Parse(given)?.In(unit, context.Motor.PolePairs) is { } value && value >= min && value <= max
            ? value
            : throw UsageErrors.BadValue(option, $"must be a number {range}.");
    }

    /// <summary>A core's clock, in Hz.</summary>
    public static double? Clock(CommandContext context, Option<string> clock)
    {
        if (context.Get(clock) is not { } text)
        {
            return null;
        }

        var amount = Amount.Parse(text);
        var hertz = amount?.UnitText.ToUpperInvariant() switch
        {
            "" or "HZ" => amount.Number,
            "KHZ" => amount.Number * 1e3,
            "MHZ" => amount.Number * 1e6,
            "GHZ" => amount.Number * 1e9,
            _ => double.NaN,
        };

        // A bare 48 is far more likely to mean MHz than Hz, but that would be a guess.
        return hertz is >= 1e5 and <= 1e10
            ? hertz
            : throw UsageErrors.BadValue(clock, "must be from 100 kHz to 10 GHz. Give its unit, as in 48MHz.");
    }

    /// <summary>A comma parts entries only before the next NAME=, since a column's name may hold one.</summary>
    public static IEnumerable<string> Entries(CommandContext context, Option<string[]> option) =>
        (context.Get(option) ?? []).SelectMany(given =>
            given.Split(',') is var parts && parts.All(part => part.Contains('=')) ? parts : [given]
        );

    /// <param name="kind">What the names are, for the error.</param>
    /// <param name="names">Those that are known. They may be given in another letter case.</param>
    public static Dictionary<string, string> ByName(
        Option option,
        IEnumerable<string> entries,
        string kind,
        IReadOnlyList<string> names
    )
    {
        var byName = new Dictionary<string, string>();
        foreach (var entry in entries)
        {
            if (entry.Split('=', 2, StringSplitOptions.TrimEntries) is not [var given, { Length: > 0 } value])
            {
                throw UsageErrors.BadValue(option, $"takes {option.HelpName}.");
            }

            var name = names.FirstOrDefault(known => known == given)
                ?? names.FirstOrDefault(known => known.Equals(given, StringComparison.OrdinalIgnoreCase))
                ?? throw UsageErrors.Unknown(kind, given, names);
            if (!byName.TryAdd(name, value))
            {
                throw UsageErrors.BadValue(option, $"names {name} twice.");
            }
        }

        return byName;
    }
}
