using ObsGen.Files;

namespace ObsGen.Firmware.Targets;

/// <summary>Codes 400 to 429: toolchains, <c>verify</c> and <c>bench</c>.</summary>
public static class TargetErrors
{
    public static DiagnosticException NotInstalled(IEnumerable<string> programs, Target target) =>
        new Diagnostic(
            400,
            $"the target {target} needs {string.Join(" or ", programs.Select(program => $"`{program}`"))}, "
                + $"which was not found. {target.HowToInstall}"
        ).ToException();

    public static DiagnosticException CannotRun(string program, string reason) =>
        new Diagnostic(
            401,
            $"cannot run `{program}`: {reason}. Check that it is a program for this machine and that you may run it."
        ).ToException();

    public static DiagnosticException NoCode(UserPath file) =>
        new Diagnostic(
            410,
            "there is no such file. Run `obsgen generate` first, or give --dir and --prefix as the code was generated.",
            file.Location
        ).ToException();

    public static DiagnosticException NoCodeAtAll(UserPath folder) =>
        new Diagnostic(
            410,
            "there is no generated observer here. "
                + "Run `obsgen generate` first, or give --dir and --prefix as the code was generated.",
            folder.Location
        ).ToException();

    public static DiagnosticException TooManySteps(Target target, long most) =>
        new Diagnostic(
            411,
            $"the target {target} has room for the inputs of {most} steps at most. Lower --steps."
        ).ToException();

    public static DiagnosticException CannotCount(Target target) =>
        new Diagnostic(
            420,
            $"`bench` cannot measure on the target {target}. Use {string.Join(" or ", Target.Measurable)}."
        ).ToException();

    public static DiagnosticException BenchFailed(string name, string why) =>
        new Diagnostic(
            421,
            $"`{name}` could not be measured; check the toolchain and any --cc options. The benchmark {why}"
        ).ToException();

    public static DiagnosticException CountsWrongly(int counted, int expected) =>
        new Diagnostic(
            422,
            $"this QEMU counted {counted} instructions in a loop of {expected}, so its figures would be "
                + "wrong. Use another version; 7.2 is known to work."
        ).ToException();

    /// <param name="isBound">Whether the share is the bound's, or else that of the worst step seen.</param>
    public static Diagnostic MayMissItsPeriod(string name, double share, bool isBound) =>
        new(
            423,
            $"`{name}` may not keep up at this clock: its {(isBound ? "longest path" : "worst step seen")} is "
                + $"estimated at {share:0%} of the sample period. "
                + "Choose a cheaper observer, a lower sample rate or a faster clock.",
            IsWarning: true
        );

    public static Diagnostic NoBound(string name, string why) =>
        new(
            424,
            $"`{name}` has no static bound: {why}. A step may take longer than the worst seen, so leave a margin, "
                + "or try other --cc options.",
            IsWarning: true
        );
}
