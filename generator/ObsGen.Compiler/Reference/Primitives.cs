using System.Numerics;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Reference;

/// <summary>
/// The integer functions that the C must match. The tables come from their formulas, not from the templates.
/// </summary>
internal static class Primitives
{
    // A little under 1 in Q30, so that rounding never carries a result past 30 bits.
    private const int SineAmplitude = (1 << 30) - 16;

    private static readonly int[] Sines = Table(160, k => SineAmplitude * PortableMath.Sin(Math.Tau * k / 128));
    private static readonly int[] ReciprocalSeeds = Table(128, k => (1 << 29) * 256.0 / (k + 128.5));
    private static readonly int[] InverseRootSeeds = Table(96, k => (1 << 29) / Math.Sqrt((k + 32.5) / 128));

    // The Taylor series of atan, in Q32 turns, around each of 65 tangents from 0 to 1.
    private static readonly int[] Arctangents = Table(65, k => Math.ScaleB(PortableMath.Atan2(k, 64), 32) / Math.Tau);
    private static readonly int[] ArctangentSlopes = Table(65, k => Math.ScaleB(64.0 / (4096 + k * k), 32) / Math.Tau);
    private static readonly int[] ArctangentCurves = Table(65, k =>
        Math.ScaleB(-64.0 * k / ((4096 + k * k) * (4096 + k * k)), 32) / Math.Tau
    );

    /// <summary>Both in Q30, of an angle with 2^32 to the turn.</summary>
    public static (int Sin, int Cos) SinCos(int angle)
    {
        var nearest = (int)(unchecked((uint)angle + (1u << 24)) >> 25);
        var (sin, cos) = (Sines[nearest], Sines[nearest + 32]);
        var offset = High(angle << 7, 210828714);
        var versine = High(offset, offset) >> 1;
        var sine = checked(offset - High(offset, High(versine, 1431655765)));
        return checked((sin + High(cos, sine) - High(sin, versine), cos - High(sin, sine) - High(cos, versine)));
    }

    /// <summary>2^shift / x, for a positive x and a result of at most 2^30.</summary>
    public static int Reciprocal(int x, int shift)
    {
        var zeros = BitOperations.LeadingZeroCount((uint)x);
        return ShiftDown(InverseMantissa((uint)x << zeros), 61 - shift - zeros);
    }

    /// <summary>2^shift / sqrt(x), for a positive x and a result of at most 2^30.</summary>
    public static int InverseSqrt(int x, int shift)
    {
        var zeros = BitOperations.LeadingZeroCount((uint)x) & ~1;
        return ShiftDown(InverseRootMantissa((uint)x << zeros), 45 - shift - zeros / 2);
    }

    /// <summary>2^14 sqrt(x); zero below zero.</summary>
    public static int Sqrt(int x)
    {
        if (x <= 0)
        {
            return 0;
        }

        var zeros = BitOperations.LeadingZeroCount((uint)x) & ~1;
        var mantissa = (uint)x << zeros;
        return checked(High((int)(mantissa >> 2), InverseRootMantissa(mantissa)) * 8) >> (zeros / 2);
    }

    /// <summary>The angle of (x, y) with 2^32 to the turn; zero at the origin.</summary>
    public static int Atan2(int y, int x)
    {
        var (rise, run) = ((uint)Math.Abs((long)y), (uint)Math.Abs((long)x));
        var (large, small) = (Math.Max(rise, run), Math.Min(rise, run));
        if (large == 0)
        {
            return 0;
        }

        var zeros = BitOperations.LeadingZeroCount(large);
        var tangent = High((int)(small << zeros >> 2), InverseMantissa(large << zeros));
        var (nearest, offset) = ((tangent + (1 << 20)) >> 21, tangent << 11);
        long angle =
            Arctangents[nearest] + High(offset, ArctangentSlopes[nearest] + High(offset, ArctangentCurves[nearest]));
        angle = rise > run ? (1L << 30) - angle : angle;
        angle = x < 0 ? (1L << 31) - angle : angle;
        return unchecked((int)(y < 0 ? -angle : angle));
    }

    /// <summary>The upper word of a product that every target can form.</summary>
    public static int High(int a, int b) =>
        (long)a * b is >= -(1L << 61) and < 1L << 61 and var product
            ? (int)(product >> 32)
            : throw new OverflowException();

    /// <summary>
    /// 1/m in Q29 for m in [1/2, 1) in Q32, by two Newton steps. The shift by 5 drops the 1 from m*y.
    /// </summary>
    private static int InverseMantissa(uint mantissa)
    {
        var (m, y) = ((int)(mantissa >> 2), ReciprocalSeeds[(mantissa >> 24) - 128]);
        y -= High(y, High(m, y) << 5);
        return y - High(y, High(m, y) << 5);
    }

    /// <summary>1/sqrt(m) in Q29 for m in [1/4, 1) in Q32, by two Newton steps.</summary>
    private static int InverseRootMantissa(uint mantissa)
    {
        var (m, y) = ((int)(mantissa >> 2), InverseRootSeeds[(mantissa >> 25) - 32]);
        for (var step = 0; step < 2; step++)
        {
            y = checked(y - High(y, (High(High(m, y) * 8, y) - (1 << 27)) * 16));
        }

        return y;
    }

    public static int ShiftDown(int value, int count) =>
        count is >= 0 and < 32 ? value >> count : throw new OverflowException();

    public static int[] Table(int count, Func<int, double> entry) =>
        [.. Enumerable.Range(0, count).Select(k => (int)Math.Round(entry(k)))];
}
