using System.Text.Json;
using System.Text.Json.Nodes;
using ObsGen.Files;
using ObsGen.Frontend.Motors;

namespace ObsGen.Frontend.Import;

/// <summary>An output of <c>identify</c>, with the SI value of one count.</summary>
public sealed record ResultPort(Quantity Quantity, double Lsb);

/// <summary>The motor file that <c>identify</c> was generated for. Its limits give the raw words their scale.</summary>
/// <param name="outputsOf">Builds the spec for a motor, and gives its outputs in order.</param>
public sealed class DriveRatings(string text, string fileName, Func<Motor, IEnumerable<ResultPort>> outputsOf)
{
    private static readonly string[] MeasuredKeys =
    [
        "resistance",
        "inductance",
        "inductance_d",
        "inductance_q",
        "flux",
        "kv",
        "ke",
        "kt",
    ];

    private readonly TomlTable? motorTable = TomlFile.Parse(text, fileName)["motor"]?.Table();

    /// <summary>Where <c>generate</c> will have put the module's manifest.</summary>
    public UserPath? Manifest { get; init; }

    internal SourceLocation Location => new(fileName);

    internal bool HasMotorTable => motorTable is not null;

    // An earlier import, such as of a blocked run, may have left gaps. The ratings still stand.
    internal Motor Motor =>
        field ??= MotorFile
            .Parse(Entries.Any(IsGap) ? string.Join('\n', LinesWithoutOldValues()) : text, fileName)
            .Motor;

    internal IReadOnlyList<ResultPort> Outputs => field ??= [.. outputsOf(Motor)];

    private IEnumerable<TomlValue> Entries => motorTable?.Entries ?? [];

    /// <summary>Whether [motor] has a value for the key.</summary>
    internal bool Has(string key) => motorTable?[key] is { } entry && !IsGap(entry);

    /// <summary>The file's lines. Gaps, and values that <c>identify</c> measures, are turned into comments.</summary>
    internal List<string> LinesWithoutOldValues()
    {
        List<string> lines = [.. text.TrimEnd().Split('\n')];
        foreach (var old in Entries.Where(entry => MeasuredKeys.Contains(entry.Key) || IsGap(entry)))
        {
            lines[old.Location.Line - 1] = $"# {lines[old.Location.Line - 1]}";
        }

        return lines;
    }

    /// <summary>Refuses ratings that scale a port otherwise than the generated code does.</summary>
    internal void RequireAsGenerated()
    {
        foreach (var (name, lsb) in GeneratedScales())
        {
            var port = Outputs.FirstOrDefault(output => output.Quantity.Name == name);
            if (port is not null && Math.Abs(lsb / port.Lsb - 1) > 1e-6)
            {
                throw ImportErrors.Ratings(
                    $"{Manifest} was generated for other ratings, which give `{name}` another scale. Name the motor "
                        + "file of the firmware that ran with --motor. If it is this one, generate identify again.",
                    Location
                );
            }
        }
    }

    private static bool IsGap(TomlValue entry) => entry.Value is MotorFileWriter.Unknown;

    private List<(string Name, double Lsb)> GeneratedScales()
    {
        if (Manifest is null || !File.Exists(Manifest.Full))
        {
            return [];
        }

        try
        {
            var ports = JsonNode.Parse(TextFile.Read(Manifest, MotorImport.MaxBytes))?["outputs"]?.AsArray() ?? [];
            return [.. ports.Select(port => ((string?)port?["name"] ?? "", (double?)port?["lsb"] ?? double.NaN))];
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw ImportErrors.Damaged("this manifest is damaged. Generate identify again.", Manifest.Location);
        }
    }
}
