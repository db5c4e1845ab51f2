using ObsGen.Files;

namespace ObsGen.Lab.Logs;

/// <summary>How a CSV or TSV file is laid out, as its first lines show.</summary>
/// <param name="DecimalComma">Null while only whole numbers have been seen.</param>
/// <param name="Width">The number of cells in a usual row.</param>
/// <param name="HeaderLine">Zero if there is none.</param>
internal sealed record TextLayout(
    char Separator,
    bool? DecimalComma,
    int Width,
    int HeaderLine,
    int FirstDataLine,
    IReadOnlyList<LogColumn> Columns
)
{
    public const int SniffedLines = 500;

    /// <summary>In order of preference.</summary>
    public static IReadOnlyList<(char Mark, string Name)> Separators { get; } =
    [('\t', "tabs"), (';', "semicolons"), (',', "commas"), ('|', "bars"), (Cells.Spaces, "spaces")];

    public override string ToString()
    {
        var separator = Separators.First(known => known.Mark == Separator).Name;
        var decimals = DecimalComma == true ? ", decimal comma" : "";
        var header = HeaderLine > 0 ? $"names on line {HeaderLine}" : "no header";
        return $"separated by {separator}{decimals}, {header}, rows from line {FirstDataLine}";
    }
}
