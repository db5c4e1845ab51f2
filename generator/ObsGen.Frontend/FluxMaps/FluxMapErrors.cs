using ObsGen.Files;

namespace ObsGen.Frontend.FluxMaps;

/// <summary>Why a file is no flux map, or not one of this motor.</summary>
internal static class FluxMapErrors
{
    public static DiagnosticException NoHeader(UserPath path) =>
        Unreadable(
            "no line names the columns i_d, i_q, psi_d and psi_q. Put them above the rows, one point to a row.",
            path.Location
        );

    public static DiagnosticException Unreadable(string why, SourceLocation at) =>
        new Diagnostic(15, $"this flux map cannot be read: {why}", at).ToException();

    public static DiagnosticException NoGrid(string why, SourceLocation at) =>
        new Diagnostic(16, $"the flux map {why}", at).ToException();

    public static DiagnosticException NoMotor(string why, SourceLocation at) =>
        new Diagnostic(17, $"the flux map {why}", at).ToException();

    public static string Place(double currentD, double currentQ) => $"i_d = {currentD:G4} A, i_q = {currentQ:G4} A";
}
