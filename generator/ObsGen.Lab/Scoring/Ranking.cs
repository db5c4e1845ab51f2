namespace ObsGen.Lab.Scoring;

/// <summary>
/// Finished trials, best first. Where the truth is known: those whose status was truthful, then those that held their
/// loop, then by RMS angle error. Observers without an angle follow unranked, since amperes do not compare with
/// degrees. With no truth: by the share of time locked, then by the monitor's residual.
/// </summary>
public sealed class Ranking
{
    public Ranking(IEnumerable<Trial> trials)
    {
        List<Trial> all = [.. trials];
        IsByLock = !all.Exists(trial => trial.HasTruth) && all.Exists(trial => trial.Trust.LockedShare is not null);
        Trials = [.. IsByLock ? ByLock(all) : ByError(all)];
    }

    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>The ranking, every error of observers with their own plant, and the lowest speeds if sought.</summary>
    public IReadOnlyList<Table> Tables =>
        Results.Count > 0 && Trials.All(trial => trial.Headline is null)
            ? Results
            : [.. Results, .. RankingTables.Of(this)];

    /// <summary>What modules that drive the motor ended with. If nothing was scored, it stands alone.</summary>
    public IReadOnlyList<Table> Results { get; init; } = [];

    /// <summary>For JSON. Values are SI, and the headline error is repeated in degrees when it is an angle.</summary>
    public IEnumerable<object> Entries => Trials.Select(trial => TrialJson.Of(trial, RankOf(trial), RankedBy(trial)));

    internal bool IsByLock { get; }

    /// <summary>Which samples were scored, or why none was.</summary>
    internal string Window
    {
        get
        {
            var scoring = Trials[0].Scoring;
            if (IsByLock)
            {
                return "The true values are not known, so the ranking is by the share of time locked "
                    + $"after {Figures.Plain(scoring.After)} s and, within a percent, by the monitor's residual. "
                    + "Neither shows a steady error of the angle.";
            }

            if (Trials[0].Scored.Any())
            {
                return $"Errors are estimate minus truth, over the samples {Figures.InWords(scoring)}.";
            }

            return Trials.Any(trial => trial.HasTruth)
                ? $"No sample is {Figures.InWords(scoring)}, so there are no errors to rank by."
                : "The true values are not known, so there are no errors to rank by.";
        }
    }

    /// <summary>What went wrong, a sentence each. Observers with the same trouble share one.</summary>
    internal IEnumerable<string> Troubles =>
        Trials
            .SelectMany(trial => TroublesOf(trial).Select(text => (trial.Observer.Name, Text: text)))
            .GroupBy(trouble => trouble.Text, trouble => trouble.Name)
            .Select(names => $"{string.Join(", ", names)}: {names.Key}.");

    /// <summary>From 1. Null for a trial whose figures do not compare with the best one's.</summary>
    public int? RankOf(Trial trial) =>
        IsRanked(trial) ? 1 + Trials.TakeWhile(other => other != trial).Count(IsRanked) : null;

    private static IEnumerable<Trial> ByError(List<Trial> trials) =>
        trials
            .OrderBy(trial => trial.Headline is null)
            .ThenBy(trial => trial.Headline is not { Port.IsAngle: true })
            .ThenBy(trial => trial.Trust.AgainstTruth.IsSilent)
            .ThenBy(trial => trial.HeldLoop == false)
            .ThenBy(trial => trial.Headline?.RelativeError);

    // Shares within a percent of each other differ by chance, and would leave the residual no say.
    private static IEnumerable<Trial> ByLock(List<Trial> trials)
    {
        var best = trials.Max(trial => trial.Trust.LockedShare);
        return trials
            .OrderBy(trial =>
                100 * (best - trial.Trust.LockedShare) is { } behind ? Math.Floor(behind) : double.MaxValue
            )
            .ThenBy(trial => trial.Trust.Residual ?? double.MaxValue);
    }

    private static IEnumerable<string> TroublesOf(Trial trial)
    {
        if (trial.Verdict is { Held: false } verdict)
        {
            yield return verdict.Loss == Loss.Drive ? $"lost by the drive: {verdict.Cause}" : $"lost: {verdict.Cause}";
        }

        if (trial.Verdict?.ClosedAt is { } closedAt && closedAt > trial.Scoring.After)
        {
            yield return $"the loop closed only at {Figures.Plain(closedAt)} s, and nothing before that is scored";
        }

        if (trial.Verdict is { ClosedUnlocked: true })
        {
            yield return "the loop was closed with status bit 2 still set, where firmware would not have handed over";
        }

        if (trial.Trust.AgainstTruth is { IsSilent: true } status)
        {
            var when =
                $"{Figures.Plain(1000 * status.LongestSilent)} ms from {Figures.Plain(status.SilentFrom!.Value)} s";
            var why = TrustScore.HasMonitor(trial.Observer) ? "" : ". It has no monitor";
            yield return $"silent for {when}: over 45 degrees wrong with status 0{why}";
        }
    }

    private bool IsRanked(Trial trial) =>
        IsByLock
            ? trial.Trust.LockedShare > 0
            : trial.Headline is { } own && own.Port.Unit == Trials[0].Headline!.Port.Unit;

    private string? RankedBy(Trial trial) => IsByLock && IsRanked(trial) ? "locked_share" : trial.Headline?.Port.Name;
}
