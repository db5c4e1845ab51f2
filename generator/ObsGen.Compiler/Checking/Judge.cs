using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Checking;

/// <summary>Holds the programs of one observer against its mathematics, each on the same runs and points.</summary>
internal sealed class Judge
{
    // So many of the points are also checked for errors that pile up.
    private const double PileUpShare = 2.0 / PileUpCheck.Repeats;

    private readonly Observer observer;
    private readonly Evidence evidence;
    private readonly StepResult[] results;
    private readonly StepPoints points;

    public Judge(Observer observer, Evidence evidence)
    {
        this.observer = observer;
        this.evidence = evidence;
        results = StepResult.All(observer, evidence);
        if (
            observer.Accepted.FirstOrDefault(accepted => results.All(result => result.Name != accepted.Name)) is
            { } unknown
        )
        {
            throw AccuracyErrors.UnknownException(observer, unknown, results);
        }

        points = new StepPoints(observer, evidence.Calibration, results);
    }

    /// <summary>For each arm that no point takes, the last value that it computes.</summary>
    public IEnumerable<Node> Unchecked
    {
        get
        {
            foreach (var (branch, arms) in evidence.Graph.Branches)
            {
                // One inside an arm that is never taken needs no report of its own.
                var (takesThen, takesElse) = (points.Takes(branch, isThen: true), points.Takes(branch, isThen: false));
                var untaken = takesThen == takesElse ? [] : (takesThen ? arms.Else : arms.Then).Nodes;
                if (untaken.LastOrDefault(node => node.Reads.Any() && node.Kind != NodeKind.Branch) is { } value)
                {
                    yield return value;
                }
            }
        }
    }

    public Verdict Of(IntegerProgram program)
    {
        var calibration = evidence.Calibration;
        var pair = new StepPair(program, evidence, results);
        var faults = points.All.SelectMany(new StepCheck(pair, results).FaultsAt).ToList();
        if (evidence.Slow.All.Count > 0)
        {
            var some = points.All.TakeLast((int)(PileUpShare * points.All.Count));
            faults.AddRange(some.SelectMany(new PileUpCheck(pair, results, evidence.Slow, program.States).FaultsAt));
        }

        faults.RemoveAll(IsAccepted);

        // Both machines get the same rows, even where the outputs would act on a plant. But a controller that is cut
        // off from its motor shows nothing.
        var runs = new AccuracyMeter(program, calibration.Tape).Measure([
            .. calibration.SteadyRuns.Select(run => observer.DrivesMotor ? run : run with { Loop = null }),
        ]);
        var errors = runs.Errors.Zip(observer.Outputs, (error, output) =>
            double.IsNaN(error.Worst) || output.Port.IsWhole || observer.AcceptedShare(error.Name) >= 1
                ? 0
                : error.Worst / SensitivityProbe.ToleranceOf(output.Port)
        );
        return new Verdict(runs, faults) { RunError = errors.Max() };
    }

    private bool IsAccepted(Fault fault)
    {
        if (fault.Result is not { } result)
        {
            return false;
        }

        var mayNotFit = observer.Fitted.Count > 0 && result.IsCheap && !fault.Moment.IsReached;
        return fault.Share <= Math.Max(observer.AcceptedShare(result.Name), mayNotFit ? Fault.Refused : 0);
    }
}
