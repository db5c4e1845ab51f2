namespace ObsGen.Tests.Support;

/// <summary>
/// How much the tests try. A plain run touches every feature, and OBSGEN_FULL=1 adds the cross products.
/// </summary>
internal static class Depth
{
    public static bool IsFull { get; } = Environment.GetEnvironmentVariable("OBSGEN_FULL") == "1";

    public static T Of<T>(T quick, T full) => IsFull ? full : quick;

    public static void SkipUnlessFull() => Skip.IfNot(IsFull, "Only a run with OBSGEN_FULL=1 takes it.");
}
