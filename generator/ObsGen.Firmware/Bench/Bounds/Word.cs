using System.Numerics;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>What is known of 32 bits, whatever the step's inputs and state are.</summary>
/// <param name="Ones">The bits that are surely set.</param>
/// <param name="Open">The bits that may be either. The rest are surely clear.</param>
/// <param name="Choices">Every value that it can have, if they are few. A jump table needs them.</param>
internal readonly record struct Word(uint Ones, uint Open, uint[]? Choices = null)
{
    public const int MostChoices = 64;

    public static Word Unknown { get; } = new(0, uint.MaxValue);

    public bool IsKnown => Open == 0;

    public bool? IsZero => Ones != 0 ? false : (IsKnown ? true : null);

    public static implicit operator Word(uint value) => new(value, 0);

    public static Word operator ~(Word a) => new(~(a.Ones | a.Open), a.Open);

    public static Word operator &(Word a, Word b) => Between(a.Ones & b.Ones, (a.Ones | a.Open) & (b.Ones | b.Open));

    public static Word operator |(Word a, Word b) => ~(~a & ~b);

    public static Word operator ^(Word a, Word b) => (a & ~b) | (~a & b);

    public static Word operator +(Word a, Word b) => Keeping(a, b, (x, y) => Add(x, y, carry: false).Sum);

    public static Word operator *(Word a, Word b) => a.IsKnown && b.IsKnown ? a.Ones * b.Ones : Unknown;

    public static Word Of(int value) => (uint)value;

    public static Word OneOf(IEnumerable<uint> values)
    {
        uint[] choices = [.. values.Distinct()];
        var bits = Between(choices.Aggregate((a, b) => a & b), choices.Aggregate((a, b) => a | b));
        return bits.IsKnown ? bits : bits with { Choices = choices };
    }

    /// <summary>An operation that keeps the list of one operand's values, if the other operand is known.</summary>
    public static Word Keeping(Word a, Word b, Func<Word, Word, Word> operation)
    {
        var result = operation(a, b);
        if (a.IsKnown == b.IsKnown || (a.IsKnown ? b : a).Values() is not { } values)
        {
            return result;
        }

        Word[] results = [.. values.Select(value => a.IsKnown ? operation(a, value) : operation(value, b))];
        return results.All(each => each.IsKnown) ? OneOf(results.Select(each => each.Ones)) : result;
    }

    /// <summary>Carries grow with the operands. So one is known where the least and the largest sum agree.</summary>
    public static (Word Sum, bool? Carry) Add(Word a, Word b, bool? carry)
    {
        var least = (ulong)a.Ones + b.Ones + (carry == true ? 1u : 0u);
        var largest = least + a.Open + b.Open + (carry is null ? 1u : 0u);
        var open = (uint)(least ^ largest) | a.Open | b.Open;
        return (new((uint)least & ~open, open), least >> 32 == largest >> 32 ? least >> 32 != 0 : null);
    }

    public bool? Bit(int index) => ((Open >> index) & 1) != 0 ? null : ((Ones >> index) & 1) != 0;

    /// <param name="move">Makes each bit a copy of one of its argument's, or zero.</param>
    public Word Moved(Func<uint, uint> move) =>
        Choices is null ? new(move(Ones), move(Open)) : OneOf(Choices.Select(move));

    public Word Extended(int bits, bool isSigned) =>
        Moved(value =>
            isSigned ? (uint)((int)value << (32 - bits) >> (32 - bits)) : value << (32 - bits) >> (32 - bits)
        );

    /// <summary>What holds of both.</summary>
    public Word Or(Word other) =>
        this == other ? this : Between(Ones & other.Ones, Ones | Open | other.Ones | other.Open);

    /// <summary>Null if they are too many to list.</summary>
    public uint[]? Values()
    {
        if (Choices is not null || 1L << BitOperations.PopCount(Open) > MostChoices)
        {
            return Choices;
        }

        List<uint> values = [Ones];
        for (var subset = Open; subset != 0; subset = (subset - 1) & Open)
        {
            values.Add(Ones | subset);
        }

        return [.. values];
    }

    private static Word Between(uint surelySet, uint maybeSet) => new(surelySet, maybeSet & ~surelySet);
}
