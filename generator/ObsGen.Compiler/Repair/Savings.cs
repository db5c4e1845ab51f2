using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Lowering;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Repair;

/// <summary>
/// Spends a tolerance. It lowers a sound step again with cheaper forms, has that judged, and widens what misses. The
/// result is within the tolerance, and in all else as good as the sound step. If no attempt is, the sound step stands.
/// </summary>
internal sealed class Savings(
    Observer observer,
    Evidence evidence,
    Judge judge,
    Func<Widening, Attempt> attemptWith,
    Attempt sound
)
{
    private const int MostAttempts = 12;
    private const int MostFaultsTraced = 100;

    // The allowance is the share of the tolerance that saving one instruction is worth.
    private const double FirstAllowance = 0.1;
    private const double MostAllowance = 0.5;
    private const double LargestCut = 4;

    // Other runs than the judge's must keep the tolerance too.
    private const double AimedShare = 0.75;

    // The search ends when an allowance that passes is this near to one that does not.
    private const double NearEnough = 1.2;

    // After so many repairs by slopes, all that a fault hangs on gets its exact form.
    private const int MostRepairsBySlopes = 4;

    private int repairs;

    public Attempt Best()
    {
        var inRuns = new EffectProbe(observer, evidence).Measure(judge.Runs.Where(run => run.IsSteady));
        var leeway = Leeway.AtFirst(evidence, Prices.Of(observer.Code.Core));
        var (best, passed, failed) = (sound, 0.0, MostAllowance);
        var allowance = FirstAllowance;
        for (var count = 0; count < MostAttempts && failed > NearEnough * passed; count++)
        {
            leeway = leeway with { InRuns = inRuns.Times(1 / allowance) };
            var attempt = attemptWith(sound.Widening with { Leeway = leeway });
            var (excess, repaired) = (ExcessInRuns(attempt), Repaired(leeway, attempt));
            leeway = repaired ?? leeway;
            if (excess > 1)
            {
                failed = allowance;
            }
            else if (repaired is not null)
            {
                continue;
            }
            else if (passed > 0 && attempt.Verdict.ToleranceUsed == best.Verdict.ToleranceUsed)
            {
                // More allowance has bought nothing.
                break;
            }
            else
            {
                (best, passed) = (attempt, allowance);
            }

            allowance =
                passed > 0 ? Math.Sqrt(passed * failed) : allowance / Math.Clamp(excess, NearEnough, LargestCut);
        }

        return best;
    }

    /// <summary>The largest error in the runs, over the one that is aimed at.</summary>
    private double ExcessInRuns(Attempt attempt)
    {
        var (runs, before) = (attempt.Verdict.Runs, sound.Verdict.Runs);
        var fails =
            attempt.Verdict is { FailsRuns: true } or { ToleranceUsed: double.NaN }
            || runs.Saturations > before.Saturations
            || runs.SensitiveRuns.Count > before.SensitiveRuns.Count;
        var excesses = attempt.Verdict.SharesOfTolerance.Zip(sound.Verdict.SharesOfTolerance, (now, least) =>
            now / Aim(least)
        );
        return excesses.Append(fails ? 2 : 0).Max();
    }

    /// <summary>The share of its tolerance that an output may use, given what it uses in the sound step.</summary>
    private static double Aim(double least) => Math.Max(least, Math.Max(AimedShare, (least + 1) / 2));

    /// <summary>The leeway that is left by the faults of single steps; null if the sound step has them too.</summary>
    private Leeway? Repaired(Leeway leeway, Attempt attempt)
    {
        var blame = new Blame(observer, evidence, attempt.Step.Values);
        var known = sound.Verdict.Faults.ToLookup(fault => (fault.Kind, fault.Result), fault => fault.Share);
        var faults = attempt
            .Verdict.Faults.Where(fault => !known[(fault.Kind, fault.Result)].Any(share => share >= fault.Share))
            .Where(fault => fault.Result is not null)
            .ToList();

        // What may drift saturates at its calibrated range by design. Nothing else may do so more than before.
        var closed = attempt.Step.Prejudged.Except(sound.Step.Prejudged).SelectMany(blame.Cone).ToHashSet();
        if (attempt.Verdict.Saturations > sound.Verdict.Saturations)
        {
            closed.UnionWith(leeway.Open.Where(node => !evidence.Slow.IsCheap(node)));
        }

        if (faults.Count == 0 && !leeway.Open.Overlaps(closed))
        {
            return null;
        }

        if (++repairs > MostRepairsBySlopes)
        {
            closed.UnionWith(faults.SelectMany(fault => blame.Cone(fault.Result!.Value)));
        }

        // Several roundings share what a step may be off by, and more of them if the last repair fell short.
        var inSteps = leeway.InSteps;
        foreach (var fault in Fault.Some(faults, MostFaultsTraced))
        {
            inSteps = inSteps.AtLeast(blame.EffectsOn(fault).Times(1 << repairs));
        }

        return leeway with
        {
            InSteps = inSteps,
            Open = leeway.Open.Except(closed).ToHashSet(),
        };
    }
}
