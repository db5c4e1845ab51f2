namespace ObsGen.Lab.Logs;

/// <summary>One of a file's first lines, cut into cells at a separator that is being tried.</summary>
internal sealed class SplitLine
{
    private static readonly string[] FailedValues = ["NAN", "-NAN", "INF", "-INF", "NA", "#N/A", "#DIV/0!", "#VALUE!"];

    private readonly string text;

    public SplitLine(int number, string text, char separator)
    {
        this.text = text;
        Number = number;
        Separator = separator;
        Cells = Files.Cells.Split(text, separator);
        Pattern = string.Concat(Cells.Select(cell => Files.Cells.IsNumber(cell) ? '1' : '0'));
    }

    public int Number { get; }

    public char Separator { get; }

    public string[] Cells { get; }

    /// <summary>1 for each cell that is a number, 0 for any other.</summary>
    public string Pattern { get; }

    public int Numbers => Pattern.AsSpan().Count('1');

    public int Words => Cells.Length - Numbers;

    /// <summary>Whether it is a row that went wrong, though it has no number to show for it.</summary>
    public bool HasFailedValues => Cells.Any(cell => FailedValues.Contains(cell, StringComparer.OrdinalIgnoreCase));

    public bool HasNumberAt(int column) => column < Pattern.Length && Pattern[column] == '1';

    // NumPy and MATLAB write the header as a comment.
    public SplitLine WithoutCommentMark() => new(Number, text.TrimStart(' ', '#', '%', '/'), Separator);
}
