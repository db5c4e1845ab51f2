using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>Mistakes and doubts in another tool's motor data.</summary>
public static class ImportErrors
{
    public static DiagnosticException NoPlace(UserPath spare) =>
        new Diagnostic(
            49,
            "this file and motor.toml both exist, and init overwrites nothing. Delete one, or name another folder.",
            spare.Location
        ).ToException();

    public static Diagnostic WrittenBeside(UserPath kept, UserPath spare) =>
        new(
            49,
            $"this file is unchanged, and the motor's data are in {spare}. Put that file in its place, "
                + "or give it to --motor.",
            kept.Location,
            IsWarning: true
        );

    internal static DiagnosticException NotAMotorFile(string format, UserPath path)
    {
        var quoted = path.Shown.Contains(' ') ? $"\"{path}\"" : path.Shown;
        return new Diagnostic(
            40,
            $"this is {format}, not a motor file. `obsgen init --from {quoted}` writes a motor file from it.",
            path.Location
        ).ToException();
    }

    internal static DiagnosticException UnknownFormat(IEnumerable<string> known, SourceLocation file) =>
        new Diagnostic(
            41,
            $"this file is none of those that --from reads: {string.Join("; ", known)}.",
            file
        ).ToException();

    internal static DiagnosticException AlreadyAMotorFile(SourceLocation file) =>
        new Diagnostic(41, "this is a motor file already. Give it to --motor.", file).ToException();

    internal static DiagnosticException Damaged(string why, SourceLocation location) =>
        new Diagnostic(42, why, location).ToException();

    internal static DiagnosticException WhichMotor(string why, IEnumerable<string> names, SourceLocation file) =>
        new Diagnostic(43, $"{why} Name one with --pick: {string.Join(", ", names)}.", file).ToException();

    internal static DiagnosticException NothingToPick(SourceLocation file) =>
        new Diagnostic(43, "this file holds only one motor. Leave --pick out.", file).ToException();

    internal static DiagnosticException NoResults(string why, SourceLocation location) =>
        new Diagnostic(44, why, location).ToException();

    internal static DiagnosticException Ratings(string why, SourceLocation location) =>
        new Diagnostic(45, why, location).ToException();

    internal static DiagnosticException NoMotorHeader(SourceLocation file) =>
        Ratings("values can be added only under a line `[motor]`. Write the table in that way.", file);

    internal static DiagnosticException InductionMotor(string key, SourceLocation file) =>
        new Diagnostic(
            46,
            $"{key} says that this is an induction motor, and only synchronous motors can be imported. "
                + "Write its motor file yourself.",
            file
        ).ToException();

    internal static Diagnostic Missing(MotorEntry entry, SourceLocation file) =>
        new(
            47,
            $"`{entry.Key}` is not known: {entry.Remark}. Replace its \"?\" in the motor file, as in {entry.Example}.",
            file,
            IsWarning: true
        );

    /// <param name="sentence">As the motor file has it. A message starts in lower case.</param>
    internal static Diagnostic Doubt(string sentence, SourceLocation file) =>
        new(48, char.ToLowerInvariant(sentence[0]) + sentence[1..], file, IsWarning: true);
}
