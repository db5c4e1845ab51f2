using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>
/// The output struct as Code Composer Studio saves memory: a line <c>1651 format address page length</c>, then a word
/// to a line. Words of 16 bits come low half first.
/// </summary>
internal static partial class MemoryDump
{
    public static bool Recognises(string text) => Header().IsMatch(text);

    /// <param name="members">The struct's 32-bit members, in order.</param>
    public static ShownStruct Read(ImportSource source, IReadOnlyList<string> members)
    {
        List<(int Line, string Text)> lines =
        [
            .. source
                .Text.Split('\n')
                .Select((text, index) => (Line: index + 1, Text: text.Trim()))
                .Where(line => line.Text != "")
                .Skip(1)
                .Take(2 * members.Count),
        ];
        if (lines.Count < members.Count)
        {
            throw ImportErrors.Damaged(
                $"the dump has {lines.Count} words. Save the whole output struct: {members.Count} words of 32 bits.",
                source.Location
            );
        }

        var parse = Parser(lines.Take(members.Count).Select(line => line.Text), Header().Match(source.Text));
        var words = lines.ConvertAll(line => parse(line.Text));
        var done = members.ToList().IndexOf("done");

        // The header numbers its formats differently on each target. Only the right width shows the run as done.
        var areHalves =
            words.Count == 2 * members.Count
            && words.TrueForAll(word => word is >= short.MinValue and <= ushort.MaxValue)
            && words[done] != 1;
        var values = members.Select(
            (name, index) =>
            {
                var line = lines[areHalves ? 2 * index : index];
                var word = areHalves ? (words[2 * index] & 0xFFFF) | (words[(2 * index) + 1] << 16) : words[index];
                var text = word is { } bits ? $"{unchecked((int)bits)}" : $"`{Spelling.Excerpt(line.Text)}`";
                return KeyValuePair.Create(name, new ShownValue(text, "", line.Line));
            }
        );
        return new("", new(values));
    }

    private static Func<string, long?> Parser(IEnumerable<string> words, Match header)
    {
        if (words.Any(word => word.Contains('.')))
        {
            return word =>
                float.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    ? BitConverter.SingleToInt32Bits(value)
                    : null;
        }

        var isHex = header.Groups["format"].Value == "1" || words.Any(OnlyHex().IsMatch);
        var style = isHex ? NumberStyles.HexNumber : NumberStyles.Integer;
        return word =>
            long.TryParse(word is ['0', 'x' or 'X', .. var digits] ? digits : word, style, null, out var value)
            && value is >= int.MinValue and <= uint.MaxValue
                ? value
                : null;
    }

    [GeneratedRegex(@"\A\s*1651[ \t]+(?<format>[0-9a-fx]+)([ \t]+[0-9a-fx]+){3,4}[ \t]*\n", RegexOptions.IgnoreCase)]
    private static partial Regex Header();

    // A letter, or a zero in front that no decimal number would have.
    [GeneratedRegex(@"[a-f]|\A0.", RegexOptions.IgnoreCase)]
    private static partial Regex OnlyHex();
}
