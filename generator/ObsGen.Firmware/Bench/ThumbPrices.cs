using System.Numerics;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>Prices the Thumb instructions of one call by their encodings, as the Armv7-M manual gives them.</summary>
internal sealed class ThumbPrices(CoreTimings core)
{
    public static bool IsWide(int firstHalfword) => firstHalfword >= 0xE800;

    /// <summary>An instruction's upper timing, whatever ran before it.</summary>
    public int MostOf(int first, int second) => Decode(first, second).Cycles.Most;

    /// <summary>What it takes on top of that if it jumps.</summary>
    public int MostOfJump(int first, int second) => Refill(Decode(first, second)).Most;

    /// <param name="code">The memory that the instructions lie in, as halfwords.</param>
    /// <param name="origin">The address of the first.</param>
    /// <param name="addresses">Every instruction that ran, in order. The last one returns.</param>
    public Cycles Of(ushort[] code, int origin, ReadOnlySpan<int> addresses)
    {
        Cycles total = 0;
        var afterLoad = false;
        for (var index = 0; index < addresses.Length; index++)
        {
            var at = (addresses[index] - origin) / 2;
            var isWide = IsWide(code[at]);
            var instruction = Decode(code[at], isWide ? code[at + 1] : 0);
            total += instruction.Kind == Kind.Load && afterLoad ? core.LoadAfterLoad : instruction.Cycles;

            var following = addresses[index] + (isWide ? 4 : 2);
            if (index + 1 == addresses.Length || addresses[index + 1] != following)
            {
                total += Refill(instruction);
            }

            afterLoad = instruction.Kind == Kind.Load;
        }

        return total;
    }

    private static Instruction Several(int registers) => new(1 + registers, Kind.Several);

    private static int Count(int registerList) => BitOperations.PopCount((uint)registerList);

    private Instruction Decode(int first, int second) => IsWide(first) ? Wide(first, second) : Narrow(first);

    private Cycles Refill(Instruction jump) => jump.Kind == Kind.Other ? core.Refill : core.RefillAfterLoad;

    private Instruction Transfer(bool isLoad) => isLoad ? new(core.Load, Kind.Load) : new(core.Store);

    private Instruction Narrow(int bits) =>
        bits switch
        {
            >= 0x4800 and < 0x5000 => Transfer(isLoad: true), // LDR from the literal pool
            >= 0x5000 and < 0x6000 => Transfer(isLoad: bits >= 0x5600), // with a register offset
            >= 0x6000 and < 0xA000 => Transfer(isLoad: (bits & 0x0800) != 0), // with a constant offset
            >= 0xC000 and < 0xD000 => Several(Count(bits & 0xFF)), // LDM, STM
            _ when (bits & 0xF600) == 0xB400 => Several(Count(bits & 0x1FF)), // PUSH, POP
            _ when (bits & 0xFF00) == 0xBF00 && (bits & 0xF) != 0 => new(core.IfThen),
            _ => new(1),
        };

    private Instruction Wide(int first, int second) =>
        first switch
        {
            _ when (first & 0xFE40) == 0xE800 => Several(Count(second)), // LDM, STM, PUSH, POP
            _ when (first & 0xFFF0) == 0xE8D0 => Several(1), // TBB, TBH
            _ when (first & 0xFE40) == 0xE840 => Several(2), // LDRD, STRD
            >= 0xEC00 and < 0xEE00 => FloatTransfer(first, second),
            >= 0xEE00 and < 0xEF00 => new(FloatOperation(first, second)),
            >= 0xF000 and < 0xF800 when (second & 0xD000) == 0xD000 => new(core.Call), // BL
            >= 0xF380 and < 0xF400 when (second & 0xD000) == 0x8000 => new(core.SpecialRegister), // MRS, MSR
            >= 0xF800 and < 0xFA00 => Transfer(isLoad: (first & 0x10) != 0),
            >= 0xFB00 and < 0xFB80 when second >> 12 != 0xF => new(core.MultiplyAdd), // MLA, MLS, SMMLA
            >= 0xFB80 and < 0xFC00 => new(LongOperation(first)),
            _ => new(1),
        };

    private Cycles LongOperation(int first) =>
        ((first >> 4) & 7) switch
        {
            0 or 2 => core.LongMultiply, // SMULL, UMULL
            1 or 3 => core.Divide,
            _ => core.LongMultiplyAdd,
        };

    private Instruction FloatTransfer(int first, int second) =>
        first switch
        {
            _ when (first & 0xFFE0) == 0xEC40 => new(2), // VMOV of two registers
            _ when (first & 0xFF20) == 0xED00 => Transfer(isLoad: (first & 0x10) != 0), // VLDR, VSTR
            _ => Several(second & 0xFF),
        };

    private Cycles FloatOperation(int first, int second)
    {
        var isMove = (second & 0x10) != 0;
        var isSquareRoot = (first & 0xF) == 1 && (second & 0xC0) == 0xC0;
        return ((first >> 4) & 0xB) switch
        {
            _ when isMove => 1,
            0x0 or 0x1 or 0x9 or 0xA => core.FloatMultiplyAdd, // VMLA, VFMA and their negations
            0x8 => core.FloatDivide,
            0xB when isSquareRoot => core.FloatDivide,
            _ => 1,
        };
    }

    private enum Kind
    {
        Other,
        Load,

        /// <summary>A transfer of several registers, which overlaps with no neighbour.</summary>
        Several,
    }

    private readonly record struct Instruction(Cycles Cycles, Kind Kind = Kind.Other);
}
