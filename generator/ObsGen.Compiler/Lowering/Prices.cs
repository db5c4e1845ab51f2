namespace ObsGen.Compiler.Lowering;

/// <summary>What the forms of a product cost on a core: instructions on a Cortex-M, and cycles on a C28x.</summary>
internal sealed record Prices
{
    private const double Never = double.PositiveInfinity;

    /// <summary>The exact upper word.</summary>
    public double UpperWord { get; private init; } = 1;

    /// <summary>Bits of both words.</summary>
    public double BothWords { get; private init; } = 3;

    /// <summary>The upper word from three of the four products of halves.</summary>
    public double RoughUpperWord { get; private init; } = Never;

    /// <summary>A whole word times a half, from two.</summary>
    public double WordByHalf { get; private init; } = Never;

    /// <summary>One multiplication whose product fits a word.</summary>
    public double ShortProduct { get; private init; } = Never;

    /// <summary>What a sine, an arctangent, a reciprocal or a root saves by a short table.</summary>
    public double SavedByShortFunction { get; private init; } = 12;

    public double Shift { get; private init; } = 1;

    public double Saturation { get; private init; } = 1;

    public bool HasShortProducts => ShortProduct < BothWords;

    /// <summary>Whether a short product is cheap only if each operand fits 16 bits.</summary>
    public bool MultipliesHalves { get; private init; }

    /// <summary>Whether a division is one instruction.</summary>
    public bool Divides { get; private init; }

    /// <param name="core">With none, only the forms that are cheaper on every core are taken.</param>
    public static Prices Of(string? core) =>
        core switch
        {
            CodeOptions.CortexM0Plus => new()
            {
                UpperWord = 17,
                BothWords = 22,
                SavedByShortFunction = 80,
                RoughUpperWord = 12,
                WordByHalf = 7,
                ShortProduct = 1,
                Saturation = 4,
            },
            CodeOptions.C28x => new()
            {
                UpperWord = 8,
                BothWords = 8,
                SavedByShortFunction = 40,
                ShortProduct = 3,
                Shift = 2,
                Saturation = 10,
                MultipliesHalves = true,
            },
            CodeOptions.CortexM3 or CodeOptions.CortexM4 => new() { Divides = true },
            _ => new(),
        };
}
