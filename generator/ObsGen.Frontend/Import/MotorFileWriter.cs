using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>
/// Writes an imported motor as TOML. A value that is not known is "?", which every command refuses by its key and line.
/// </summary>
internal sealed partial class MotorFileWriter(ImportedMotor motor, string format, string fileName)
{
    public const string Unknown = "?";

    private const int RemarkColumn = 36;
    private const int CommentWidth = 116;
    private const int MaxNameLength = 64;

    private IEnumerable<string> Heading =>
        [.. Comment($"From {fileName}, {format}."), .. motor.Doubts.SelectMany(Comment)];

    private IEnumerable<string> Postscript => motor.Postscript.SelectMany(line => line == "" ? [""] : Comment(line));

    public string NewFile() =>
        Joined([
            .. Heading,
            $"name = \"{Name()}\"",
            "",
            "[motor]",
            .. motor.Entries.Where(entry => !entry.IsOfDrive).Select(Line),
            "",
            "# The limits set the number formats and the default gains. Give those that your drive really reaches.",
            "[drive]",
            .. motor.Entries.Where(entry => entry.IsOfDrive).Select(Line),
            .. Postscript,
        ]);

    /// <summary>The drive's motor file with the values added.</summary>
    public string Into(DriveRatings drive)
    {
        var lines = drive.LinesWithoutOldValues();
        if (!lines.Exists(line => MotorHeader().IsMatch(line)))
        {
            lines.AddRange(drive.HasMotorTable ? throw ImportErrors.NoMotorHeader(drive.Location) : ["", "[motor]"]);
        }

        var header = lines.FindIndex(MotorHeader().IsMatch);
        lines.InsertRange(header + 1, [.. Heading, .. motor.Entries.Select(Line)]);
        return Joined([.. lines, .. Postscript]);
    }

    /// <summary>A number and its unit, in quotes, with the digits of a float.</summary>
    public static string Quantity(double value, string unit)
    {
        var (prefix, size) = value switch
        {
            _ when unit is not ("ohm" or "H" or "Wb") => ("", 1),
            < 1e-4 => ("u", 1e-6),
            < 0.1 => ("m", 1e-3),
            _ => ("", 1),
        };
        return unit == "" ? $"{value:G7}" : $"\"{value / size:G7} {prefix}{unit}\"";
    }

    private static string Line(MotorEntry entry)
    {
        var (value, remark) = entry.Value is { } known
            ? (Quantity(known, entry.Unit), entry.Remark)
            : ($"\"{Unknown}\"", $"{entry.Remark}; write it as in {entry.Example}");
        return $"{$"{entry.Key} = {value} ".PadRight(RemarkColumn)}# {Plain(remark)}";
    }

    private static List<string> Comment(string text)
    {
        List<string> lines = ["#"];
        foreach (var word in Plain(text).Split(' '))
        {
            if (lines[^1].Length + word.Length > CommentWidth)
            {
                lines.Add("#");
            }

            lines[^1] += $" {word}";
        }

        return lines;
    }

    private static string Plain(string text) => Unprintable().Replace(text, " ");

    private static string Joined(IEnumerable<string> lines) => string.Join('\n', lines) + "\n";

    [GeneratedRegex(@"\A\s*\[\s*motor\s*\]")]
    private static partial Regex MotorHeader();

    [GeneratedRegex(@"[\p{C}\p{Zl}\p{Zp}]")]
    private static partial Regex Unprintable();

    [GeneratedRegex(@"[^\p{L}0-9_.-]+")]
    private static partial Regex NotOfName();

    private string Name()
    {
        var name = NotOfName().Replace(motor.Name ?? Path.GetFileNameWithoutExtension(fileName), "_");
        return name == "" ? "motor" : name[..Math.Min(name.Length, MaxNameLength)];
    }
}
