using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

/// <summary>What one machine put out in each step of one run, or in the last if that is its result.</summary>
internal sealed class Course
{
    private readonly IReadOnlyList<Quantity> ports;
    private readonly double[] outputs;
    private readonly Status[] statuses;
    private readonly HashSet<int> stepsAtACeiling = [];

    public Course(IObserverMachine machine, Stimulus run)
    {
        Run = run;
        Observer = machine.Observer;
        ports = [.. Observer.Outputs.Select(output => output.Port)];
        statuses = new Status[run.EndsInResult ? 1 : run.Rows.Length];
        outputs = new double[Steps * ports.Count];
        run.Start(machine);
        foreach (var (index, row) in run.Rows.Index())
        {
            var step = Math.Min(index, Steps - 1);
            statuses[step] |= machine.Step(row, outputs.AsSpan(step * ports.Count, ports.Count));
            if (statuses[step].HasFlag(Status.Limit) && HasStateAtItsCeiling(machine))
            {
                stepsAtACeiling.Add(step);
            }
        }
    }

    public Observer Observer { get; }

    public Stimulus Run { get; }

    public IReadOnlyList<Quantity> Ports => ports;

    public IReadOnlyList<Status> Statuses => statuses;

    public bool HasAnyTruth => Enumerable.Range(0, ports.Count).Any(HasTruth);

    /// <summary>For each output, the steps in which it counts as converged.</summary>
    public List<int>[] ConvergedSteps => field ??= Convergence.Steps(this);

    public int Steps => statuses.Length;

    /// <summary>Whether the status doubts a step's estimate, a state is saturated, or the run is over.</summary>
    public bool IsDisowned(int step) =>
        step >= Steps
        || (statuses[step] & (Status.TooSlow | Status.Unlocked | Status.Restarted)) != 0
        || stepsAtACeiling.Contains(step);

    public double Output(int step, int port) => outputs[step * ports.Count + port];

    /// <summary>How far an output is from another machine's in the same step. A run that ended early is far.</summary>
    public double DistanceFrom(Course other, int step, int port)
    {
        if (step >= Steps || step >= other.Steps)
        {
            return ports[port].Limit;
        }

        // Two machines that each act on a plant of their own also have truths of their own.
        var truthsApart = HasTruth(port) ? Run.Truths![step][port] - other.Run.Truths![step][port] : 0;
        return Math.Abs(ports[port].Difference(Output(step, port) - truthsApart, other.Output(step, port)));
    }

    public bool HasTruth(int port) => Run.Truths is [var first, ..] && !double.IsNaN(first[port]);

    private static bool HasStateAtItsCeiling(IObserverMachine machine)
    {
        foreach (var (index, state) in machine.Observer.States.Index())
        {
            if (
                state.Quantity.Bound == Bound.Limit
                && Math.Abs(machine.State(index)) >= StepGraph.Ceiling(state.Quantity)
            )
            {
                return true;
            }
        }

        return false;
    }
}
