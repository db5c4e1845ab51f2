using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

/// <summary>Runs a program beside its observer in double, once, and sums up their differences.</summary>
/// <param name="exactCourses">Keeps what double did, for the next program of the same observer.</param>
internal sealed class AccuracyMeter(
    IntegerProgram program,
    Tape tape,
    Dictionary<Stimulus, Course>? exactCourses = null
)
{
    // A double that is near the truth for less of a run than this is passing by.
    private const double ConvergedShare = 0.1;

    private readonly RealMachine real = new(program.Observer, tape);
    private readonly IntegerMachine integer = new(program);
    private readonly Tally[] tallies = [.. program.Outputs.Select(_ => new Tally())];
    private readonly List<string> saturatedRuns = [];
    private readonly List<string> saturatedAlone = [];
    private readonly List<string> sensitiveRuns = [];

    public Accuracy Measure(List<Stimulus> runs)
    {
        var ordinary = runs.FindAll(run => !run.IsExtreme);
        List<(Course Exact, Course Rounded)> steady = [];
        foreach (var run in ordinary)
        {
            var before = integer.SaturatedValues.ToDictionary();
            var rounded = InIntegers(run);
            if (run.IsSteady)
            {
                var exact = exactCourses?.GetValueOrDefault(run) ?? new Course(real, run);
                exactCourses?[run] = exact;
                steady.Add((exact, rounded));
                var isLimited = exact.Statuses.Any(status => status.HasFlag(Status.Limit));
                saturatedAlone.AddRange(
                    isLimited ? [] : integer.SaturatedValues.Except(before).Select(value => value.Key)
                );
            }
        }

        var tolerances = Tolerances(steady.ConvertAll(pair => pair.Exact));
        foreach (var (exact, rounded) in steady)
        {
            // Each run has another motor, whose results may be of quite another size.
            Compare(exact, rounded, new Straying(exact.Run.EndsInResult ? Tolerances([exact]) : tolerances));
        }

        return new Accuracy
        {
            Steps = ordinary.Sum(run => run.Rows.Length),
            LockedSteps = tallies.Max(tally => tally.Steps),
            HasTruth = steady.Exists(pair => pair.Exact.HasAnyTruth),
            Errors = [.. program.Outputs.Select((field, port) => tallies[port].Summary(field, tolerances[port]))],
            Saturations = integer.Saturations,
            SaturatedRuns = saturatedRuns,
            SaturatedValues = SaturatedIn(integer),
            SaturatedInExtremes = InExtremes(runs.FindAll(run => run.IsExtreme)),
            SaturatedAlone = [.. saturatedAlone.Distinct().Order(StringComparer.Ordinal)],
            SensitiveRuns = [.. sensitiveRuns.Distinct()],
        };
    }

    private static List<SaturatedValue> SaturatedIn(IntegerMachine machine) =>
        [
            .. machine
                .SaturatedValues.Select(entry => new SaturatedValue(entry.Key, entry.Value))
                .OrderByDescending(value => value.Steps)
                .ThenBy(value => value.Name, StringComparer.Ordinal),
        ];

    private List<SaturatedValue> InExtremes(List<Stimulus> runs)
    {
        if (runs.Count == 0)
        {
            return [];
        }

        var machine = new IntegerMachine(program);
        runs.ForEach(run => _ = new Course(machine, run));
        return SaturatedIn(machine);
    }

    // Outputs that act on the drive must be the integers' own, as they are on the target.
    private Course InIntegers(Stimulus run)
    {
        var own = run.Loop is null ? run : run.For(new IntegerMachine(program));
        var saturationsBefore = integer.Saturations;
        var course = new Course(integer, own);
        if (integer.Saturations > saturationsBefore)
        {
            saturatedRuns.Add(run.Name);
        }

        return course;
    }

    private double[] Tolerances(List<Course> exact)
    {
        var tolerances = new double[tallies.Length];
        foreach (var (port, (quantity, _)) in program.Observer.Outputs.Index())
        {
            var values = exact.SelectMany(course =>
                Enumerable.Range(0, course.Steps).Select(step => course.Output(step, port))
            );
            var peak = values.Select(Math.Abs).DefaultIfEmpty().Max();
            var accepted = program.Observer.AcceptedShare(quantity.Name);
            var isResult = exact.TrueForAll(course => course.Run.EndsInResult);
            tolerances[port] =
                accepted >= 1
                    ? accepted * quantity.Limit
                    : Straying.ToleranceOf(quantity, peak, program.Outputs[port].Lsb, isResult);
            tolerances[port] = Math.Min(tolerances[port], program.Observer.ToleranceOf(quantity) ?? double.MaxValue);
        }

        return tolerances;
    }

    private void Compare(Course exact, Course rounded, Straying straying)
    {
        foreach (var (port, steps) in exact.ConvergedSteps.Index())
        {
            if (steps.Count < ConvergedShare * exact.Steps)
            {
                continue;
            }

            if (!straying.IsFar(rounded, exact, port, steps))
            {
                tallies[port].Add(rounded, exact, port, steps.Where(step => !rounded.IsDisowned(step)));
            }
            else if (
                AfterTheSearch(rounded, port, steps) is var (rejoined, later)
                && !straying.IsFar(rounded, rejoined, port, later)
            )
            {
                sensitiveRuns.Add(exact.Run.Name);
                tallies[port].Add(rounded, rejoined, port, later);
            }
            else if (straying.DoubleStraysToo(real, exact, port, steps))
            {
                sensitiveRuns.Add(exact.Run.Name);
                tallies[port].Add(rounded, exact, port, steps.Intersect(rounded.ConvergedSteps[port]));
            }
            else
            {
                tallies[port].Strays.Add(exact.Run.Name);
                tallies[port].Add(rounded, exact, port, steps);
            }
        }
    }

    /// <summary>
    /// A learnt value remembers the way that the search went. This starts double again from where the integers had
    /// converged too, and gives the steps from there on. Null if they were mostly not near a known truth.
    /// </summary>
    private (Course Double, List<int> Steps)? AfterTheSearch(Course rounded, int port, List<int> steps)
    {
        var shared = steps.Intersect(rounded.ConvergedSteps[port]).ToList();
        if (!rounded.HasAnyTruth || 2 * shared.Count < steps.Count)
        {
            return null;
        }

        var machine = new HandoverMachine(new IntegerMachine(program), real, shared[0]);
        return (new Course(machine, rounded.Run.For(machine)), steps.FindAll(step => step >= shared[0]));
    }

    private sealed class Tally
    {
        private double squares;
        private double worst;
        private string? worstRun;

        public long Steps { get; private set; }

        public List<string> Strays { get; } = [];

        public void Add(Course rounded, Course exact, int port, IEnumerable<int> steps)
        {
            foreach (var step in steps)
            {
                var distance = rounded.DistanceFrom(exact, step, port);
                Steps++;
                squares += distance * distance;
                if (distance > worst)
                {
                    worst = distance;
                    worstRun = exact.Run.Name;
                }
            }
        }

        public OutputError Summary(Field field, double tolerance)
        {
            var rms = Math.Sqrt(squares / Steps);
            return new(field.Name, field.Unit.Symbol, rms, Steps > 0 ? worst : double.NaN, worstRun, tolerance, Strays);
        }
    }
}
