using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Frontend.FluxMaps;

/// <summary>Reads the rows of a flux map from a CSV file, as spreadsheets and field solvers save it.</summary>
internal sealed partial class FluxMapRows
{
    public const int MaxBytes = 8 * 1024 * 1024;
    private const int MostLinesAboveHeader = 200;

    private static readonly char[] Separators = [';', '\t', ',', Cells.Spaces];
    private static readonly string[] Names = ["i_d", "i_q", "psi_d", "psi_q"];

    private readonly UserPath path;
    private readonly char separator;
    private readonly int width;
    private readonly int[] columns;
    private readonly double[] factors = [1, 1, 1, 1];

    private FluxMapRows(UserPath path, char separator, string[] header, SourceLocation at)
    {
        (this.path, this.separator, width) = (path, separator, header.Length);
        columns = [.. Names.Select(name => Array.FindIndex(header, cell => NameOf(cell) == name))];
        foreach (var (role, name) in Names.Index())
        {
            if (header.Count(cell => NameOf(cell) == name) > 1)
            {
                throw FluxMapErrors.Unreadable($"two columns are named as {name}. Keep one.", at);
            }

            TakeUnit(role, Heading().Match(header[columns[role]]).Groups["unit"].Value, at);
        }
    }

    public static List<FluxPoint> Read(UserPath path)
    {
        TextFile.RequireTextTable(path);
        var lines = TextFile.Read(path, MaxBytes).Split('\n');
        foreach (var (index, line) in lines.Take(MostLinesAboveHeader).Index())
        {
            foreach (var separator in Separators)
            {
                var header = Cells.Split(line.TrimStart('#', '%', '/', ' '), separator);
                if (Names.All(header.Select(NameOf).Contains))
                {
                    return new FluxMapRows(path, separator, header, new(path.Shown, index + 1)).Below(lines, index);
                }
            }
        }

        throw FluxMapErrors.NoHeader(path);
    }

    private static string? NameOf(string heading) =>
        Heading().Match(heading) is { Success: true } match
            ? (match.Groups["current"].Success ? "i_" : "psi_") + match.Groups["axis"].Value.ToLowerInvariant()
            : null;

    private static bool IsRemark(string line) => line.TrimStart() is ['#' or '%', ..] or ['/', '/', ..];

    private List<FluxPoint> Below(string[] lines, int headerIndex)
    {
        List<FluxPoint> points = [];
        for (var index = headerIndex + 1; index < lines.Length; index++)
        {
            var cells = Cells.Split(lines[index], separator);
            if (cells.Length == 0 || (IsRemark(lines[index]) && !cells.Skip(1).Any(Cells.IsNumber)))
            {
                continue;
            }

            var at = new SourceLocation(path.Shown, index + 1);
            if (cells.Length > width)
            {
                throw FluxMapErrors.Unreadable($"the row has {cells.Length} cells, and the header {width}.", at);
            }

            var wanted = Array.ConvertAll(columns, column => cells.ElementAtOrDefault(column) ?? "");
            if (index == headerIndex + 1 && !wanted.Any(Cells.IsNumber))
            {
                wanted.Index().ToList().ForEach(unit => TakeUnit(unit.Index, unit.Item.Trim('(', '[', ']', ')'), at));
                continue;
            }

            double Value(int role) => factors[role] * Number(wanted[role], Names[role], at);
            points.Add(new(Value(0), Value(1), Value(2), Value(3), index + 1));
        }

        return points;
    }

    private static double Number(string cell, string name, SourceLocation at) =>
        Cells.Number(cell, decimalComma: cell.LastIndexOf(',') > cell.LastIndexOf('.')) is var value
        && Math.Abs(value) < 1e9
            ? value
            : throw FluxMapErrors.NoGrid(
                $"has a hole: {name} is {(cell == "" ? "empty" : $"`{Spelling.Excerpt(cell)}`")}, which is no usable "
                    + "number. Fill it in, or cut the map to a rectangle of currents that has no holes.",
                at
            );

    private void TakeUnit(int role, string text, SourceLocation at)
    {
        if (text is "" or "-")
        {
            return;
        }

        var unit = role < 2 ? Unit.Ampere : Unit.Weber;
        factors[role] = new Amount(1, Peak().Replace(text, "")).In(unit)
            ?? throw FluxMapErrors.Unreadable(
                $"{Names[role]} is in `{Spelling.Excerpt(text)}`. Give it in {unit} or a multiple, as peak values.",
                at
            );
    }

    [GeneratedRegex(
        @"\A((?<current>i|current)|psi|ψ|lambda|λ|flux([_ ]?linkage)?|f)[_ ]?s?(?<axis>[dq])"
            + @"(\s*[\[(](?<unit>.*)[\])]|\s*[_/]\s*(?<unit>.+))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Heading();

    [GeneratedRegex(@"[ _,]*(peak|pk)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Peak();
}
