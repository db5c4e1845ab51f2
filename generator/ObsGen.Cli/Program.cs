using ObsGen.Cli;

var terminal = new Terminal(Console.Out, Console.Error)
{
    Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? null : Console.WindowWidth,
    ShowsProgress = !Console.IsErrorRedirected,
};

// Whatever a user's spec prints must stay out of the results.
Console.SetOut(Console.Error);
return (int)CommandLine.Run(args, terminal, Environment.CurrentDirectory);
