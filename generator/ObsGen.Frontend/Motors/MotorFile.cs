using ObsGen.Files;
using ObsGen.Frontend.Import;

namespace ObsGen.Frontend.Motors;

/// <summary>A motor file that has been read, with the doubts that it raised.</summary>
/// <param name="ObserverTables">The line of each <c>[observer.NAME]</c>.</param>
public sealed record MotorFile(
    Motor Motor,
    SourceLocation Location,
    IReadOnlyList<Diagnostic> Warnings,
    IReadOnlyDictionary<string, SourceLocation> ObserverTables
)
{
    public const int Format = 1;
    public const string ExampleName = "horvath";

    /// <summary>The names of the motors inside the tool.</summary>
    public static IEnumerable<string> ShippedNames => Resources.NamesIn("motors");

    public static MotorFile Shipped(string name) => Parse(Resources.Read($"motors/{name}.toml"), $"{name}.toml");

    public static MotorFile Load(string path) => Load(UserPath.Of(path));

    public static MotorFile Load(UserPath path)
    {
        List<Diagnostic> warnings = [];
        try
        {
            return new MotorReader(path, warnings).Read(TomlFile.Read(path, warnings));
        }
        catch (DiagnosticException) when (MotorImport.AsMotorFile(path) is { } foreign)
        {
            throw foreign;
        }
    }

    public static MotorFile Parse(string text, string fileName = "motor.toml") =>
        new MotorReader(UserPath.Of(fileName), []).Read(TomlFile.Parse(text, fileName));
}
