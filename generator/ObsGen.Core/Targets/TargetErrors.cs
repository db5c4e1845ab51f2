namespace ObsGen.Core.Targets;

/// <summary>Codes 400 to 499: toolchains, <c>verify</c>, <c>bench</c> and <c>ccs</c>.</summary>
internal static class TargetErrors
{
    public static DiagnosticException CannotRun(string program, string reason) => new Diagnostic(
        401, $"cannot run `{program}`: {reason}. Check that it is a program for this machine and that you may run it.").ToException();
}
