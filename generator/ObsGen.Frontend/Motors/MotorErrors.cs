using ObsGen.Files;

namespace ObsGen.Frontend.Motors;

/// <summary>Mistakes and doubts that are particular to the motor file.</summary>
internal static class MotorErrors
{
    public const int UnknownSettingCode = 10;

    public static DiagnosticException MissingTable(string name, SourceLocation file) =>
        new Diagnostic(
            3,
            $"there is no [{name}] table. Add it; `obsgen init` writes a complete motor file to start from.",
            file
        ).ToException();

    public static DiagnosticException NoPolePairs(TomlValue entry) =>
        new Diagnostic(
            14,
            $"`{entry.Key}` is mechanical, and the file has no pole pairs to make it electrical. "
                + "Add `pole_pairs` under [motor], or use an electrical unit such as Hz.",
            entry.Location
        ).ToException();

    public static DiagnosticException Conflict(TomlValue first, TomlValue second) =>
        new Diagnostic(
            7,
            $"`{second.Key}` and `{first.Key}` on line {first.Location.Line} give the same quantity. Keep one of them.",
            second.Location
        ).ToException();

    public static DiagnosticException NewerFormat(TomlValue format) =>
        new Diagnostic(
            8,
            $"the file has format {format.Number()}, and this obsgen reads format {MotorFile.Format}. "
                + "Install a newer obsgen.",
            format.Location
        ).ToException();

    public static DiagnosticException UnknownObserverTable(
        string name,
        SourceLocation location,
        IEnumerable<string> known
    ) =>
        new Diagnostic(
            9,
            $"there is no observer `{Spelling.Excerpt(name)}` for this table. "
                + $"{Spelling.Suggest(name, known)} An observer of your own needs its --spec.",
            location
        ).ToException();

    public static Diagnostic UnknownSetting(
        string observer,
        string name,
        SourceLocation? location,
        IEnumerable<string> known
    ) =>
        new(
            UnknownSettingCode,
            $"{observer} has no setting `{Spelling.Excerpt(name)}`. {Spelling.Suggest(name, known)}",
            location
        );

    public static Diagnostic Implausible(string message, SourceLocation location) =>
        new(11, message, location, IsWarning: true);

    public static Diagnostic Assumed(TomlValue entry, string assumption, string spelt) =>
        new(
            12,
            $"`{entry.Key}` is taken as {assumption}. Say what the datasheet means, as in {entry.Key} = \"{spelt}\".",
            entry.Location,
            IsWarning: true
        );
}
