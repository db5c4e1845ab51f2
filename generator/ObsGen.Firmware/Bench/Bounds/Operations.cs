using System.Numerics;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>Numbered as the 32-bit encodings do.</summary>
internal enum Operation
{
    And = 0,
    AndNot = 1,
    Or = 2,
    OrNot = 3,
    ExclusiveOr = 4,
    Add = 8,
    AddWithCarry = 10,
    SubtractWithCarry = 11,
    Subtract = 13,
    ReverseSubtract = 14,
}

internal enum Shift
{
    Left,
    Right,
    RightSigned,
    Rotate,
}

/// <summary>What the 16-bit and the 32-bit instructions have in common, on values that are known in part.</summary>
internal static class Operations
{
    /// <summary>So many bits of an encoding, from the lowest.</summary>
    public static int Field(this int encoding, int lowest, int bits) => (encoding >> lowest) & ((1 << bits) - 1);

    public static bool Has(this int encoding, int bit) => encoding.Field(bit, 1) != 0;

    public static int Signed(this int value, int bits) => value << (32 - bits) >> (32 - bits);

    public static Word Calculate(this CoreState state, Operation operation, Word a, Word b, bool setsFlags) =>
        state.Calculate(operation, a, (b, state.Flags.Carry), setsFlags);

    /// <param name="b">With the carry that its shift has left, which a logical operation keeps.</param>
    public static Word Calculate(
        this CoreState state,
        Operation operation,
        Word a,
        (Word Value, bool? Carry) b,
        bool setsFlags
    )
    {
        var before = state.Flags;
        if (setsFlags)
        {
            var (result, carry, overflow) = Calculate(operation, a, b.Value, before, b.Carry);
            state.Flags = new(result.Bit(31), result.IsZero, carry, overflow);
        }

        return Word.Keeping(a, b.Value, (x, y) => Calculate(operation, x, y, before, b.Carry).Result);
    }

    public static Word Move(this CoreState state, (Word Value, bool? Carry) operand, bool setsFlags) =>
        state.Calculate(Operation.Or, 0, operand, setsFlags);

    public static void Compare(this CoreState state, int register, Word with)
    {
        state.Calculate(Operation.Subtract, state[register], with, setsFlags: true);
        state.NoteComparison(register, with);
    }

    /// <summary>
    /// A register plus itself, which is a shift and so loses no known bit. A library's division counts its rounds so.
    /// </summary>
    public static Word Doubled(this CoreState state, Word value, bool? carry, bool setsFlags)
    {
        var result = Word.Add(value.Moved(bits => bits << 1), 0, carry).Sum;
        if (setsFlags)
        {
            state.Flags = new(result.Bit(31), result.IsZero, value.Bit(31), value.Bit(31) ^ value.Bit(30));
        }

        return carry == false ? value.Moved(bits => bits << 1) : result;
    }

    /// <summary>By the lowest byte of a register.</summary>
    public static (Word Value, bool? Carry) Shifted(this CoreState state, Word value, Shift shift, Word count) =>
        (count & 0xFF) is { IsKnown: true } known ? state.Shifted(value, shift, (int)known.Ones) : (Word.Unknown, null);

    /// <summary>By the five bits of an encoding, in which zero means something else for a shift to the right.</summary>
    public static (Word Value, bool? Carry) ShiftedByField(this CoreState state, Word value, Shift shift, int field) =>
        (shift, field) switch
        {
            (Shift.Rotate, 0) => (Word.Unknown, value.Bit(0)), // RRX
            (Shift.Right or Shift.RightSigned, 0) => state.Shifted(value, shift, count: 32),
            _ => state.Shifted(value, shift, count: field),
        };

    public static void Branch(this CoreState state, int offset) => state.Jump = state[CoreState.Pc] + Word.Of(offset);

    /// <summary>Loads or stores one register.</summary>
    public static void Transfer(this CoreState state, ProgramImage image, int register, Word address, Access access)
    {
        if (access.IsLoad)
        {
            state[register] = state.Load(image, address, access.Bytes).Extended(8 * access.Bytes, access.IsSigned);
        }
        else
        {
            state.Store(address, access.Bytes, state[register]);
        }
    }

    /// <summary>Loads or stores a list of registers, above or below the address in another.</summary>
    public static void TransferList(
        this CoreState state,
        ProgramImage image,
        int list,
        int pointer,
        (bool IsLoad, bool IsBelow, bool WritesBack) mode
    )
    {
        var bytes = 4 * BitOperations.PopCount((uint)list);
        var moved = state[pointer] + Word.Of(mode.IsBelow ? -bytes : bytes);
        var address = mode.IsBelow ? moved : state[pointer];
        foreach (var register in Enumerable.Range(0, 16).Where(register => list.Has(register)))
        {
            state.Transfer(image, register, address, new(mode.IsLoad, 4));
            address += 4;
        }

        if (mode.WritesBack && !(mode.IsLoad && list.Has(pointer)))
        {
            state[pointer] = moved;
        }
    }

    private static (Word Value, bool? Carry) Shifted(this CoreState state, Word value, Shift shift, int count)
    {
        if (count == 0)
        {
            return (value, state.Flags.Carry);
        }

        Word By(int places) =>
            value.Moved(bits =>
                shift switch
                {
                    Shift.Left => places < 32 ? bits << places : 0,
                    Shift.Right => places < 32 ? bits >> places : 0,
                    Shift.RightSigned => (uint)((int)bits >> Math.Min(places, 31)),
                    _ => BitOperations.RotateRight(bits, places),
                }
            );

        return (By(count), By(count - 1).Bit(shift == Shift.Left ? 31 : 0));
    }

    private static (Word Result, bool? Carry, bool? Overflow) Calculate(
        Operation operation,
        Word a,
        Word b,
        Flags before,
        bool? shiftedOut
    ) =>
        operation switch
        {
            Operation.And => (a & b, shiftedOut, before.Overflow),
            Operation.AndNot => (a & ~b, shiftedOut, before.Overflow),
            Operation.Or => (a | b, shiftedOut, before.Overflow),
            Operation.OrNot => (a | ~b, shiftedOut, before.Overflow),
            Operation.ExclusiveOr => (a ^ b, shiftedOut, before.Overflow),
            Operation.Add => Sum(a, b, false),
            Operation.AddWithCarry => Sum(a, b, before.Carry),
            Operation.SubtractWithCarry => Sum(a, ~b, before.Carry),
            Operation.Subtract => Sum(a, ~b, true),
            Operation.ReverseSubtract => Sum(~a, b, true),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    private static (Word Result, bool? Carry, bool? Overflow) Sum(Word a, Word b, bool? carryIn)
    {
        var (sum, carry) = Word.Add(a, b, carryIn);
        return (sum, carry, (a.Bit(31) ^ sum.Bit(31)) & (b.Bit(31) ^ sum.Bit(31)));
    }
}

internal readonly record struct Access(bool IsLoad, int Bytes, bool IsSigned = false);
