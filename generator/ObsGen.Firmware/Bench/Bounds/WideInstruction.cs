using System.Numerics;
using static ObsGen.Firmware.Bench.Bounds.CoreState;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>
/// The effect of a 32-bit Thumb instruction whose condition holds, as the Armv7-M manual encodes it. One that no loop
/// counts with, such as a saturation, only makes its result unknown.
/// </summary>
internal readonly struct WideInstruction(CoreState state, ProgramImage image, int first, int second)
{
    private const int PackHalves = 6;

    private int Base => first.Field(0, 4);

    private int Result => second.Field(8, 4);

    private int Transferred => second.Field(12, 4);

    private Word Operand => state[second.Field(0, 4)];

    private Word BaseAddress => Base == Pc ? state.AlignedPc : state[Base];

    private bool IsLoad => first.Has(4);

    private bool WritesBack => first.Has(5);

    private int ShiftField => 4 * second.Field(12, 3) + second.Field(6, 2);

    private int TwelveBits => (first.Field(10, 1) << 11) | (second.Field(12, 3) << 8) | second.Field(0, 8);

    /// <summary>False for an instruction that is not known here.</summary>
    public bool TryRun()
    {
        switch (first)
        {
            case < 0xEA00 when !first.Has(6) && first.Has(7) != first.Has(8): // LDM, STM, PUSH, POP
                state.TransferList(image, second, Base, (IsLoad, IsBelow: first.Has(8), WritesBack));
                return true;
            case < 0xEA00 when first.Has(6) && (first.Has(8) || WritesBack):
                TransferTwo();
                return true;
            case >= 0xE8D0 and < 0xE8E0 when (second & 0xFFE0) == 0xF000:
                BranchByTable();
                return true;
            case >= 0xEA00 and < 0xEC00:
                return TryCalculate(state.ShiftedByField(Operand, (Shift)second.Field(4, 2), ShiftField));
            case >= 0xEC00 and < 0xEF00 when second.Field(9, 3) == 5:
                FloatingPoint();
                return true;
            case >= 0xF000 and < 0xF800 when second.Has(15):
                return TryControl();
            case >= 0xF000 and < 0xF800 when first.Has(9):
                state[Result] = WithPlainConstant();
                return true;
            case >= 0xF000 and < 0xF800:
                return TryCalculate(ModifiedConstant());
            case >= 0xF800 and < 0xFA00:
                return TryTransfer();
            case >= 0xFA00 and < 0xFB80:
                state[Result] = WithRegisters();
                return true;
            case >= 0xFB80 and < 0xFC00: // Long products, and divisions, which have one result
                state[Result] = Word.Unknown;
                state[Transferred == Pc ? Result : Transferred] = Word.Unknown;
                return true;
            default:
                return false;
        }
    }

    private bool TryCalculate((Word Value, bool? Carry) operand)
    {
        var (operation, setsFlags) = ((Operation)first.Field(5, 4), first.Has(4));
        if ((int)operation == PackHalves)
        {
            state[Result] = Word.Unknown;
        }
        else if (!Enum.IsDefined(operation))
        {
            return false;
        }
        else if (Result != Pc)
        {
            // MOV and MVN name the program counter as their first operand.
            state[Result] = state.Calculate(operation, Base == Pc ? 0 : state[Base], operand, setsFlags);
        }
        else if (operation == Operation.Subtract)
        {
            state.Compare(Base, operand.Value);
        }
        else
        {
            state.Calculate(operation, state[Base], operand, setsFlags); // TST, TEQ, CMN
        }

        return true;
    }

    private (Word Value, bool? Carry) ModifiedConstant()
    {
        if (TwelveBits < 0x400)
        {
            ReadOnlySpan<uint> patterns = [1, 0x0001_0001, 0x0100_0100, 0x0101_0101];
            return (patterns[TwelveBits >> 8] * (uint)(TwelveBits & 0xFF), state.Flags.Carry);
        }

        var rotated = BitOperations.RotateRight((uint)(0x80 | (TwelveBits & 0x7F)), TwelveBits >> 7);
        return (rotated, rotated >> 31 != 0);
    }

    private Word WithPlainConstant()
    {
        var sixteenBits = (uint)((Base << 12) | TwelveBits);
        var lowest = ShiftField;
        return first.Field(4, 5) switch
        {
            0x00 => BaseAddress + Word.Of(TwelveBits), // ADDW
            0x0A => BaseAddress + Word.Of(-TwelveBits), // SUBW
            0x04 => sixteenBits, // MOVW
            0x0C => (state[Result] & 0xFFFF) | (sixteenBits << 16), // MOVT
            0x14 or 0x1C => state[Base] // SBFX, UBFX
                .Moved(bits => bits >> lowest)
                .Extended(second.Field(0, 5) + 1, isSigned: !first.Has(7)),
            _ => Word.Unknown,
        };
    }

    private Word WithRegisters() =>
        (first, second & 0xF0) switch
        {
            (< 0xFA80, 0) => state.Move(state.Shifted(state[Base], (Shift)first.Field(5, 2), Operand), first.Has(4)),
            (0xFA0F or 0xFA1F or 0xFA4F or 0xFA5F, 0x80) => Operand.Extended(first.Has(6) ? 8 : 16, !first.Has(4)),
            (>= 0xFB00 and < 0xFB10, 0) => state[Base] * Operand + (Transferred == Pc ? 0 : state[Transferred]),
            _ => Word.Unknown,
        };

    private bool TryControl()
    {
        var (sign, upper, lower) = (first.Field(10, 1), second.Field(13, 1), second.Field(11, 1));
        if (second.Has(12)) // B, BL
        {
            var top = (sign << 2) | ((upper ^ sign ^ 1) << 1) | (lower ^ sign ^ 1);
            state.Branch(2 * ((top << 21) | (first.Field(0, 10) << 11) | second.Field(0, 11)).Signed(24));
            return true;
        }

        if (second.Has(14))
        {
            return false;
        }

        if (first.Field(6, 4) < Flags.Always) // B with a condition
        {
            var top = (sign << 2) | (lower << 1) | upper;
            state.Branch(2 * ((top << 17) | (first.Field(0, 6) << 11) | second.Field(0, 11)).Signed(20));
            return true;
        }

        switch (first)
        {
            case >= 0xF380 and < 0xF390 when second.Field(0, 8) == 0: // MSR to the flags
                state.Flags = default;
                return true;
            case 0xF3EF: // MRS
                state[Result] = Word.Unknown;
                return true;
            default: // NOP
                return (first, second) == (0xF3AF, 0x8000);
        }
    }

    private void BranchByTable()
    {
        var bytes = second.Has(4) ? 2 : 1;
        var entry = state.Load(image, state[Base] + Operand.Moved(index => index << (bytes - 1)), bytes);
        state.Jump = state[Pc] + entry.Moved(halfwords => halfwords << 1);
    }

    private bool TryTransfer()
    {
        var access = new Access(IsLoad, Bytes: 1 << first.Field(5, 2), IsSigned: first.Has(8));
        if (access.Bytes > 4 || (Transferred == Pc && access.Bytes < 4))
        {
            return false;
        }

        if (Base == Pc || first.Has(7))
        {
            var offset = (first.Has(7) ? 1 : -1) * second.Field(0, 12);
            state.Transfer(image, Transferred, BaseAddress + Word.Of(offset), access);
        }
        else if (second.Has(11))
        {
            var offset = (second.Has(9) ? 1 : -1) * second.Field(0, 8);
            state.Transfer(image, Transferred, Indexed(offset, isBefore: second.Has(10), second.Has(8)), access);
        }
        else
        {
            var places = second.Field(4, 2);
            state.Transfer(image, Transferred, BaseAddress + Operand.Moved(index => index << places), access);
        }

        return true;
    }

    /// <summary>LDRD and STRD.</summary>
    private void TransferTwo()
    {
        var address = Indexed((first.Has(7) ? 4 : -4) * second.Field(0, 8), isBefore: first.Has(8), WritesBack);
        state.Transfer(image, Transferred, address, new(IsLoad, 4));
        state.Transfer(image, Result, address + 4, new(IsLoad, 4));
    }

    /// <summary>The address of a transfer whose offset is added before or after it.</summary>
    private Word Indexed(int offset, bool isBefore, bool writesBack)
    {
        var (start, moved) = (BaseAddress, BaseAddress + Word.Of(offset));
        if (writesBack)
        {
            state[Base] = moved;
        }

        return isBefore ? moved : start;
    }

    /// <summary>The FPU's registers are not followed, so whatever comes from them is unknown.</summary>
    private void FloatingPoint()
    {
        var movesTwo = (first & 0xFFE0) == 0xEC40;
        if (first < 0xEE00 && !movesTwo)
        {
            TransferFloats();
        }
        else if (IsLoad && movesTwo)
        {
            (state[Transferred], state[Base]) = (Word.Unknown, Word.Unknown);
        }
        else if (IsLoad && second.Has(4) && Transferred == Pc) // VMRS to the flags
        {
            state.Flags = default;
        }
        else if (IsLoad && second.Has(4))
        {
            state[Transferred] = Word.Unknown;
        }
    }

    /// <summary>VLDR, VSTR, VLDM, VSTM, VPUSH and VPOP.</summary>
    private void TransferFloats()
    {
        var address = Indexed((first.Has(7) ? 4 : -4) * second.Field(0, 8), isBefore: first.Has(8), WritesBack);
        var isOneRegister = first.Has(8) && !WritesBack;
        var words = isOneRegister ? 1 + second.Field(8, 1) : second.Field(0, 8);
        for (var word = 0; word < words && !IsLoad; word++)
        {
            state.Store(address + Word.Of(4 * word), 4, Word.Unknown);
        }
    }
}
