using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Ranges;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

/// <summary>
/// Makes one step in integers and in double, from the same numbers. Values go by <see cref="StepResult.All"/>.
/// </summary>
internal sealed class StepPair(IntegerProgram program, Evidence evidence, StepResult[] results)
{
    /// <summary>
    /// "A few counts" of a state, as a share of its limit. Its own counts would excuse a coarse format.
    /// </summary>
    public const double StateNudge = 1.0 / (1 << 24);

    // A state that may drift is off by a count for each step of its time constant, or by the user's tolerance.
    private const double DriftNudge = 1.0 / (1 << 17);

    // With a tolerance, one that may drift and has no limit, such as a variance, may be off by this share of itself.
    private const double LooseShare = 0.01;

    private const double InputNudgeCounts = 2;
    private const int SmallerMoveOctaves = 6;

    private readonly IntegerMachine integer = new(program);
    private readonly RealMachine real = new(program.Observer, evidence.Calibration.Tape);
    private readonly RealMachine nudged = new(program.Observer, evidence.Calibration.Tape);
    private readonly (int Slot, double Size)[] margins = [.. Margins(evidence)];
    private readonly double driftNudge = Math.Max(DriftNudge, program.Observer.Code.Share ?? 0);
    private readonly SeededRandom random = new(1);
    private readonly int stateCount = program.Observer.States.Count;
    private readonly double[] outputs = new double[program.Outputs.Count];
    private readonly double[] nudgedInputs = new double[program.Inputs.Count];

    /// <summary>Whether the latest step, of either kind, set status bit 0.</summary>
    public bool IsLimited { get; private set; }

    /// <summary>Whether a format saturated in the latest step in integers.</summary>
    public bool HasSaturated { get; private set; }

    /// <summary>Starts the integers afresh, and returns the moment as they hold it.</summary>
    public Moment Load(Moment moment)
    {
        integer.Reset();
        if (moment.Run.Tuning is { } tuning)
        {
            integer.Tune(tuning);
        }

        double[] states = [.. moment.States];
        for (var index = 0; index < stateCount; index++)
        {
            integer.SetState(index, states[index] * results[index].Base);
            states[index] = integer.State(index) / results[index].Base;
        }

        var inputs = new double[moment.Inputs.Length];
        for (var index = 0; index < inputs.Length; index++)
        {
            inputs[index] = program.Inputs[index].ToSi(program.Inputs[index].ToCounts(moment.Inputs[index]));
        }

        return moment with
        {
            States = states,
            Inputs = inputs,
        };
    }

    /// <summary>The remainders stay as the last step left them.</summary>
    public double[] InIntegers(Moment loaded)
    {
        for (var index = 0; index < stateCount; index++)
        {
            integer.SetState(index, loaded.States[index] * results[index].Base);
        }

        var saturations = integer.Saturations;
        var values = Step(integer, loaded.Inputs);
        HasSaturated = integer.Saturations > saturations;
        return values;
    }

    public double[] InDouble(Moment moment)
    {
        moment.States.CopyTo(real.States, 0);
        return Step(real, moment.Inputs);
    }

    /// <summary>Steps in double from values near the moment's, each moved up or down by chance.</summary>
    /// <param name="share">How far the states may move, as a share of their limits. Inputs move a few counts.</param>
    /// <returns>For each such step, the states that it started from and its results.</returns>
    public IEnumerable<(double[] Before, double[] After)> Nearby(Moment moment, int count, double share = StateNudge)
    {
        for (var nudge = 0; nudge < count; nudge++)
        {
            // Whole moves find the extremes of what rises or falls steadily, and smaller ones those of a quotient.
            double Move(double size) =>
                (random.Next(2) == 0 ? size : -size)
                * (nudge % 2 == 0 ? 1 : Math.ScaleB(random.Uniform(), -random.Next(SmallerMoveOctaves)));

            Array.ForEach(margins, margin => nudged.Slots[margin.Slot] = Move(margin.Size));
            moment.States.CopyTo(nudged.States, 0);
            var before = new double[stateCount];
            for (var index = 0; index < stateCount; index++)
            {
                var state = results[index];
                var reach = Math.Max(nudge % 4 == 3 ? StateNudge : share, state.MayDrift ? driftNudge : 0);
                var size = Math.Max(reach * state.Limit, LooseShareOf(state) * Math.Abs(nudged.State(index)));
                before[index] = nudged.State(index) + (state.IsWhole ? 0 : Move(size));
                nudged.SetState(index, before[index]);
            }

            for (var index = 0; index < nudgedInputs.Length; index++)
            {
                var port = program.Inputs[index];
                var reach = port.IsAngle ? StateNudge * Math.PI : InputNudgeCounts * port.Lsb;
                nudgedInputs[index] = moment.Inputs[index] + (port.IsWhole ? 0 : Move(reach));
            }

            yield return (before, Step(nudged, nudgedInputs));
        }
    }

    /// <summary>
    /// Where the spec has chosen speed, a value may be off by what is promised, and so may tip a comparison.
    /// </summary>
    public static double MarginOf(Node less, Evidence evidence) =>
        IsWaived(less, evidence) ? Fault.Promised * less.Operands.Max(evidence.RangeOf) : 0;

    private static bool IsWaived(Node less, Evidence evidence) =>
        less.Operands.Any(side =>
            !side.IsWhole && (evidence.Slow.IsCheap(side) || (evidence.HasTolerance && !evidence.Slow.IsPrecise(less)))
        );

    private static IEnumerable<(int Slot, double Size)> Margins(Evidence evidence) =>
        evidence
            .Graph.Nodes.Where(node => node.Kind == NodeKind.Less && IsWaived(node, evidence))
            .Select(less => (evidence.Calibration.Tape.MarginSlot(less), MarginOf(less, evidence)));

    private double LooseShareOf(StepResult state) =>
        evidence.HasTolerance && state is { MayDrift: true, Quantity.Bound: Bound.Calibrated } ? LooseShare : 0;

    private double[] Step(IObserverMachine machine, double[] inputs)
    {
        var status = machine.Step(inputs, outputs);
        IsLimited = (status & Status.Limit) != 0;
        var values = new double[results.Length];
        for (var index = 0; index < stateCount; index++)
        {
            values[index] = machine.State(index);
        }

        outputs.CopyTo(values, stateCount);
        for (var flag = 0; flag < evidence.Graph.Flags.Count; flag++)
        {
            values[stateCount + outputs.Length + flag] = (status & evidence.Graph.Flags[flag].Bit) != 0 ? 1 : 0;
        }

        return values;
    }
}
