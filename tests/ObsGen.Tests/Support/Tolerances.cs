namespace ObsGen.Tests.Support;

internal static class Tolerances
{
    /// <summary>The <c>[code]</c> table that the manual's figures are for.</summary>
    public static CodeOptions On(string? core, double degrees = 0.05) => new(double.DegreesToRadians(degrees), core);
}
