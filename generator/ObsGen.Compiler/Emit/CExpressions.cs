using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Emit;

/// <summary>Prints integer expressions in terms of obsgen_math.h.</summary>
/// <param name="inputPrefix">What comes before an input's name.</param>
internal sealed class CExpressions(
    IReadOnlyList<Field> inputs,
    string inputPrefix,
    IReadOnlyList<Field> states,
    Func<Variable, string> nameOf,
    CTables tables
)
{
    public Phrase Print(IntExpr value)
    {
        var x = value.Operands;
        return value.Op switch
        {
            IntOp.Constant => CLiteral.Of(value),
            IntOp.Variable => nameOf(value.Variable!),
            IntOp.Input => Read(inputPrefix, inputs[value.N]),
            IntOp.State => Read("s->", states[value.N]),
            IntOp.Add when value.Wraps => Call("OBSGEN_WRAP_ADD", value),
            IntOp.Subtract when value.Wraps => Call("OBSGEN_WRAP_SUB", value),
            IntOp.Negate when value.Wraps => "OBSGEN_WRAP_SUB(0, " + Print(x[0]) + ")",
            IntOp.Add when Accumulates(value) => Accumulation(x[0], x[1]),
            IntOp.Add => LeftOfSum(x[0]).Then("+ " + Operand(x[1])),
            IntOp.Subtract => LeftOfSum(x[0]).Then("- " + Operand(x[1])),
            IntOp.Negate => "-" + Operand(x[0]),
            IntOp.ShiftLeft when ScalesASum(value) => Operand(x[0]) + $" * INT32_C({1L << value.N})",
            IntOp.ShiftLeft => Call(value.Wraps ? "OBSGEN_WRAP_SHL" : "OBSGEN_SHL", value, value.N),
            IntOp.LowBits => Call("OBSGEN_LOW_BITS", value, value.N),
            IntOp.ShiftRight => Operand(x[0]) + $" >> {value.N}",
            IntOp.Multiply when value.N == 32 => Call("OBSGEN_MULHI", value),
            IntOp.Multiply => Call(value.Wraps ? "OBSGEN_WRAP_MUL" : "OBSGEN_MUL", value, value.N),
            IntOp.MultiplySaturate => Call("OBSGEN_MULSAT", value, value.N, value.Bits),
            IntOp.Saturate => Call("OBSGEN_SAT", value, value.N),
            IntOp.SaturateBelow => Call("OBSGEN_SAT_BELOW", value),
            IntOp.Limit => Call("OBSGEN_LIMIT", value),
            IntOp.Less when x[0].Op == IntOp.Constant => Operand(x[1]) + " > " + Print(x[0]),
            IntOp.Less => Operand(x[0]) + " < " + Operand(x[1]),
            IntOp.Not when x[0] is { Op: IntOp.Less, Operands: [{ Op: IntOp.Constant } bound, var other] } => Operand(
                other
            )
                + " <= "
                + Operand(bound),
            IntOp.Not when x[0].Op == IntOp.Less => Operand(x[0].Operands[0]) + " >= " + Operand(x[0].Operands[1]),
            IntOp.Not => x[0].IsLogic ? "!" + Operand(x[0]) : Operand(x[0]) + " == 0",
            IntOp.And when Equated(value) is [var left, var right] => Operand(left) + " == " + Operand(right),
            IntOp.And => Chained(value, x[0]).Then("&& " + Chained(value, x[1])),
            IntOp.Or => Chained(value, x[0]).Then("|| " + Chained(value, x[1])),
            IntOp.Abs => Call("obsgen_abs", value),
            IntOp.Min => Call("obsgen_min", value),
            IntOp.Max => Call("obsgen_max", value),
            IntOp.Halvings => Call("obsgen_halvings", value),
            IntOp.Log2 => Call("obsgen_log2", value),
            IntOp.SpareBits => Call("obsgen_spare_bits", value),
            IntOp.ShiftUp => Call("obsgen_shift_up", value),
            IntOp.ShiftDown => Call("obsgen_shift_down", value),
            IntOp.Divide => Call("obsgen_divide", value),
            IntOp.Search => tables.Search(value, Print(x[0])),
            IntOp.Entry => tables.Entry(value, [.. x.Select(Operand)]),
            IntOp.Reciprocal => Call("obsgen_reciprocal", value, value.N),
            IntOp.InverseSqrt => Call("obsgen_inverse_sqrt", value, value.N),
            IntOp.Sqrt => Call("obsgen_sqrt", value),
            IntOp.Atan2 => Call("obsgen_atan2", value),
            IntOp.ShortProduct => Call("obsgen_mul_short", value),
            IntOp.HalfByHalf => Call("obsgen_mul_16x16", value),
            IntOp.WordByHalf => Call("obsgen_mul_32x16", value),
            IntOp.RoughUpperWord => Call("obsgen_mulhi_rough", value),
            IntOp.ShortReciprocal => Call("obsgen_short_reciprocal", value, value.N),
            IntOp.ShortInverseSqrt => Call("obsgen_short_inverse_sqrt", value, value.N),
            IntOp.ShortSqrt => Call("obsgen_short_sqrt", value),
            IntOp.ShortAtan2 => Call("obsgen_short_atan2", value),
            IntOp.DividingAtan2 => Call("obsgen_dividing_atan2", value),
            _ => throw new InvalidOperationException($"{value.Op} has no C form."),
        };
    }

    /// <summary>The expression, in brackets unless it binds tighter than any operator.</summary>
    public Phrase Operand(IntExpr value) => NeedsBrackets(value) ? "(" + Print(value) + ")" : Print(value);

    /// <summary>The expression as the condition of an if.</summary>
    public Phrase Test(IntExpr value) => value.IsLogic ? Print(value) : Operand(value) + " != 0";

    /// <summary>The expression as the value of a variable.</summary>
    public Phrase Number(IntExpr value) => value.IsLogic ? Operand(value) + " ? INT32_C(1) : INT32_C(0)" : Print(value);

    /// <summary>An angle as its field holds it.</summary>
    public Phrase Unsigned(IntExpr value) =>
        value.Op == IntOp.State && states[value.N].IsAngle
            ? $"s->{states[value.N].Name}"
            : "(uint32_t)" + Operand(value);

    private static bool NeedsBrackets(IntExpr value) =>
        value.Op switch
        {
            IntOp.Constant => value.Min < 0,
            IntOp.Add or IntOp.Subtract or IntOp.Negate => !value.Wraps && !Accumulates(value),
            IntOp.ShiftLeft => ScalesASum(value),
            IntOp.ShiftRight or IntOp.Less or IntOp.Not or IntOp.And or IntOp.Or => true,
            _ => false,
        };

    // OBSGEN_SHL would cast the sum to unsigned, which MISRA's rule 10.8 forbids. The product is proved to fit.
    private static bool ScalesASum(IntExpr shift) =>
        shift is { Wraps: false, N: < 31, Operands: [{ Op: IntOp.Add or IntOp.Subtract } sum] } && NeedsBrackets(sum);

    /// <summary>The two sides, if a condition says that neither is below the other.</summary>
    private static IntExpr[]? Equated(IntExpr both)
    {
        static bool Same(IntExpr a, IntExpr b) =>
            a.ReadsTheSameAs(b) || (a.Op == IntOp.Constant && b.Op == IntOp.Constant && a.Min == b.Min);

        return
            both
                is {
                    Op: IntOp.And,
                    Operands: [
                        { Op: IntOp.Not, Operands: [{ Op: IntOp.Less, Operands: [var a, var b] }] },
                        { Op: IntOp.Not, Operands: [{ Op: IntOp.Less, Operands: [var c, var d] }] },
                    ]
                }
            && Same(a, d)
            && Same(b, c)
            ? [a, b]
            : null;
    }

    private static string Read(string prefix, Field field) =>
        $"{(field.IsAngle ? "(int32_t)" : "")}{prefix}{field.Name}";

    /// <summary>Whether it adds the upper word of a product, which some cores do in one instruction.</summary>
    private static bool Accumulates(IntExpr value) =>
        value is { Op: IntOp.Add, Wraps: false, Operands: [_, { Op: IntOp.Multiply, N: 32 }] };

    private Phrase Accumulation(IntExpr sum, IntExpr product) =>
        ("OBSGEN_MULHI_ADD(" + Print(product.Operands[0]) + ", " + Print(product.Operands[1]) + ",").Then(
            Print(sum) + ")"
        );

    private Phrase LeftOfSum(IntExpr value) =>
        value.Op is IntOp.Add or IntOp.Subtract or IntOp.Negate ? Print(value) : Operand(value);

    /// <summary>An operand of "and" or "or", which needs no brackets if it is the same operation.</summary>
    private Phrase Chained(IntExpr whole, IntExpr part) =>
        part.Op == whole.Op && Equated(part) is null ? Print(part) : "(" + Test(part).Nested() + ")";

    private Phrase Call(string function, IntExpr value, params int[] constants)
    {
        Phrase[] arguments =
        [
            .. value.Operands.Select(Print),
            .. constants.Select(constant => CText.Integer(constant)),
        ];
        return $"{function}(" + arguments.Aggregate((list, next) => list + ", " + next) + ")";
    }
}
