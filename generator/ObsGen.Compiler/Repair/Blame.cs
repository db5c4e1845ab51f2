using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Lowering;
using ObsGen.Compiler.Ranges;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Repair;

/// <summary>Finds the values whose formats are the cause of a fault.</summary>
/// <param name="values">The formats that they were given.</param>
internal sealed class Blame(Observer observer, Evidence evidence, IReadOnlyDictionary<Node, Fixed> values)
{
    private readonly RealMachine machine = new(observer, evidence.Calibration.Tape) { Trace = [] };
    private readonly Dictionary<Node, List<Node>> cones = [];

    private double[] Slots => machine.Slots;

    /// <summary>All that a value hangs on, decisions included.</summary>
    public List<Node> Cone(Node value)
    {
        if (!cones.TryGetValue(value, out var cone))
        {
            cones[value] = cone = Traversal.OperandsFirst([value], node => node.Reads);
        }

        return cone;
    }

    /// <summary>The most harmful first.</summary>
    /// <param name="share">How much of the allowed error one rounding may take. Several add up.</param>
    public List<Node> For(Fault fault, double share = 1.0 / 8)
    {
        var suspects = Suspects(fault);
        if (fault.Result is null)
        {
            return suspects.FindAll(node => !evidence.Slow.IsCheap(node) && IsBeyondItsRoom(node));
        }

        var weights = new double[Slots.Length];
        weights[fault.Result.Value.Id] = fault.Result.Base / fault.Allowed;
        suspects.ForEach(node => WeighDecision(node, weights));
        Adjoints.Backward(machine, weights, new double[machine.States.Length]);

        double Harm(Node node) => Math.Abs(weights[node.Id]) * RoundingOf(node);
        return [.. suspects.Where(node => Harm(node) > share).OrderByDescending(Harm)];
    }

    /// <summary>What an error at each place does to a fault's result, in units of what would have passed.</summary>
    public Effects EffectsOn(Fault fault)
    {
        var suspects = Suspects(fault);
        var weights = new double[Slots.Length];
        if (fault.Result is { } result)
        {
            var error = Math.Abs(result.Difference(fault.Values.Integers, fault.Values.Exact));
            var excused = result.IsWhole ? 0 : Math.Max(error - fault.Share * result.Limit, 0);
            weights[result.Value.Id] = result.Base / (fault.Allowed + excused);
            foreach (var less in suspects.Where(node => node.Kind == NodeKind.Less))
            {
                WeighDecision(less, weights, StepPair.MarginOf(less, evidence));
            }
        }

        Adjoints.Backward(machine, weights, new double[machine.States.Length]);
        var slopes = new double[Effects.PlacesOf(machine.Tape)];
        Effects.Slopes(machine, weights, slopes);
        return new Effects(machine.Tape, slopes);
    }

    /// <summary>Makes the fault's step, and gives the values in it that the fault may hang on.</summary>
    private List<Node> Suspects(Fault fault)
    {
        fault.Moment.States.CopyTo(machine.States, 0);
        machine.Step(fault.Moment.Inputs, new double[observer.Outputs.Count]);
        var ran = machine.Trace!.Select(index => machine.Tape.Code[index].Slot).ToHashSet();
        var cone = fault.Result is null ? evidence.Graph.Nodes : Cone(fault.Result.Value);
        return [.. cone.Where(node => ran.Contains(node.Id))];
    }

    /// <summary>No slope passes through a decision. An error harms it in proportion to how close it is.</summary>
    private void WeighDecision(Node node, double[] weights, double margin = 0)
    {
        if (node.Kind is NodeKind.Less or NodeKind.Min or NodeKind.Max)
        {
            var (a, b) = (node.Operands[0].Id, node.Operands[1].Id);
            var weight = 1 / Math.Max(Math.Abs(Slots[a] - Slots[b]) + margin, 1 / Divergence.Absurd);
            weights[a] += weight;
            weights[b] -= weight;
        }
    }

    /// <summary>A count, unless the format holds this very value, as it does a whole number's.</summary>
    private double RoundingOf(Node node)
    {
        if (node.IsAngle || node.IsCondition || !values.TryGetValue(node, out var value))
        {
            return 0;
        }

        var counts = Math.ScaleB(Slots[node.Id], value.Q);
        return value.IsZero ? Math.Abs(Slots[node.Id])
            : double.IsInteger(counts) ? 0
            : Math.ScaleB(1, -value.Q);
    }

    private bool IsBeyondItsRoom(Node node)
    {
        // The terms of a slow state's sum have the least room: half of the headroom.
        bool IsBeyond(int slot, double? peak) => Math.Abs(Slots[slot]) > Evidence.Headroom / 2 * peak;

        if (node.IsAngle || node.IsCondition || node.Kind is NodeKind.Branch or NodeKind.Lookup)
        {
            return false;
        }

        var leavesFormat =
            values.TryGetValue(node, out var value)
            && Math.Abs(Slots[node.Id]) > Math.Max(-value.Min, value.Max) + Math.ScaleB(1, -value.Q);
        return leavesFormat
            || IsBeyond(node.Id, evidence.Of(node).Peak)
            || Enumerable
                .Range(0, node.Terms.Count)
                .Any(term => IsBeyond(machine.Tape.TermSlot(node, term), evidence.PeakOfTerm(node, term)));
    }
}
