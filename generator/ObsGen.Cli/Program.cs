using ObsGen.Cli;

var terminal = new Terminal(Console.Out, Console.Error)
{
    Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? null : Console.WindowWidth,
    ShowsProgress = !Console.IsErrorRedirected,
};
return (int)CommandLine.Run(args, terminal, Environment.CurrentDirectory);
