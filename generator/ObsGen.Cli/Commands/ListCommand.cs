namespace ObsGen.Cli.Commands;

internal sealed class ListCommand : CliCommand
{
    public ListCommand()
        : base("list", "List the observers and models, what they estimate, and their settings.", "obsgen list")
    {
        AddObserversArgument();
        AddSharedOptions();
    }

    public override ExitCode Run(CommandContext context)
    {
        var observers = context.Observers();
        if (context.Json)
        {
            context.Terminal.Json(new { Observers = observers.Select(observer => new { observer.Name, observer.Summary }) });
        }
        else
        {
            context.Terminal.Table(["Observer", "Summary"], observers.Select(observer => new[] { observer.Name, observer.Summary }));
        }

        return ExitCode.Fine;
    }
}
