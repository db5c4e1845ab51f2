using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Lowering;

internal sealed partial class CodeBuilder
{
    /// <summary>The format of the upper word of a term's product, were its operands normalised.</summary>
    public int FinestUpperWordQ(Term term) =>
        new Summand(term.Factor, this[term.A], term.B is null ? null : this[term.B]).CheapQ
        + term.Operands.Sum(operand => Math.Max(Gain(operand), 0));

    /// <summary>What <see cref="Tighten"/> would make of a node.</summary>
    public Fixed Tightened(Node node) => Tightened(node, this[node]);

    /// <summary>
    /// Saturates a node where <see cref="Normalise"/> would, and leaves its format, since a short product shifts it
    /// down anyway.
    /// </summary>
    public void Tighten(Node node)
    {
        var value = this[node];
        if (scope.Defined.Contains(node) && value.Counts.Op != IntOp.State)
        {
            lessons.Tightened.Add(node);
        }

        Set(node, Bind(Tightened(node, value), value.Counts.Variable?.Label ?? NameOf(node), isAngle: false));
    }

    private Fixed Tightened(Node node, Fixed value)
    {
        var q = NormalQ(node, value);
        var bits = Fixed.NormalBits - (q - value.Q);
        return formats.MayTighten(node) && q > value.FinestQ(Fixed.NormalBits) && bits is >= 2 and <= Fixed.NormalBits
            ? value with
            {
                Counts = IntExpr.Saturate(value.Counts, bits),
            }
            : value;
    }
}
