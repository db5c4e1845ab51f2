using System.Runtime.CompilerServices;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;
using static ObsGen.Compiler.Reference.Bytecode;

namespace ObsGen.Compiler.Reference;

/// <summary>
/// Runs bytecode in exact 64-bit arithmetic, and holds every result against the bounds that the compiler proved for it.
/// </summary>
internal sealed class Interpreter(Bytecode code)
{
    public Bytecode Code => code;

    public int[] Registers { get; } = [.. code.InitialRegisters];

    /// <summary>The inputs that the latest run clipped, and the values whose formats it saturated.</summary>
    public HashSet<string> Saturated { get; } = [];

    /// <summary>The bits that the spec's own limits and flags set in the latest run.</summary>
    public Status Status { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        var (registers, instructions) = (Registers, code.Instructions);
        Saturated.Clear();
        Status = Status.None;
        for (var next = 0; next < instructions.Length; )
        {
            ref readonly var step = ref instructions[next++];
            var a = registers[step.A];
            switch (step.Control)
            {
                case Control.Compute or Control.Wrap:
                    var result = Common(step, a, registers[step.B]);
                    if ((result < step.Min || result > step.Max) && step.Control != Control.Wrap)
                    {
                        throw BrokenProof(step, result);
                    }

                    registers[step.Result] = unchecked((int)result);
                    break;
                case Control.Copy:
                    registers[step.Result] = a;
                    break;
                case Control.JumpIfZero:
                    next = a == 0 ? step.N : next;
                    break;
                case Control.SetStatus:
                    Status |= a == 0 ? Status.None : (Status)step.N;
                    break;
                case Control.SinCos:
                    (registers[step.Result], registers[step.B]) = Primitives.SinCos(a);
                    break;
                case Control.ShortSinCos:
                    (registers[step.Result], registers[step.B]) = ShortPrimitives.SinCos(a);
                    break;
            }
        }
    }

    private static OverflowException BrokenProof(in Instruction step, long result) =>
        new($"{step.Op} gave {result}, outside its proved range of {step.Min} to {step.Max}.");

    // A plain count of the inner breakpoints that are passed, where the C bisects.
    private static int Piece(int[] breakpoints, long value)
    {
        var piece = 0;
        while (piece < breakpoints.Length - 2 && value >= breakpoints[piece + 1])
        {
            piece++;
        }

        return piece;
    }

    private long Saturate(in Instruction step, long value, int bits)
    {
        var limit = 1L << (bits - 1);
        if (value >= -limit && value < limit)
        {
            return value;
        }

        Saturated.Add(step.Subject!);
        return value < 0 ? -limit : limit - 1;
    }

    /// <summary>Nine instructions in ten are one of these, so they stand apart to be inlined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Common(in Instruction step, long a, long b) =>
        step.Op switch
        {
            IntOp.Multiply => (a * b) >> step.N,
            IntOp.ShortProduct => a * b,
            IntOp.Add => a + b,
            IntOp.Subtract => a - b,
            IntOp.ShiftLeft => a << step.N,
            IntOp.ShiftRight => a >> step.N,
            IntOp.Saturate => Saturate(step, a, step.N),
            _ => Uncommon(step, a, b),
        };

    /// <summary>The upper word saturates, and the bits from the lower word stay as they are.</summary>
    private long SaturatedProduct(in Instruction step, long product)
    {
        var lowerBits = 32 - step.N;
        var upper = Saturate(step, product >> 32, step.Bits - lowerBits);
        return (upper << lowerBits) + (unchecked((uint)product) >> step.N);
    }

    private long Uncommon(in Instruction step, long a, long b)
    {
        if (step.Op == IntOp.SaturateBelow && a < b)
        {
            Saturated.Add(step.Subject!);
        }

        if (step.Op == IntOp.Limit && (a < b || a > Registers[step.C]))
        {
            Status |= Status.Limit;
        }

        return step.Op switch
        {
            IntOp.MultiplySaturate => SaturatedProduct(step, a * b),
            IntOp.LowBits => a - (a >> step.N << step.N),
            IntOp.Negate => -a,
            IntOp.Limit => Math.Clamp(a, b, Registers[step.C]),
            IntOp.Abs => Math.Abs(a),
            IntOp.Min or IntOp.And => Math.Min(a, b),
            IntOp.Max or IntOp.Or or IntOp.SaturateBelow => Math.Max(a, b),
            IntOp.Less => a < b ? 1 : 0,
            IntOp.Not => 1 - a,
            IntOp.Reciprocal => Primitives.Reciprocal((int)a, step.N),
            IntOp.InverseSqrt => Primitives.InverseSqrt((int)a, step.N),
            IntOp.Sqrt => Primitives.Sqrt((int)a),
            IntOp.Halvings => ExponentPrimitives.Halvings((int)a),
            IntOp.Log2 => ExponentPrimitives.Log2((int)a),
            IntOp.SpareBits => a == 0 ? IntExpr.SpareBitsOfZero : long.LeadingZeroCount(Math.Max(a, ~a)) - 33,
            IntOp.ShiftUp => unchecked((int)(a << (int)Math.Clamp(b, 0, 32))),
            IntOp.ShiftDown => a >> (int)Math.Clamp(b, 0, 32),
            IntOp.Divide => (long)Math.Floor((double)a / b),
            IntOp.Search => Piece(code.Tables[step.C].Counts, a),
            IntOp.Entry when code.Tables[step.C] is var (counts, stride) => counts[
                step.N + (stride == 0 ? a : a * stride + b)
            ],
            IntOp.Atan2 => Primitives.Atan2((int)a, (int)b),
            IntOp.HalfByHalf => checked((short)a * (short)b),
            IntOp.WordByHalf => (a * checked((short)b)) >> 16,
            IntOp.RoughUpperWord => ShortPrimitives.RoughUpperWord(a, b),
            IntOp.ShortReciprocal => ShortPrimitives.Reciprocal((int)a, step.N),
            IntOp.ShortInverseSqrt => ShortPrimitives.InverseSqrt((int)a, step.N),
            IntOp.ShortSqrt => ShortPrimitives.Sqrt((int)a),
            IntOp.ShortAtan2 => ShortPrimitives.Atan2((int)a, (int)b, divides: false),
            IntOp.DividingAtan2 => ShortPrimitives.Atan2((int)a, (int)b, divides: true),
            _ => throw new InvalidOperationException($"{step.Op} is no instruction."),
        };
    }
}
