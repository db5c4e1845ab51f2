namespace ObsGen.Modeling;

/// <summary>The motor file's <c>[code]</c> table.</summary>
/// <param name="Tolerance">How far an angle of the C may stray from the mathematics, in rad.</param>
/// <param name="Core">One of <see cref="Cores"/>: whose costs choose between the forms of an operation.</param>
internal sealed record CodeOptions(double? Tolerance = null, string? Core = null)
{
    public const string CortexM0Plus = "cortex-m0plus";
    public const string CortexM3 = "cortex-m3";
    public const string CortexM4 = "cortex-m4";
    public const string C28x = "c28x";

    public static IReadOnlyList<string> Cores { get; } = [CortexM0Plus, CortexM3, CortexM4, C28x];

    /// <summary>The tolerance as a share of an angle's limit, half a turn. Other outputs get the same.</summary>
    public double? Share => Tolerance / Math.PI;
}
