using System.Buffers.Binary;
using static ObsGen.Firmware.Bench.Bounds.CoreState;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>The effect of a 16-bit Thumb instruction whose condition holds, as the Armv7-M manual encodes it.</summary>
/// <param name="setsFlags">Most of them do, except in an IT block.</param>
internal readonly struct NarrowInstruction(CoreState state, ProgramImage image, int bits, bool setsFlags)
{
    private const int NoOperation = 0xBF00;

    // STR, STRH, STRB, LDRSB, LDR, LDRH, LDRB, LDRSH
    private static readonly Access[] AccessesByRegister =
    [
        new(false, 4),
        new(false, 2),
        new(false, 1),
        new(true, 1, IsSigned: true),
        new(true, 4),
        new(true, 2),
        new(true, 1),
        new(true, 2, IsSigned: true),
    ];

    private int Low => bits.Field(0, 3);

    private Word Middle => state[bits.Field(3, 3)];

    private int High => bits.Field(8, 3);

    private int Byte => bits.Field(0, 8);

    private bool IsLoad => bits.Has(11);

    /// <summary>False for an instruction that is not known here.</summary>
    public bool TryRun()
    {
        switch (bits)
        {
            case < 0x1800: // LSL, LSR, ASR
                state[Low] = state.Move(
                    state.ShiftedByField(Middle, (Shift)bits.Field(11, 2), bits.Field(6, 5)),
                    setsFlags
                );
                break;
            case < 0x2000:
                AddOrSubtract();
                break;
            case < 0x4000:
                WithByte();
                break;
            case < 0x4400:
                WithTwoRegisters();
                break;
            case < 0x4800:
                WithAnyRegisters();
                break;
            case < 0xA000:
                Transfer();
                break;
            case < 0xB000: // ADR, ADD to the stack pointer's value
                state[High] = (bits.Has(11) ? state[Sp] : state.AlignedPc) + Word.Of(4 * Byte);
                break;
            case < 0xC000:
                return TryMiscellaneous();
            case < 0xD000: // STM, LDM
                state.TransferList(image, Byte, High, (IsLoad, IsBelow: false, WritesBack: true));
                break;
            case < 0xDE00: // B with a condition
                state.Branch(2 * Byte.Signed(8));
                break;
            case < 0xE000: // UDF, SVC
                return false;
            default: // B
                state.Branch(2 * bits.Signed(11));
                break;
        }

        return true;
    }

    private void AddOrSubtract()
    {
        var (third, subtracts, isConstant) = (bits.Field(6, 3), bits.Has(9), bits.Has(10));
        var operand = isConstant ? Word.Of(third) : state[third];
        state[Low] =
            !subtracts && !isConstant && third == bits.Field(3, 3)
                ? state.Doubled(Middle, carry: false, setsFlags)
                : state.Calculate(subtracts ? Operation.Subtract : Operation.Add, Middle, operand, setsFlags);
    }

    private void WithByte()
    {
        var (kind, constant) = (bits.Field(11, 2), Word.Of(Byte));
        if (kind == 1)
        {
            state.Compare(High, constant);
            return;
        }

        state[High] = kind switch
        {
            0 => state.Calculate(Operation.Or, 0, constant, setsFlags), // MOV
            2 => state.Calculate(Operation.Add, state[High], constant, setsFlags),
            _ => state.Calculate(Operation.Subtract, state[High], constant, setsFlags),
        };
    }

    private void WithTwoRegisters()
    {
        var (kind, a, b) = (bits.Field(6, 4), state[Low], Middle);
        if (kind == 10)
        {
            state.Compare(Low, b);
            return;
        }

        if (kind is 8 or 11) // TST, CMN
        {
            state.Calculate(kind == 8 ? Operation.And : Operation.Add, a, b, setsFlags: true);
            return;
        }

        state[Low] = kind switch
        {
            0 => state.Calculate(Operation.And, a, b, setsFlags),
            1 => state.Calculate(Operation.ExclusiveOr, a, b, setsFlags),
            2 or 3 or 4 => state.Move(state.Shifted(a, (Shift)(kind - 2), b), setsFlags),
            5 when Low == bits.Field(3, 3) => state.Doubled(a, state.Flags.Carry, setsFlags),
            5 => state.Calculate(Operation.AddWithCarry, a, b, setsFlags),
            6 => state.Calculate(Operation.SubtractWithCarry, a, b, setsFlags),
            7 => state.Move(state.Shifted(a, Shift.Rotate, b), setsFlags),
            9 => state.Calculate(Operation.ReverseSubtract, b, 0, setsFlags),
            12 => state.Calculate(Operation.Or, a, b, setsFlags),
            13 => state.Calculate(Operation.Or, 0, a * b, setsFlags), // MUL
            14 => state.Calculate(Operation.AndNot, a, b, setsFlags),
            _ => state.Calculate(Operation.OrNot, 0, b, setsFlags), // MVN
        };
    }

    private void WithAnyRegisters()
    {
        var (first, second) = (8 * bits.Field(7, 1) + Low, state[bits.Field(3, 4)]);
        switch (bits.Field(8, 2))
        {
            case 0:
                state[first] += second;
                break;
            case 1:
                state.Compare(first, second);
                break;
            case 2:
                state[first] = second;
                break;
            default: // BX, BLX
                state.Jump = second;
                break;
        }
    }

    private void Transfer()
    {
        var offset = bits.Field(6, 5);
        var (register, address, access) = bits switch
        {
            < 0x5000 => (High, state.AlignedPc + Word.Of(4 * Byte), new Access(IsLoad: true, 4)),
            < 0x6000 => (Low, Middle + state[bits.Field(6, 3)], AccessesByRegister[bits.Field(9, 3)]),
            < 0x7000 => (Low, Middle + Word.Of(4 * offset), new Access(IsLoad, 4)),
            < 0x8000 => (Low, Middle + Word.Of(offset), new Access(IsLoad, 1)),
            < 0x9000 => (Low, Middle + Word.Of(2 * offset), new Access(IsLoad, 2)),
            _ => (High, state[Sp] + Word.Of(4 * Byte), new Access(IsLoad, 4)),
        };
        state.Transfer(image, register, address, access);
    }

    private bool TryMiscellaneous()
    {
        switch (bits.Field(8, 4))
        {
            case 0: // ADD, SUB of the stack pointer
                state[Sp] += Word.Of((bits.Has(7) ? -4 : 4) * bits.Field(0, 7));
                return true;
            case 1 or 3 or 9 or 11: // CBZ, CBNZ
                state.Branch(64 * bits.Field(9, 1) + 2 * bits.Field(3, 5));
                return true;
            case 2: // SXTH, SXTB, UXTH, UXTB
                state[Low] = Middle.Extended(bits.Has(6) ? 8 : 16, isSigned: !bits.Has(7));
                return true;
            case 4 or 5 or 12 or 13: // PUSH, POP
                var list = Byte | (bits.Field(8, 1) << (IsLoad ? Pc : Lr));
                state.TransferList(image, list, Sp, (IsLoad, IsBelow: !IsLoad, WritesBack: true));
                return true;
            case 10: // REV, REV16, REVSH
                state[Low] = bits.Field(6, 2) == 0 ? Middle.Moved(BinaryPrimitives.ReverseEndianness) : Word.Unknown;
                return true;
            default:
                return bits == NoOperation;
        }
    }
}
