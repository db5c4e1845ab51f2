using System.Runtime.CompilerServices;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Ranges;

/// <summary>
/// Finds what a cheaper form would do to the outputs of some runs, in units of the user's tolerance. Like
/// <see cref="SensitivityProbe"/> it differentiates back through time. But it expects of a rounding what is likely, not
/// the worst: a lasting offset, and a noise.
/// </summary>
internal sealed class EffectProbe(Observer observer, Evidence evidence)
{
    private const int SweepsPerRun = 4;

    // A comparison and a divisor count as outputs, with these shares of the compared range and of the divisor.
    private const double DecisionTolerance = 1.0 / 256;
    private const double DivisorTolerance = 1.0 / 32;

    // The comparisons of so many steps count, since some are made only in every few.
    private const int DecidingSteps = 16;

    // The tolerance does not hold while the status doubts the estimate. That estimate must still be of use afterwards.
    private const double DoubtedWeight = 1.0 / 32;

    private readonly Tape tape = evidence.Calibration.Tape;
    private readonly RealMachine machine = new(observer, evidence.Calibration.Tape) { Trace = [] };
    private readonly bool[] isFactor = Effects.FactorsOf(evidence.Calibration.Tape);
    private readonly double[] outputs = new double[observer.Outputs.Count];
    private readonly SeededRandom random = new(1);

    private readonly Dictionary<int, double> comparedRanges = evidence
        .Graph.Nodes.Where(node => node.Kind == NodeKind.Less && !node.Operands.All(side => side.IsWhole))
        .ToDictionary(less => less.Id, less => less.Operands.Max(evidence.RangeOf));

    /// <summary>For each place, the effect in the run where it is largest.</summary>
    public Effects Measure(IEnumerable<Stimulus> runs)
    {
        var worst = Effects.None(tape);
        foreach (var run in runs)
        {
            var history = History(run);
            var squares = new double[isFactor.Length];
            for (var sweep = 0; sweep < SweepsPerRun; sweep++)
            {
                // One in each of equal parts of the run, but for its first.
                var last = (int)((sweep + 1 + random.Uniform()) / (SweepsPerRun + 1) * run.Rows.Length);
                foreach (var (place, effect) in Sweep(run.Rows, history, last).Index())
                {
                    squares[place] += effect * effect / SweepsPerRun;
                }
            }

            worst = worst.AtLeast(new Effects(tape, Array.ConvertAll(squares, Math.Sqrt)));
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double[] slopes, double[] sums, double[] squares)
    {
        for (var place = 0; place < slopes.Length; place++)
        {
            sums[place] += slopes[place];
            squares[place] += slopes[place] * slopes[place];
        }
    }

    /// <summary>The states before each row.</summary>
    private List<double[]> History(Stimulus run)
    {
        run.Start(machine);
        var history = new List<double[]>();
        foreach (var row in run.Rows)
        {
            history.Add([.. machine.States]);
            machine.Step(row, outputs);
        }

        return history;
    }

    /// <summary>The effects on the results of one step; none if errors grow without end, which says nothing.</summary>
    private double[] Sweep(double[][] rows, List<double[]> history, int last)
    {
        var (slopes, sums, squares) = (NewPlaces(), NewPlaces(), NewPlaces());
        var adjoints = new double[tape.SlotCount];
        var carried = new double[machine.States.Length];
        var influence = new Influence(history, last);
        HashSet<int> weighed = [];
        for (var step = last; step >= Math.Min(SensitivityProbe.StartingSteps, last / 2); step--)
        {
            history[step].CopyTo(machine.States, 0);
            var status = machine.Step(rows[step], outputs);
            Array.Clear(adjoints);
            if (step > last - DecidingSteps)
            {
                var weight = status == Status.None ? 1 : DoubtedWeight;
                foreach (var (slot, tolerance) in Results(step == last, weighed))
                {
                    adjoints[slot] += weight / tolerance;
                }
            }

            for (var state = 0; state < carried.Length; state++)
            {
                adjoints[tape.Graph.States[state].Next.Id] += carried[state];
                carried[state] = 0;
            }

            Adjoints.Backward(machine, adjoints, carried);
            Effects.Slopes(machine, adjoints, slopes);
            Add(slopes, sums, squares);
            influence.Add(step, carried);
            if (influence.HasExploded || (influence.IsForgotten && step <= last - DecidingSteps))
            {
                break;
            }
        }

        return influence.HasExploded || influence.KeepsGrowing || !squares.All(double.IsFinite)
            ? []
            :
            [
                .. sums.Select(
                    (sum, place) => isFactor[place] ? Math.Abs(sum) : (Math.Abs(sum) + Math.Sqrt(squares[place])) / 2
                ),
            ];
    }

    private double[] NewPlaces() => new double[isFactor.Length];

    /// <summary>
    /// What counts in the latest step, with the error that it may have. Signs by chance keep the results' effects from
    /// cancelling in every sweep.
    /// </summary>
    /// <param name="weighed">The comparisons and divisions that a later step has already counted.</param>
    private List<(int Slot, double Tolerance)> Results(bool withOutputs, HashSet<int> weighed)
    {
        double Sign() => random.Next(2) == 0 ? 1 : -1;

        var results = new List<(int Slot, double Tolerance)>();
        foreach (var (port, value) in withOutputs ? tape.Graph.Outputs : [])
        {
            results.Add((value.Id, Sign() * observer.ToleranceOf(port.Quantity) / port.Base ?? 0));
        }

        foreach (var step in machine.Trace!.Where(weighed.Add).Select(index => tape.Code[index]))
        {
            if (step.Kind is NodeKind.Reciprocal or NodeKind.InverseSqrt)
            {
                results.Add((step.A, Sign() * DivisorTolerance * machine.Slots[step.A]));
            }
            else if (step.Kind == NodeKind.Less && comparedRanges.TryGetValue(step.Slot, out var range))
            {
                var margin = Sign() * DecisionTolerance * range;
                results.AddRange([(step.A, margin), (step.B, -margin)]);
            }
        }

        return results.FindAll(result => result.Tolerance != 0);
    }
}
