using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>Another tool's motor data, or the results of <c>identify</c>, as the text of a motor file.</summary>
/// <param name="Format">What the file was, as in "a VESC motor configuration".</param>
/// <param name="Missing">The keys that are written as "?".</param>
public sealed partial record MotorImport(
    string Format,
    string Text,
    IReadOnlyList<string> Missing,
    IReadOnlyList<Diagnostic> Warnings
)
{
    public const int MaxBytes = 1024 * 1024;

    /// <summary>A header may hold dozens of motors. The limit keeps the list of their names short.</summary>
    internal const int MaxMotors = 256;

    private const string OfIdentify = "a result of `identify`";

    private static readonly ToolFormat[] Tools =
    [
        new("a VESC motor configuration", VescXml.Recognises, VescXml.Read),
        new("an ODrive configuration", ODriveJson.Recognises, ODriveJson.Read),
        new("a TI motor header (user_mtr1.h)", TiHeader.Recognises, TiHeader.Read),
        new("an ST motor header (pmsm_motor_parameters.h)", StHeader.Recognises, StHeader.Read),
    ];

    /// <summary>The motor file whose lines were kept, if there was one.</summary>
    public string? Ratings { get; private init; }

    /// <param name="pick">The motor's name, if the file holds several.</param>
    /// <param name="ratings">Finds the motor file that <c>identify</c> was generated for. Only its results ask.</param>
    public static MotorImport Read(UserPath path, string? pick, Func<DriveRatings?> ratings)
    {
        var source = new ImportSource(TextFile.Read(path, MaxBytes), path.Location, pick);
        if (IsMotorFile(source.Text))
        {
            throw ImportErrors.AlreadyAMotorFile(source.Location);
        }

        if (Array.Find(Tools, tool => tool.Recognises(source.Text)) is { } format)
        {
            return Written(format.Name, format.Read(source), source, null);
        }

        if (!IdentifyResults.MayBeIn(source.Text))
        {
            throw ImportErrors.UnknownFormat([OfIdentify, .. Tools.Select(tool => tool.Name)], source.Location);
        }

        var drive = ratings();
        return Written(OfIdentify, IdentifyResults.Read(source, drive), source, drive);
    }

    /// <summary>The error that names a file for what it is, if it is one that can be imported.</summary>
    internal static DiagnosticException? AsMotorFile(UserPath path)
    {
        // A pipe cannot be read a second time.
        if (new FileInfo(path.Full) is not { Exists: true, Length: > 0 })
        {
            return null;
        }

        try
        {
            var text = TextFile.Read(path, MaxBytes);
            var format = text switch
            {
                _ when Array.Find(Tools, tool => tool.Recognises(text)) is { } tool => tool.Name,
                _ when IdentifyResults.AreNamedIn(text) => OfIdentify,
                _ when MemoryDump.Recognises(text) => $"a memory dump, perhaps {OfIdentify}",
                _ => null,
            };
            return format is null || IsMotorFile(text) ? null : ImportErrors.NotAMotorFile(format, path);
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }

    private static bool IsMotorFile(string text) => MotorTable().IsMatch(text);

    private static MotorImport Written(string format, ImportedMotor motor, ImportSource source, DriveRatings? drive)
    {
        var writer = new MotorFileWriter(motor, format, Path.GetFileName(source.Location.File));
        List<MotorEntry> missing = [.. motor.Entries.Where(entry => entry.Value is null)];
        return new(
            format,
            drive is null ? writer.NewFile() : writer.Into(drive),
            [.. missing.Select(entry => entry.Key)],
            [
                .. motor.Doubts.Select(doubt => ImportErrors.Doubt(doubt, source.Location)),
                .. missing.Select(entry => ImportErrors.Missing(entry, source.Location)),
            ]
        )
        {
            Ratings = drive?.Location.File,
        };
    }

    [GeneratedRegex(@"^[ \t]*\[[ \t]*(motor|drive)[ \t]*\]", RegexOptions.Multiline)]
    private static partial Regex MotorTable();

    private sealed record ToolFormat(
        string Name,
        Func<string, bool> Recognises,
        Func<ImportSource, ImportedMotor> Read
    );
}
