namespace ObsGen.Modeling;

/// <summary>An error or warning with a stable code. The message names the cause, then the mend.</summary>
internal sealed record Diagnostic(int Code, string Message, SourceLocation? Location = null, bool IsWarning = false)
{
    public string Id => $"OG{Code:000}";

    public DiagnosticException ToException() => new([this]);

    public override string ToString() =>
        $"{Location?.ToString() ?? "obsgen"}: {(IsWarning ? "warning" : "error")} {Id}: {Message}";
}

/// <summary>Bad input. The command line prints the diagnostics and exits with 2.</summary>
internal sealed class DiagnosticException(IReadOnlyList<Diagnostic> diagnostics)
    : Exception(string.Join('\n', diagnostics))
{
    public IReadOnlyList<Diagnostic> Diagnostics => diagnostics;
}
