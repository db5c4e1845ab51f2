using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Emit;

/// <summary>The exceptions to the promise of accuracy, as lines of the header's comment.</summary>
internal static class AccuracyNotes
{
    private const int NamesPerLine = 4;

    public static List<string> Of(IntegerProgram program)
    {
        var observer = program.Observer;
        var lines = new List<string>();
        foreach (var alike in observer.Accepted.GroupBy(error => (error.Share, error.Why), error => error.Name))
        {
            var amount = alike.Key.Share < 1 ? $"up to {CText.Real(100 * alike.Key.Share)}%" : "any amount";
            Add(lines, $"These may be off by {amount}, {CText.Comment(alike.Key.Why)}", alike);
        }

        foreach (var alike in observer.Widened.GroupBy(error => (error.Share, error.Why), error => error.Name))
        {
            var amount = CText.Real(100 * alike.Key.Share);
            Add(lines, $"These have a tolerance of {amount}%, {CText.Comment(alike.Key.Why)}", alike);
        }

        var drifting = observer
            .States.Select(state => state.Quantity)
            .Where(state => state.Bound != Bound.Counter)
            .ToLookup(observer.IsAllowedToDrift, state => state.Name);
        const string Drift = "may be off by a count for each step of its time constant";
        if (drifting[true].Count() > drifting[false].Count() && drifting[false].Any())
        {
            Add(lines, $"Each state {Drift}, except", drifting[false]);
        }
        else if (drifting[false].Any())
        {
            Add(lines, $"Each of these {Drift}", drifting[true]);
        }
        else if (drifting[true].Any())
        {
            lines.Add($"- Each state {Drift}.");
        }

        Add(
            lines,
            "These must fit the other states. Where no inputs are known to lead, 1% is promised",
            observer.Fitted.Select(state => state.Name)
        );
        Add(lines, "No check has taken the branches that compute these", program.UncheckedBranches);
        return lines;
    }

    private static void Add(List<string> lines, string heading, IEnumerable<string> names)
    {
        var rows = names.Chunk(NamesPerLine).Select(row => $"    {string.Join(", ", row)}").ToList();
        lines.AddRange(rows.Count == 0 ? [] : [$"- {heading}:", .. rows]);
    }
}
