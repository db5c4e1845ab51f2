using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Proof;

/// <summary>
/// Reads what Frama-C printed. A proof is a run that reaches the end of the harness without a single warning, so
/// anything unforeseen counts against it.
/// </summary>
internal static partial class EvaReport
{
    private const string Finished = "Frama_C_show_each_finished";
    private const int LongestMessage = 400;

    // The conditions that templates/proof names, and Eva's own alarms.
    private static readonly (string Pattern, string Meaning)[] Meanings =
    [
        ("'shift_fits'", "a left shift may lose bits"),
        ("'product_fits'", "a product may not fit 32 bits"),
        ("'product_within_62_bits'", "a product may pass 2^61, which the C28x cannot hold"),
        ("'operand_is_a_half'", "an operand may not fit 16 bits"),
        ("'positive'", "a divisor may be zero or negative"),
        ("'normalised'", "the arctangent's arguments may not be normalised"),
        ("'sine_below_one'", "a sine or cosine may reach 1"),
        (@"'range_(\w+)'", "the state's field $1 may leave its range"),
        (@"'set_(\w+)'", "the field $1 may be left unset"),
        (@"^signed overflow\. assert (.*);", "a signed value may overflow, unless $1"),
    ];

    public static IReadOnlyList<Alarm> Alarms(ToolResult run, IReadOnlyList<string> usersFiles)
    {
        var output = run.Output.ReplaceLineEndings("\n");
        List<Alarm> alarms = [.. Complaint().Matches(output).Select(match => ToAlarm(match, usersFiles)).Distinct()];
        if (alarms.Count == 0 && run.ExitCode != 0)
        {
            alarms.Add(new(null, null, $"Frama-C failed with exit code {run.ExitCode}: {OneLine(output)}"));
        }
        else if (alarms.Count == 0 && !output.Contains(Finished, StringComparison.Ordinal))
        {
            alarms.Add(new(null, null, "Frama-C did not reach the end of the proof: a call may never return"));
        }

        return alarms;
    }

    private static Alarm ToAlarm(Match complaint, IReadOnlyList<string> usersFiles)
    {
        var message = Explain(OneLine(complaint.Groups["text"].Value));
        var file = Path.GetFileName(complaint.Groups["file"].Value);
        return usersFiles.Contains(file)
            ? new(file, int.Parse(complaint.Groups["line"].Value, CultureInfo.InvariantCulture), message)
            : new(null, null, message);
    }

    private static string Explain(string message)
    {
        foreach (var (pattern, meaning) in Meanings)
        {
            if (Regex.Match(message, pattern) is { Success: true } match)
            {
                return match.Result(meaning);
            }
        }

        return message;
    }

    private static string OneLine(string text)
    {
        var line = string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
        return line.Length <= LongestMessage ? line : $"{line[..LongestMessage]}...";
    }

    // "[plug-in] FILE:LINE: Warning: text", where the place is optional and the text goes on in indented lines.
    [GeneratedRegex(
        @"^\[[^\]\n]+\] ((?<file>[^\n:]+):(?<line>\d+): ?)?\s*"
            + @"(Warning:|User Error:|Failure:|(?=syntax error))(?<text>.*(\n  .*)*)",
        RegexOptions.Multiline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Complaint();
}
