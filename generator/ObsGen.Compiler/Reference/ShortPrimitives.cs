using System.Numerics;
using static ObsGen.Compiler.Reference.Primitives;

namespace ObsGen.Compiler.Reference;

/// <summary>The short forms that the C must match. The tables come from their formulas.</summary>
internal static class ShortPrimitives
{
    // A step along the tangent leaves the circle, and must stay within 1 in Q15.
    private const int SineAmplitude = 32765;

    private static readonly int[] Sines = Table(320, k => SineAmplitude * PortableMath.Sin(Math.Tau * k / 256));
    private static readonly int[] Inverses = Table(129, k => Math.Min(32768 * 256.0 / (k + 128), 65535));
    private static readonly int[] InverseRoots = Table(193, k => Math.Min(32768 / Math.Sqrt((k + 64) / 256.0), 65535));
    private static readonly int[] Roots = Table(193, k => Math.Min(65536 * Math.Sqrt((k + 64) / 256.0), 65535));
    private static readonly int[] Arctangents = Table(66, k => Math.ScaleB(PortableMath.Atan2(k, 64), 18) / Math.Tau);

    /// <summary>a * b / 2^32, less the product of the lower halves and the fractions of the other two.</summary>
    public static long RoughUpperWord(long a, long b)
    {
        var (upperA, upperB) = (a >> 16, b >> 16);
        var (lowerA, lowerB) = (a - upperA * 65536, b - upperB * 65536);
        return upperA * upperB + ((upperA * lowerB) >> 16) + ((upperB * lowerA) >> 16);
    }

    /// <summary>Both in Q30: along the tangent from the nearest of 256 angles.</summary>
    public static (int Sin, int Cos) SinCos(int angle)
    {
        var nearest = (int)(unchecked((uint)angle + (1u << 23)) >> 24);
        var (sin, cos) = (Sines[nearest], Sines[nearest + 64]);
        var rest = unchecked(angle - (nearest << 24));
        var offset = checked((rest >> 8) * 25736) >> 17;
        return checked((sin * 32768 + ((cos * offset) >> 4), cos * 32768 - ((sin * offset) >> 4)));
    }

    public static int Reciprocal(int x, int shift)
    {
        var zeros = BitOperations.LeadingZeroCount((uint)x);
        return ShiftDown(Along(Inverses, 128, (uint)x << zeros), 61 - shift - zeros);
    }

    public static int InverseSqrt(int x, int shift)
    {
        var zeros = BitOperations.LeadingZeroCount((uint)x) & ~1;
        return ShiftDown(Along(InverseRoots, 64, (uint)x << zeros), 45 - shift - zeros / 2);
    }

    public static int Sqrt(int x)
    {
        var zeros = BitOperations.LeadingZeroCount((uint)x) & ~1;
        return x > 0 ? ShiftDown(Along(Roots, 64, (uint)x << zeros), zeros / 2) : 0;
    }

    /// <param name="divides">Whether the tangent is a quotient, or else a product with a reciprocal.</param>
    public static int Atan2(int y, int x, bool divides)
    {
        var (rise, run) = ((uint)Math.Abs((long)y), (uint)Math.Abs((long)x));
        var (large, small) = (Math.Max(rise, run), Math.Min(rise, run));
        if (large == 0)
        {
            return 0;
        }

        var zeros = BitOperations.LeadingZeroCount(large);
        (large, small) = (large << zeros, small << zeros);
        var tangent = divides
            ? small / (large >> 16) * 1024L
            : (small >> 16) * (Along(Inverses, 128, large) >> 14) >> 5;
        long angle = Between(Arctangents, (int)(tangent >> 20), (int)(tangent % (1 << 20) >> 6));
        angle = rise > run ? (1L << 30) - angle : angle;
        angle = x < 0 ? (1L << 31) - angle : angle;
        return unchecked((int)(y < 0 ? -angle : angle));
    }

    /// <summary>A table of mantissas in steps of 1/256, which starts at the given one.</summary>
    private static int Along(int[] table, int first, uint mantissa) =>
        Between(table, (int)(mantissa >> 24) - first, (int)(mantissa % (1 << 24) >> 10));

    /// <summary>On the line from an entry to the next, with 14 more bits.</summary>
    private static int Between(int[] table, int entry, int fraction) =>
        checked(table[entry] * (16384 - fraction) + table[entry + 1] * fraction);
}
