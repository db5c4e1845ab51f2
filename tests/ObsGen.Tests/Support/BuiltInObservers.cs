using ObsGen.Frontend.Specs;

namespace ObsGen.Tests.Support;

internal static class BuiltInObservers
{
    /// <summary>The names of those that do not drive the motor themselves.</summary>
    public static IReadOnlyList<string> Watching { get; } =
    [
        .. SpecCatalog
            .BuiltIn.Observers.Where(spec => !spec.Build(TestMotors.Interior).DrivesMotor)
            .Select(spec => spec.Name),
    ];

    /// <summary>The names of all of them in the full run, and else these.</summary>
    public static string[] AllOr(params string[] quick) =>
        Depth.Of(quick, [.. SpecCatalog.BuiltIn.Observers.Select(spec => spec.Name)]);
}
