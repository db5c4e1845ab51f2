using ObsGen.Files;
using ObsGen.Lab.Reports;
using ObsGen.Lab.Scoring;

namespace ObsGen.Cli;

/// <summary>
/// The options and results that <c>simulate</c> and <c>replay</c> share: the table or JSON, --out and --report.
/// </summary>
internal sealed class TrialOutput
{
    private readonly Option<string> csv = new("--out")
    {
        Description = "Write the estimates, a row per sample, in SI units.",
        HelpName = "FILE.csv",
    };
    private readonly Option<string> report = new("--report")
    {
        Description = "Write a self-contained page with the ranking and plots.",
        HelpName = "FILE.html",
    };

    public TrialOutput(Command command)
    {
        command.Add(csv);
        command.Add(report);
    }

    /// <summary>Refuses files that cannot be replaced. Call it before the long work.</summary>
    /// <param name="others">The command's other options that name a file to write.</param>
    public void Check(CommandContext context, params Option<string>[] others)
    {
        var named = new[] { csv, report }
            .Concat(others)
            .Where(option => context.Get(option) is not null)
            .Select(option => (Option: option, Path: context.PathOf(context.Get(option)!)))
            .ToList();
        foreach (var (option, path) in named)
        {
            var first = named
                .First(other => other.Path.Full.Equals(path.Full, StringComparison.OrdinalIgnoreCase))
                .Option;
            if (first != option)
            {
                throw UsageErrors.BadValue(option, $"names the same file as {first.Name}. Give each its own.");
            }

            OutputFiles.RequireReplaceable([path], option == csv ? EstimateCsv.IsEarlierOutput : null);
        }
    }

    /// <summary>Runs the trials, with a writer for <see cref="EstimateCsv"/> if --out was given.</summary>
    public void Run(CommandContext context, Action<TextWriter?> run)
    {
        try
        {
            if (context.Get(csv) is { } path)
            {
                OutputFiles.Write(context.PathOf(path), run, EstimateCsv.IsEarlierOutput);
            }
            else
            {
                run(null);
            }
        }
        finally
        {
            context.Terminal.Progress("");
        }
    }

    /// <summary>Writes the report, then prints the notes and the table, or else the JSON document.</summary>
    /// <param name="notes">What was run and how, a line each.</param>
    /// <param name="json">The command's own keys, in snake_case.</param>
    /// <param name="results">See <see cref="Ranking.Results"/>.</param>
    public void Publish(
        CommandContext context,
        IEnumerable<Trial> trials,
        string title,
        IReadOnlyList<string> notes,
        IReadOnlyDictionary<string, object?> json,
        IReadOnlyList<Table>? results = null
    )
    {
        var ranking = new Ranking(trials) { Results = results ?? [] };
        if (context.Get(report) is { } path)
        {
            OutputFiles.Write(context.PathOf(path), writer => writer.Write(HtmlReport.Render(title, notes, ranking)));
        }

        var terminal = context.Terminal;
        if (context.Json)
        {
            terminal.Json(
                new OrderedDictionary<string, object?>(json)
                {
                    ["samples"] = ranking.Trials.Max(trial => trial.Steps),
                    ["scoring"] = ranking.Trials[0].Scoring,
                    ["observers"] = ranking.Entries,
                }
            );
            return;
        }

        notes.ToList().ForEach(terminal.Line);
        foreach (var table in ranking.Tables)
        {
            terminal.Line();
            terminal.Table(table.Headings, table.Rows);
            terminal.Line();
            table.Footnotes.ToList().ForEach(terminal.Line);
        }

        foreach (var written in new[] { csv, report }.Select(context.Get).OfType<string>())
        {
            terminal.Line($"Wrote {written}");
        }
    }
}
