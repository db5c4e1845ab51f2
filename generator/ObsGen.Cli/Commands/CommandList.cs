namespace ObsGen.Cli.Commands;

internal static class CommandList
{
    /// <summary>Every command, in the order of the help.</summary>
    public static IEnumerable<CliCommand> Create() =>
        [
            new InitCommand(),
            new ChooseCommand(),
            new ListCommand(),
            new GenerateCommand(),
            new VerifyCommand(),
            new ObservabilityCommand(),
            new SimulateCommand(),
            new ReplayCommand(),
            new BenchCommand(),
            new CcsCommand(),
        ];
}
