using System.Runtime.CompilerServices;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Ranges;

/// <summary>
/// What an error of 1 does to some result, at each place where a cheaper form would make one. A value has two such
/// places: itself, and a share of itself. So has a term: its two operands, of which the second may be its factor.
/// </summary>
internal sealed class Effects(Tape tape, double[] sizes)
{
    private double[] Sizes => sizes;

    public static int PlacesOf(Tape tape) => 2 * tape.SlotCount;

    public static Effects None(Tape tape) => new(tape, new double[PlacesOf(tape)]);

    /// <summary>Whether an error at the place is the same in every step, as a constant factor's is.</summary>
    public static bool[] FactorsOf(Tape tape)
    {
        var isFactor = new bool[PlacesOf(tape)];
        foreach (var sum in tape.Graph.Nodes)
        {
            foreach (var (index, term) in sum.Terms.Index())
            {
                isFactor[2 * tape.TermSlot(sum, index) + 1] = term.B is null;
            }
        }

        return isFactor;
    }

    /// <summary>The slope of a result by each place, in the step that a machine has just made.</summary>
    /// <param name="adjoints">Its slope by each value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Slopes(RealMachine machine, double[] adjoints, double[] slopes)
    {
        var (tape, values) = (machine.Tape, machine.Slots);
        var firstTermSlot = tape.SlotCount - tape.Summands.Length;
        Array.Clear(slopes);
        foreach (var index in machine.Trace!)
        {
            ref readonly var step = ref tape.Code[index];
            var adjoint = step.Kind == NodeKind.Branch ? 0 : adjoints[step.Slot];
            slopes[2 * step.Slot] = adjoint;
            slopes[2 * step.Slot + 1] = adjoint * values[step.Slot];
            for (var place = step.A; step.Kind == NodeKind.Sum && place < step.B; place++)
            {
                ref readonly var term = ref tape.Summands[place];
                slopes[2 * (firstTermSlot + place)] = adjoint * term.Factor * values[term.B];
                slopes[2 * (firstTermSlot + place) + 1] = adjoint * term.Factor * values[term.A];
            }
        }
    }

    public double OfValue(Node node) => sizes[2 * node.Id];

    public double OfShare(Node node) => sizes[2 * node.Id + 1];

    /// <returns>With one operand, the second is the effect of an error in proportion to the factor.</returns>
    public (double A, double B) OfTerm(Node sum, int term) =>
        (sizes[2 * tape.TermSlot(sum, term)], sizes[2 * tape.TermSlot(sum, term) + 1]);

    /// <summary>At each place, the larger of its own effect and another.</summary>
    public Effects AtLeast(Effects other) => new(tape, [.. sizes.Zip(other.Sizes, Math.Max)]);

    /// <summary>The sizes of the effects, times a factor.</summary>
    public Effects Times(double factor) => new(tape, Array.ConvertAll(sizes, size => factor * Math.Abs(size)));
}
