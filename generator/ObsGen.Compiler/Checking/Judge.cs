using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Ranges;
using ObsGen.Compiler.Running;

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
    private readonly Dictionary<Stimulus, Course> exactCourses = [];

    /// <param name="trials">Runs beyond calibration's, in which the user's tolerance must hold.</param>
    public Judge(Observer observer, Evidence evidence, IEnumerable<Stimulus> trials)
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

        // A short form may cost a filter its footing in a start or a reversal, which shows as a saturation there.
        var others = evidence.HasTolerance ? evidence.Calibration.Runs.Where(run => !run.IsSteady) : [];
        var ordinary = others.Concat(trials).Where(run => !run.IsExtreme);

        // Both machines get the same rows, even where the outputs would act on a plant. But a controller that is cut
        // off from its motor shows nothing.
        var all = evidence.Calibration.SteadyRuns.Concat(ordinary);
        Runs = [.. all.Select(run => observer.DrivesMotor ? run : run with { Loop = null })];
    }

    public List<Stimulus> Runs { get; }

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

        var runs = new AccuracyMeter(program, calibration.Tape, exactCourses).Measure(Runs);
        var errors = runs.Errors.Zip(observer.Outputs, (error, output) =>
            double.IsNaN(error.Worst) || output.Port.IsWhole || observer.AcceptedShare(error.Name) >= 1
                ? 0
                : error.Worst / SensitivityProbe.ToleranceOf(output.Port)
        );
        var shares = runs.Errors.Zip(observer.Outputs, (error, output) =>
            error.Worst / observer.ToleranceOf(output.Port) ?? 0
        );
        return new Verdict(runs, faults) { RunError = errors.Max(), SharesOfTolerance = [.. shares] };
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
