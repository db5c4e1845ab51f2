using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using ObsGen.Files;
using Spectre.Console;

namespace ObsGen.Cli;

/// <summary>
/// Where a command prints. Results go to standard output; notes, diagnostics and progress to standard error.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private const int UnlimitedWidth = 1000;
    private const int ProgressWidth = 60;
    private const int BarWidth = 20;

    public TextWriter Out { get; } =
        new GuardedWriter(output, fault => throw FileErrors.NoStandardOutput(fault.Message));

    // Where messages cannot go, there is nowhere to say so.
    public TextWriter Error { get; } = TextWriter.Synchronized(new GuardedWriter(error, _ => { }));

    /// <summary>The width at which tables wrap, or null in a file or pipe.</summary>
    public int? Width { get; init; }

    public bool ShowsProgress { get; init; }

    public bool HasPrintedJson { get; private set; }

    public void Line(string text = "") => Out.WriteLine(text);

    public void Note(string text) => Error.WriteLine($"obsgen: note: {text}");

    public void Report(Diagnostic diagnostic) => Error.WriteLine(diagnostic);

    /// <summary>Overwrites one line of progress, on a terminal only. Empty text clears it.</summary>
    public void Progress(string text)
    {
        if (ShowsProgress)
        {
            Error.Write($"\r{text, -ProgressWidth}\r");
        }
    }

    /// <summary>The same behind a bar.</summary>
    /// <param name="share">How much is done, from 0 to 1.</param>
    public void Progress(double share, string text)
    {
        var bar = new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '-');
        var line = $"[{bar}] {text}";
        Progress(line[..Math.Min(line.Length, ProgressWidth)]);
    }

    /// <summary>
    /// Prints the one JSON document. Names and enums become snake_case, and a number that is not finite becomes null.
    /// </summary>
    public void Json(object document)
    {
        Out.WriteLine(JsonSerializer.Serialize(document, JsonStyle.Options));
        HasPrintedJson = true;
    }

    /// <summary>Prints aligned columns. A column of numbers is aligned right.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        var cells = rows.ToList();
        var table = new Table().Border(TableBorder.None);
        foreach (var (index, heading) in headings.Index())
        {
            var column = new TableColumn(new Text(heading)).PadRight(2);
            table.AddColumn(
                cells.TrueForAll(row => IsNumber(row[index])) && cells.Exists(row => row[index] != "")
                    ? column.RightAligned()
                    : column
            );
        }

        cells.ForEach(row => table.AddRow(row.Select(cell => new Text(cell))));
        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Out = new AnsiConsoleOutput(text),
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = Width ?? UnlimitedWidth;
        console.Write(table);
        foreach (var line in text.ToString().TrimEnd().Split('\n'))
        {
            Out.WriteLine(line.TrimEnd());
        }
    }

    private static bool IsNumber(string cell) =>
        cell.TrimStart('-', '+', '<', '>', '~', ' ') is [] or [>= '0' and <= '9', ..];

    // Apart, so that the serializer loads only with --json.
    private sealed class JsonStyle : JsonConverter<double>
    {
        public static JsonSerializerOptions Options { get; } =
            new()
            {
                PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                Converters = { new JsonStyle(), new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
            };

        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
