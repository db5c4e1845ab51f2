using System.Globalization;
using System.Text.RegularExpressions;

namespace ObsGen.Files;

/// <summary>
/// The cells of one line, and the numbers in them. A CSV library would let a stray quote in a damaged row swallow the
/// rows after it; here a fault never reaches past its line.
/// </summary>
public static partial class Cells
{
    /// <summary>As a separator, any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    private const int ExactDigits = 15;

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>Finds the cells, without those that are empty at the end.</summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<Range> cells)
    {
        cells.Clear();
        var (start, filled) = (0, 0);
        while (start < line.Length)
        {
            var end = start + CellLength(line[start..], separator);
            var isEmpty = Content(line[start..end]).IsEmpty;
            if (!isEmpty || separator != Spaces)
            {
                cells.Add(start..end);
                filled = isEmpty ? filled : cells.Count;
            }

            start = end + 1;
        }

        cells.RemoveRange(filled, cells.Count - filled);
    }

    public static string[] Split(string line, char separator)
    {
        List<Range> cells = [];
        Split(line, separator, cells);
        return [.. cells.Select(cell => Content(line.AsSpan(cell)).ToString())];
    }

    /// <summary>A cell without its spaces and quotes.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell) =>
        cell.Trim() switch
        {
            ['"', .. var inner, '"'] => inner.Trim(),
            var plain => plain,
        };

    /// <summary>
    /// The number in a cell's content, or NaN. Thousands may be grouped with the mark that decimals do not use.
    /// </summary>
    public static double Number(ReadOnlySpan<char> content, bool decimalComma)
    {
        if (PlainDecimal(content, decimalComma ? ',' : '.') is { } plain)
        {
            return plain;
        }

        var format = decimalComma ? Comma : NumberFormatInfo.InvariantInfo;
        if (double.TryParse(content, NumberStyles.Float, format, out var value))
        {
            return value;
        }

        var text = content.ToString().Replace('\u2212', '-');
        if (
            Grouped().Match(text) is { Success: true } grouped
            && grouped.Groups[1].Value != format.NumberDecimalSeparator
        )
        {
            text = text.Replace(grouped.Groups[1].Value, "");
        }

        return double.TryParse(text, NumberStyles.Float, format, out value) ? value : double.NaN;
    }

    public static bool IsNumber(string content) =>
        double.IsFinite(Number(content, false)) || double.IsFinite(Number(content, true));

    // Nearly every cell is like -12.345, and this reads it three times as fast. A double holds both the digits and the
    // power of ten exactly, so their quotient is rounded just as the library rounds.
    private static double? PlainDecimal(ReadOnlySpan<char> content, char mark)
    {
        var isNegative = content is ['-', ..];
        var text = isNegative ? content[1..] : content;
        if (text.Length > ExactDigits || text is not [>= '0' and <= '9', ..])
        {
            return null;
        }

        long digits = 0;
        long divisor = 0;
        foreach (var letter in text)
        {
            if (char.IsAsciiDigit(letter))
            {
                digits = 10 * digits + (letter - '0');
                divisor *= 10;
            }
            else if (letter == mark && divisor == 0)
            {
                divisor = 1;
            }
            else
            {
                return null;
            }
        }

        var size = (double)digits / Math.Max(divisor, 1);
        return isNegative ? -size : size;
    }

    private static int CellLength(ReadOnlySpan<char> rest, char separator)
    {
        // A quote counts only at the start of a cell, and only if the line closes it.
        var quoted = 0;
        var opening = separator != Spaces && rest[0] == ' ' ? Math.Max(rest.IndexOfAnyExcept(' '), 0) : 0;
        while (opening < rest.Length && rest[opening] == '"')
        {
            var inside = rest[(opening + 1)..].IndexOf('"');
            if (inside < 0)
            {
                break;
            }

            // A doubled quote opens the next stretch of the same cell.
            quoted = opening + inside + 2;
            opening = quoted;
        }

        var length = separator == Spaces ? rest[quoted..].IndexOfAny(' ', '\t') : rest[quoted..].IndexOf(separator);
        return length < 0 ? rest.Length : quoted + length;
    }

    [GeneratedRegex(@"\A[-+]?[1-9][0-9]{0,2}([.,'\u00A0\u202F])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?\z")]
    private static partial Regex Grouped();
}
