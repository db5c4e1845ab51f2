namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>The condition flags. Null is either value.</summary>
internal readonly record struct Flags(bool? Negative, bool? Zero, bool? Carry, bool? Overflow)
{
    public const int CarryClear = 3;
    public const int LowerOrSame = 9;
    public const int Always = 14;

    /// <param name="condition">As instructions encode it. An odd one is the opposite of the one before.</param>
    public bool? Meet(int condition) =>
        (condition >> 1) switch
        {
            0 => Zero,
            1 => Carry,
            2 => Negative,
            3 => Overflow,
            4 => Carry & !Zero,
            5 => !(Negative ^ Overflow),
            6 => !Zero & !(Negative ^ Overflow),
            _ => true,
        } ^ ((condition & 1) != 0);

    /// <summary>What holds of both.</summary>
    public Flags Or(Flags other) =>
        new(
            Common(Negative, other.Negative),
            Common(Zero, other.Zero),
            Common(Carry, other.Carry),
            Common(Overflow, other.Overflow)
        );

    private static bool? Common(bool? a, bool? b) => a == b ? a : null;
}
