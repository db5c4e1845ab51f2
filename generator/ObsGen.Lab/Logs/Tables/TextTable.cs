using ObsGen.Files;

namespace ObsGen.Lab.Logs;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class TextTable(LineReader lines, TextLayout layout) : LogTable(lines)
{
    private readonly List<Range> cells = [];
    private long comments;

    public override IReadOnlyList<LogColumn> Columns => layout.Columns;

    public override string Form =>
        $"{Lines.EncodingName} text, {layout}"
        + (comments > 0 ? $"; {comments} comment lines among the rows skipped" : "");

    public override bool Next()
    {
        while (Lines.Next())
        {
            if (Lines.Number < layout.FirstDataLine)
            {
                continue;
            }

            var text = Lines.Text;
            Cells.Split(text, layout.Separator, cells);
            var isShort = cells.Count < layout.Width;

            // A full row that starts with # is a spreadsheet's error value, not a comment.
            if (isShort && text.TrimStart() is ['#' or '%' or '`', ..] or ['/', '/', ..])
            {
                comments++;
            }
            else if (cells.Count > 0)
            {
                Line = Lines.Number;
                Fault = FaultOf(text);
                return true;
            }
        }

        return false;
    }

    public override double Value(int column)
    {
        var content = Content(column);
        return Cells.Number(content, layout.DecimalComma ?? content.Contains(','));
    }

    public override string Text(int column) => Content(column).ToString();

    private string? FaultOf(ReadOnlySpan<char> text)
    {
        if (text.Length == LineReader.MaxLength)
        {
            return $"the line is longer than {LineReader.MaxLength} characters";
        }

        // Cells that are empty at the end of a row still have their separators; a row that was cut has not.
        var isCut =
            cells.Count < layout.Width
            && (layout.Separator == Cells.Spaces || text.Count(layout.Separator) + 1 < layout.Width);
        return isCut || cells.Count > Columns.Count
            ? $"the row has {cells.Count} cells where others have {layout.Width}"
            : null;
    }

    private ReadOnlySpan<char> Content(int column) =>
        column < cells.Count ? Cells.Content(Lines.Text[cells[column]]) : [];
}
