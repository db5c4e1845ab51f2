using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Drift;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Naming;
using ObsGen.Compiler.Ranges;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Repair;

/// <summary>Turns what no repair has cured into a refusal or into warnings.</summary>
internal sealed class Outcome(Observer observer, Evidence evidence, Judge judge, Attempt attempt)
{
    // Sensitivity assumes the worst sign in every step, so by itself it refuses only at this multiple of the tolerance:
    // about a degree, or a fifth of an output's limit.
    private const double Hopeless = 10_000;

    private const int MostWarnings = 3;
    private const int MostTraced = 20;

    private readonly Blame blame = new(observer, evidence, attempt.Step.Values);

    private IReadOnlyDictionary<Node, string> Names => field ??= ValueNames.Of(evidence.Graph);

    private IEnumerable<Node> UncheckedValues =>
        judge.Unchecked.Where(attempt.Step.Values.ContainsKey).OrderBy(value => value.Id);

    /// <summary>The attempt's program, with what its user must be told.</summary>
    public IntegerProgram Program() =>
        attempt.Program with
        {
            Warnings = WarningsUnlessRefused(),
            UncheckedBranches = [.. UncheckedValues.Select(value => Names[value])],
        };

    private List<Diagnostic> WarningsUnlessRefused()
    {
        var verdict = attempt.Verdict;
        List<Diagnostic> ofTolerance = [.. ToleranceReports()];
        if (ofTolerance.Find(report => !report.IsWarning) is { } missed)
        {
            throw missed.ToException();
        }

        if (!verdict.Runs.Passed || !verdict.Runs.Converged)
        {
            RequireFineEnough();
        }

        if (verdict.Runs.SaturatedAlone.Count > 0)
        {
            throw AccuracyErrors.SaturatesWhenSteady(observer, verdict.Runs.SaturatedAlone);
        }

        var worstFirst = verdict
            .Faults.Where(fault => fault.BreaksPromise)
            .OrderByDescending(fault => (fault.IsRefused, fault.Share));
        List<Diagnostic> reports =
        [
            .. worstFirst.DistinctBy(fault => fault.Result!.Name).Take(MostWarnings).Select(Report),
        ];
        if (reports is [{ IsWarning: false } refusal, ..])
        {
            throw refusal.ToException();
        }

        foreach (
            var fault in verdict
                .Faults.Where(fault => fault is { Kind: FaultKind.Saturation, Moment.IsReached: true })
                .Take(MostTraced)
        )
        {
            if (blame.For(fault) is [var value, ..])
            {
                var point = OperatingPoint.Of(fault.Moment, blame.Cone(value), evidence.Graph, observer);
                reports.Add(AccuracyErrors.SaturatesWithinLimits(observer, Names[value], point));
                break;
            }
        }

        // A guard on states that may drift can wait for hours. The header lists it, and it needs no warning.
        var unreached = UncheckedValues.Where(value => !evidence.Slow.IsCheap(value)).Take(MostWarnings);
        return
        [
            .. ofTolerance,
            .. reports,
            .. unreached.Select(value => AccuracyErrors.UncheckedBranch(observer, Names[value])),
        ];
    }

    private IEnumerable<Diagnostic> ToleranceReports()
    {
        foreach (var (error, (output, _)) in attempt.Verdict.Runs.Errors.Zip(observer.Outputs))
        {
            var tolerance = observer.ToleranceOf(output);
            if (error.Worst > tolerance)
            {
                yield return ToleranceErrors.Missed(observer, output, error);
            }
            else if (tolerance is not null && double.IsNaN(error.Worst))
            {
                yield return ToleranceErrors.Unmeasured(observer, error);
            }
        }
    }

    private Diagnostic Report(Fault fault)
    {
        var cause = blame.For(fault).FirstOrDefault();
        var point = OperatingPoint.Of(fault.Moment, blame.Cone(fault.Result!.Value), evidence.Graph, observer);
        return fault.Kind == FaultKind.PileUp
            ? AccuracyErrors.PilesUp(observer, fault, point)
            : AccuracyErrors.StepIsOff(observer, fault, point, cause is null ? null : Names[cause], cause?.Location);
    }

    private void RequireFineEnough()
    {
        var coarseness = new Coarseness(evidence, attempt);
        var (state, value) = (
            coarseness.OfStates().MaxBy(harm => harm.Tolerances),
            coarseness.OfValues().MaxBy(harm => harm.Tolerances)
        );

        // What is computed from a coarse state is coarse too, and only the state can be declared otherwise.
        var worst =
            value is null || state?.Tolerances >= Math.Min(value.Tolerances, Verdict.AimInTolerances) ? state : value;
        var strays = attempt.Verdict.Runs.Errors.FirstOrDefault(error => error.StraysDuring.Count > 0);
        if (strays is null && !(worst?.Tolerances > Hopeless))
        {
            return;
        }

        if (worst?.State is not { } index)
        {
            throw AccuracyErrors.ValueTooCoarse(
                observer,
                worst is null ? null : Names[worst.Value],
                worst?.Value.Location,
                strays
            );
        }

        var quantity = evidence.Graph.States[index].Quantity;
        var drifts =
            quantity.Bound == Bound.Calibrated
            && evidence.Slow.TimeConstantOf(index)?.Shortest >= TimeConstant.Endless / 2;
        throw drifts
            ? AccuracyErrors.DriftsWithoutLimit(observer, quantity, evidence.PeakOfState(index))
            : AccuracyErrors.StateTooCoarse(observer, quantity, worst.Count, strays);
    }
}
