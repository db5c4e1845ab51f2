using ObsGen.Compiler.Integer;

namespace ObsGen.Firmware.Bench;

/// <summary>
/// Cycles and code size on a C28x, estimated from operation counts and the instruction set's timings, in zero-wait RAM.
/// Nothing here was measured on TI's compiler or hardware.
/// </summary>
internal static class C28xEstimate
{
    // The C28x has one accumulator, so each figure includes fetching an operand from the stack frame.
    private const int Call = 40;
    private const int Simple = 2;
    private const int Comparison = 6;
    private const int Saturation = 10;

    // Three to load a wide constant, three for the two halves of the product, and two shifts.
    private const int Product = 8;

    // What OBSGEN_MULSAT adds to a product and a saturation when it needs bits of the lower word.
    private const int LowerWord = 6;

    // The helpers: their products, and the rest. Counting leading zeros in C takes about 40.
    private const int SinCos = 8 * Product + 42;
    private const int Atan2 = 7 * Product + 118;
    private const int Reciprocal = 4 * Product + 61;
    private const int SquareRoot = 7 * Product + 68;
    private const int Exponential = 6 * Product + 60;
    private const int Search = 80;
    private const int TableRead = 6;

    // To fetch an operand, one cycle to multiply, and to store. An upper half is fetched without a shift.
    private const int ShortProduct = 3;
    private const int ProductInParts = 14;
    private const int ShortSinCos = 3 * ShortProduct + 46;
    private const int ShortAtan2 = 3 * ShortProduct + 120;
    private const int ShortInverseOrRoot = ShortProduct + 68;

    public static int Cycles(OperationCounts counts) =>
        Call
        + Product * counts.Multiplies
        + LowerWord * counts.SaturatingProducts
        + Simple * (counts.Additions + counts.Shifts + counts.Stores)
        + Saturation * counts.Saturations
        + Comparison * counts.Comparisons
        + SinCos * counts.SinCos
        + Atan2 * counts.Atan2
        + Reciprocal * counts.Reciprocals
        + SquareRoot * counts.SquareRoots
        + Exponential * counts.Exponentials
        + Search * counts.Searches
        + TableRead * counts.TableReads
        - (counts.ShortForms is { } forms ? SavedBy(forms) : 0);

    /// <summary>
    /// 16-bit words of init, seed, tune and step. Straight code takes about three words in two cycles, and rare
    /// branches add to it.
    /// </summary>
    public static int Words(IntegerProgram program)
    {
        // Tune works out the constants of the step, which takes about as much code again.
        var tune = program.Parameters.Count > 0 ? Cycles(program.Operations) : 0;
        return 8 * (Cycles(program.Operations) + tune) / 5 + 10 * program.States.Count;
    }

    private static int SavedBy(ShortFormCounts forms) =>
        (Product - ShortProduct) * forms.Products
        + (Product - ProductInParts) * forms.ProductsInParts
        + Simple * forms.UpperHalves
        + (SinCos - ShortSinCos) * forms.SinCos
        + (Atan2 - ShortAtan2) * forms.Atan2
        + (Reciprocal - ShortInverseOrRoot) * forms.Reciprocals
        + (SquareRoot - ShortInverseOrRoot) * forms.SquareRoots;
}
