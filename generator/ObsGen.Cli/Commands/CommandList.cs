namespace ObsGen.Cli.Commands;

internal static class CommandList
{
    /// <summary>Every command, in the order of the help.</summary>
    public static IEnumerable<CliCommand> Create() =>
    [
        // Getting started

        new InitCommand(),
        new ListCommand(),

        // The C

        new GenerateCommand(),

        // Checking it

        new VerifyCommand(),

        // Studying a model

        new ObservabilityCommand(),

        // Trying an observer

        new SimulateCommand(),
        new ReplayCommand(),

        // On the target

        new BenchCommand(),
        new CcsCommand(),
    ];
}
