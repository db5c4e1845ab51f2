using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Lab.Logs;

/// <summary>
/// Finds the base and width of a Code Composer Studio memory dump: a line <c>1651 format address page length
/// [subformat]</c>, then a word to a line. Subformats are numbered differently from target to target, and the length
/// is often wrong, so the values decide and the header only settles what they leave open.
/// </summary>
internal sealed partial class DumpSniffer
{
    private const int SniffedWords = 1 << 16;

    // A damaged line or two must not decide anything.
    private const double TellingShare = 0.005;

    private static readonly DumpFormat[] IntegerFormats =
    [
        .. from numberBase in new[] { DumpBase.Hex, DumpBase.Decimal, DumpBase.Binary }
        from bits in new[] { 32, 16, 8 }
        select new DumpFormat(numberBase, bits),
    ];

    private readonly LogOptions options;
    private readonly SourceLocation at;
    private readonly int format;
    private readonly int? subformat;
    private readonly List<string> words = [];

    /// <param name="head">At the dump's header.</param>
    public DumpSniffer(LineReader head, LogOptions options)
    {
        this.options = options;
        at = head.Location;
        var header = Header().Match(head.Text.ToString());
        format = Hex(header.Groups[1].Value);
        subformat = header.Groups[2].Success ? Hex(header.Groups[2].Value) : null;
        while (words.Count < SniffedWords && head.Next())
        {
            // No word is longer, and the cut keeps a file of endless lines from filling the memory.
            var word = head.Text.Trim();
            words.Add(word[..Math.Min(word.Length, 80)].ToString());
        }
    }

    public static bool IsHeader(ReadOnlySpan<char> line) => Header().IsMatch(line);

    public DumpFormat Sniff()
    {
        if (words.Count == 0)
        {
            throw LogErrors.NoRows(at with { Line = 0 });
        }

        if (FirmwareLog() is { } found)
        {
            return found;
        }

        var numberBase = Base();
        if (numberBase == DumpBase.Float && IsMarkAsFloat(words[0]))
        {
            throw LogErrors.BadDump(at, "the firmware's RAM log was saved as floats, which loses its integers.");
        }

        return new(numberBase, options.DumpWidth ?? Bits(numberBase));
    }

    private static int Hex(string digits) => int.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private static bool IsMarkAsFloat(string word) =>
        Math.Abs(Cells.Number(word, word.Contains(',')) / BitConverter.Int32BitsToSingle(DumpFormat.FirmwareMark) - 1)
        < 1e-5;

    [GeneratedRegex(
        @"\A\s*1651\s+([0-9a-f])\s+(?:0x)?[0-9a-f]+\s+[0-9a-f]{1,2}\s+(?:0x)?[0-9a-f]+(?:\s+([0-9a-f]{1,2}))?\s*\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Header();

    [GeneratedRegex(@"\A[-+]?[0-9]*([.,][0-9]+([eE][-+]?[0-9]+)?|[eE][-+][0-9]+)\z")]
    private static partial Regex Fractional();

    // A prefix, a letter, or a zero in front that no decimal number would have.
    [GeneratedRegex(@"\A(0x[0-9a-f]+|[0-9]*[a-f][0-9a-f]*|0[0-9]+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex OnlyHex();

    [GeneratedRegex(@"\A([01]{16}){1,2}\z")]
    private static partial Regex Binary();

    // Only the right reading shows the mark. A dump may start some way before the log.
    private DumpFormat? FirmwareLog()
    {
        var searched = options.Columns is null ? words.Count : 1;
        for (var start = 0; start < searched; start++)
        {
            if (Array.Find(IntegerFormats, tried => HasMark(tried, start)) is { } reading)
            {
                return reading with { MarkAt = start };
            }
        }

        return null;
    }

    private bool HasMark(DumpFormat reading, int start)
    {
        var mask = (1L << reading.Bits) - 1;
        for (var part = 0; part * reading.Bits < 32; part++)
        {
            var expected = (DumpFormat.FirmwareMark >> (part * reading.Bits)) & mask;
            if (start + part >= words.Count || reading.Word(words[start + part]) != expected)
            {
                return false;
            }
        }

        return true;
    }

    private DumpBase Base()
    {
        if (Share(Fractional().IsMatch) > TellingShare)
        {
            return DumpBase.Float;
        }

        if (Share(Binary().IsMatch) > 0.5)
        {
            return DumpBase.Binary;
        }

        if (format == 1 || Share(OnlyHex().IsMatch) > TellingShare)
        {
            return DumpBase.Hex;
        }

        var saysFloat = format == 4 || subformat is (>= 0x10 and <= 0x13) or 0x16 or 0x17;
        return saysFloat ? DumpBase.Float : DumpBase.Decimal;
    }

    private int Bits(DumpBase numberBase)
    {
        if (numberBase == DumpBase.Float)
        {
            return 32;
        }

        if (Misfits(new(numberBase, 32)) > 0.5)
        {
            throw LogErrors.BadDump(at, "this dump holds characters, 64-bit integers or an unknown format.");
        }

        if (Misfits(new(numberBase, 16)) > Misfits(new(numberBase, 32)) + TellingShare)
        {
            return 32;
        }

        return numberBase == DumpBase.Decimal ? BitsOfSmallDecimals() : BitsByPadding(numberBase);
    }

    // CCS pads each word to its width, with at most one more zero in front.
    private int BitsByPadding(DumpBase numberBase)
    {
        var digits = words.Select(word => DumpFormat.HexDigits(word).Length).Order().ElementAt(words.Count * 3 / 4);
        var bits = numberBase == DumpBase.Hex ? 4 * digits : digits;
        return bits switch
        {
            <= 8 => throw LogErrors.BadDump(at, "this dump holds bytes."),
            <= 20 => 16,
            <= 36 => 32,
            _ => throw LogErrors.BadDump(at, "this dump holds 64-bit integers."),
        };
    }

    // They may be whole values, or the halves of larger ones.
    private int BitsOfSmallDecimals() =>
        (format, subformat) switch
        {
            (2, _) or (9, 0x2 or 0x3 or 0x9 or 0xA) => 16,
            (3, _) or (9, 0xB or 0xC or 0xD) => 32,
            _ when options.DumpType == DumpType.Int16 => 16,
            _ => throw LogErrors.AmbiguousWidth(at),
        };

    private double Misfits(DumpFormat reading) => Share(word => reading.Word(word) is null);

    private double Share(Func<string, bool> holds) => (double)words.Count(holds) / words.Count;
}
