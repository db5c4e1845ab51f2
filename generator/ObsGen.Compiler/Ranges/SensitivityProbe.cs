using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Ranges;

/// <summary>
/// Finds how much precision each value needs. It differentiates the outputs of one step by every value of that step and
/// of all steps before it (reverse mode, back through time), and sums the magnitudes: the effect of a rounding error
/// that recurs in every step with the worst sign.
/// </summary>
internal sealed class SensitivityProbe(RealMachine machine, Tape tape)
{
    // The error that one rounding may cause: in radians, and as a share of any other output's limit.
    private const double AngleTolerance = 2e-6;
    private const double RelativeTolerance = 2e-5;

    // A divisor counts as an output too. Its error may cancel in the real ones, as a Cholesky pivot's does, and still
    // take it to zero.
    private const double DivisorTolerance = 1.0 / 512;

    // A filter's first steps take its variances down by orders of magnitude, once. A run that ends early still
    // remembers them, but their rounding is no lasting error.
    public const int StartingSteps = 8;

    private readonly double[] worst = new double[tape.SlotCount];
    private readonly double[] adjoints = new double[tape.SlotCount];

    public static double ToleranceOf(Quantity output) =>
        output.IsAngle ? AngleTolerance : RelativeTolerance * output.Limit;

    public double OfNode(Node node) => worst[node.Id];

    /// <param name="history">The states before each row.</param>
    /// <returns>Whether an error grew exponentially in the run, which then says nothing of precision.</returns>
    public bool Measure(double[][] rows, List<double[]> history)
    {
        // The outputs share a sweep. Two sweeps with different signs keep their effects from cancelling.
        var exploded = Sweep(rows, history, rows.Length - 1, alternate: false);
        return exploded | Sweep(rows, history, rows.Length * 7 / 8, alternate: true);
    }

    private bool Sweep(double[][] rows, List<double[]> history, int last, bool alternate)
    {
        var graph = tape.Graph;
        var nextSlots = graph.States.Select(state => state.Next.Id).ToArray();
        var totals = new double[graph.NodeCount];
        var outputs = new double[graph.Outputs.Count];
        var carried = new double[nextSlots.Length];
        var influence = new Influence(history, last);
        for (var step = last; step >= Math.Min(StartingSteps, last / 2); step--)
        {
            history[step].CopyTo(machine.States, 0);
            machine.Step(rows[step], outputs);
            Array.Clear(adjoints);
            foreach (var (index, (slot, tolerance)) in step == last ? Tolerances().Index() : [])
            {
                adjoints[slot] += (alternate && index % 2 == 1 ? -1 : 1) / tolerance;
            }

            for (var index = 0; index < carried.Length; index++)
            {
                adjoints[nextSlots[index]] += carried[index];
                carried[index] = 0;
            }

            Adjoints.Backward(machine, adjoints, carried);
            for (var slot = 0; slot < totals.Length; slot++)
            {
                totals[slot] += Math.Abs(adjoints[slot]);
            }

            influence.Add(step, carried);
            if (influence.IsForgotten || influence.HasExploded)
            {
                break;
            }
        }

        if (!influence.HasExploded && !influence.KeepsGrowing && totals.All(double.IsFinite))
        {
            for (var slot = 0; slot < totals.Length; slot++)
            {
                worst[slot] = Math.Max(worst[slot], totals[slot]);
            }
        }

        return influence.HasExploded;
    }

    /// <summary>The error that each output and each divisor of the latest step may have.</summary>
    private IEnumerable<(int Slot, double Tolerance)> Tolerances()
    {
        var outputs = tape.Graph.Outputs.Select(output =>
            (output.Value.Id, ToleranceOf(output.Port.Quantity) / output.Port.Base)
        );
        var divisors = machine
            .Trace!.Select(index => tape.Code[index])
            .Where(step => step.Kind is NodeKind.Reciprocal or NodeKind.InverseSqrt);
        return outputs.Concat(divisors.Select(step => (step.A, DivisorTolerance * Math.Abs(machine.Slots[step.A]))));
    }
}
