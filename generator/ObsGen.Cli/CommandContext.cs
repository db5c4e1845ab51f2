using ObsGen.Core.Files;
using ObsGen.Core.Motors;
using ObsGen.Core.Specs;

namespace ObsGen.Cli;

/// <summary>One run of a command: its arguments, its terminal, and the shared options, each resolved when first needed.</summary>
internal sealed class CommandContext(ParseResult parsed, SharedOptions shared, Terminal terminal, string workingFolder)
{
    private const string DefaultMotorFile = "motor.toml";

    public Terminal Terminal => terminal;

    public bool Json => Get(shared.Json);

    public bool MotorWasNamed => Get(shared.Motor) is not null;

    public IReadOnlyList<string> NamedObservers => [.. (Get(shared.Observers) ?? []).Distinct()];

    /// <summary>The built-in observers and models, and those of --spec.</summary>
    public SpecCatalog Catalog => field ??= Get(shared.Specs) is [_, ..] files ? SpecLoader.Load([.. files.Select(PathOf)]) : SpecCatalog.BuiltIn;

    /// <summary>The motor of --motor, else ./motor.toml, else the example. Reading it first prints its warnings.</summary>
    public Motor Motor => MotorFile.Motor;

    private MotorFile MotorFile => field ??= LoadMotor();

    private ObserverBuilder Builder => new(Catalog, MotorFile);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Resolves a path from the command line. The process's own working folder plays no part.</summary>
    public UserPath PathOf(string path) => UserPath.Of(path, workingFolder);

    /// <summary>The named observers built for the motor; with none named, all that the motor has the data for.</summary>
    public IReadOnlyList<Observer> Observers()
    {
        var skipped = new List<(string Name, string Why)>();
        var observers = Builder.Build(NamedObservers, (name, missing) => skipped.Add((name, missing.Message.Replace($"{name}: ", ""))));
        foreach (var group in skipped.GroupBy(observer => observer.Why, observer => observer.Name))
        {
            terminal.Note($"skipping {string.Join(", ", group)}: {group.Key}");
        }

        return observers;
    }

    /// <summary>Runs one spec for the motor.</summary>
    public Observer Build(ObserverSpec spec) => Builder.Build(spec);

    private MotorFile LoadMotor()
    {
        var file = FindMotor();
        foreach (var warning in file.Warnings)
        {
            terminal.Report(warning);
        }

        return file;
    }

    private MotorFile FindMotor()
    {
        var path = PathOf(Get(shared.Motor) ?? DefaultMotorFile);
        if (File.Exists(path.Full))
        {
            return MotorFile.Load(path);
        }

        if (!MotorWasNamed)
        {
            terminal.Note($"there is no {DefaultMotorFile} here, so this uses the example motor, {MotorFile.ExampleName}. `obsgen init` starts one for your own.");
            return MotorFile.Shipped(MotorFile.ExampleName);
        }

        return MotorFile.ShippedNames.Contains(path.Shown) ? MotorFile.Shipped(path.Shown)
            : Path.Exists(path.Full) || Path.HasExtension(path.Shown) ? MotorFile.Load(path)
            : throw UsageErrors.Unknown("motor file or shipped motor", path.Shown, MotorFile.ShippedNames);
    }
}
