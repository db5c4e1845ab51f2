using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>A struct's member as a debugger shows it.</summary>
/// <param name="Type">Its C type, or empty if that is not shown.</param>
internal sealed record ShownValue(string Text, string Type, int Line);

/// <summary>The members of one struct.</summary>
/// <param name="Owner">What stands before each member's name, such as "out".</param>
internal sealed record ShownStruct(string Owner, Dictionary<string, ShownValue> Members);

/// <summary>
/// Finds named values in what people copy from a debugger: <c>name = value</c> as gdb prints it, in braces or on lines
/// of their own, and the rows <c>name, type, value, address</c> of a watch window.
/// </summary>
internal sealed partial class DebuggerText(IReadOnlyList<string> names)
{
    private const int MaxLineLength = 4096;

    private readonly List<ShownStruct> structs = [];
    private readonly Dictionary<string, ShownStruct> open = [];

    /// <summary>A struct ends at a brace, or where one of its members comes again.</summary>
    public static List<ShownStruct> Read(string text, IReadOnlyList<string> names)
    {
        var reader = new DebuggerText(names);
        var asked = "";
        foreach (var (index, whole) in text.Split('\n').Index().Where(line => line.Item.Length <= MaxLineLength))
        {
            // gdb answers `p out.flux` with `$1 = 42` on the next line.
            var line = CommentOrColour().Replace(whole, "");
            reader.ReadLine(asked == "" ? line : History().Replace(line, asked), index + 1);
            asked = Print().Match(line).Groups["path"].Value;
        }

        return reader.structs;
    }

    [GeneratedRegex(@"(#|//).*|\e\[[0-9;]*m")]
    private static partial Regex CommentOrColour();

    [GeneratedRegex(@"\A(\(gdb\))?\s*p(rint)?(\s*/[xd])?\s+(?<path>[\w.>\[\]-]+)\s*\z")]
    private static partial Regex Print();

    [GeneratedRegex(@"\A\$[0-9]+")]
    private static partial Regex History();

    [GeneratedRegex("""\A[\s",;]*(?<path>[\w.>\[\]-]+)"?(?<separator>[\t,;]| (?! *[\t,;]))(?!\s*[=:])(?<rest>.*)""")]
    private static partial Regex Row();

    // A comma before a digit belongs to the value, so that "1,9" is never read as 1.
    [GeneratedRegex("""[{}]|(?<![\w.>\[\]-])(?<path>[\w.>\[\]-]+)"?\s*[=:][ \t"]*(?<value>(,(?=[0-9])|[^,;{}"])*)""")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\A((volatile|const|unsigned|signed|int|long|short|float|double|_iq[0-9]*|\w+_t)\b\s*)+")]
    private static partial Regex TypeWords();

    [GeneratedRegex(@"\w+\z", RegexOptions.RightToLeft)]
    private static partial Regex Member();

    [GeneratedRegex("""(?<=\A|\0)( *"[^"]*"|[^\0]*)""")]
    private static partial Regex Cell();

    [GeneratedRegex(@"\s0x[0-9a-fA-F]+(@\w+)?\z")]
    private static partial Regex Address();

    private void ReadLine(string line, int number)
    {
        if (
            Row().Match(line) is { Success: true } row
            && names.Contains(Member().Match(row.Groups["path"].Value).Value)
        )
        {
            Add(row.Groups["path"].Value, Cells(row.Groups["rest"].Value, row.Groups["separator"].Value, number));
            return;
        }

        foreach (Match match in Assignment().Matches(line))
        {
            if (match.Groups["path"].Success)
            {
                Add(match.Groups["path"].Value, new(match.Groups["value"].Value.Trim(), "", number));
            }
            else
            {
                open.Clear();
            }
        }
    }

    private static ShownValue Cells(string rest, string separator, int line)
    {
        var type = TypeWords().Match(rest.TrimStart(' ', '"')).Value;
        if (separator == " ")
        {
            return new(Address().Replace(rest.Trim()[type.TrimEnd().Length..].Trim(), "").Trim(), type.Trim(), line);
        }

        var cells = Cell().Matches(rest.Replace(separator, "\0")).Select(cell => cell.Value.Replace("\0", separator));
        return new(cells.ElementAtOrDefault(type == "" ? 0 : 1)?.Trim(' ', '"') ?? "", type.Trim(), line);
    }

    private void Add(string path, ShownValue value)
    {
        var member = Member().Match(path).Value;
        if (!names.Contains(member))
        {
            return;
        }

        var owner = path[..^member.Length].TrimEnd('.', '-', '>');
        if (!open.TryGetValue(owner, out var shown) || shown.Members.ContainsKey(member))
        {
            shown = open[owner] = new(owner, []);
            structs.Add(shown);
        }

        shown.Members[member] = value;
    }
}
