using ObsGen.Compiler.Emit;
using ObsGen.Compiler.Integer;
using ObsGen.Files;
using ObsGen.Frontend.Motors;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;

namespace ObsGen.Cli;

/// <summary>
/// One run of a command: its arguments, its terminal, and the shared options, each resolved when first needed.
/// </summary>
internal sealed class CommandContext(ParseResult parsed, SharedOptions shared, Terminal terminal, string workingFolder)
{
    /// <summary>Where <c>generate</c> writes, and so where the other commands look.</summary>
    public const string DefaultCodeFolder = "generated";

    private const string DefaultMotorFile = "motor.toml";

    public Terminal Terminal => terminal;

    public bool Json => Get(shared.Json);

    public bool MotorWasNamed => Get(shared.Motor) is not null;

    public string Prefix => Get(shared.Prefix) ?? "";

    public IReadOnlyList<string> NamedObservers => [.. (Get(shared.Observers) ?? []).Distinct()];

    /// <summary>The built-in observers and models, and those of --spec.</summary>
    public SpecCatalog Catalog => field ??= LoadCatalog();

    /// <summary>
    /// The motor of --motor, else ./motor.toml, else the example. Reading it first prints its warnings.
    /// </summary>
    public Motor Motor => Tuned.AtTunedRate(MotorFile.Motor);

    /// <summary>
    /// A shipped motor that takes the example's place, if it is set before <see cref="Motor"/> is read.
    /// </summary>
    public string? PreferredExample { get; set; }

    private MotorFile MotorFile
    {
        get => field ??= LoadMotor();
        set;
    }

    private TunedValues Tuned => field ??= new(Get(shared.Tune) ?? []);

    private ObserverBuilder Builder => new(Catalog, MotorFile);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Resolves a path from the command line. The process's own working folder plays no part.</summary>
    public UserPath PathOf(string path) => UserPath.Of(path, workingFolder);

    /// <summary>What an option names: a file, or else something that ships inside the tool.</summary>
    /// <param name="kind">"motor" or "scenario".</param>
    public T FileOrShipped<T>(
        string name,
        string kind,
        Func<UserPath, T> load,
        IEnumerable<string> shippedNames,
        Func<string, T> shipped
    )
    {
        var path = PathOf(name);
        if (!File.Exists(path.Full) && shippedNames.Contains(name))
        {
            return shipped(name);
        }

        var isMeantAsFile = Path.Exists(path.Full) || Path.HasExtension(name);
        return isMeantAsFile
            ? load(path)
            : throw UsageErrors.Unknown($"{kind} file or shipped {kind}", name, shippedNames);
    }

    /// <summary>
    /// The named observers built for the motor; with none named, all that the motor has the data for.
    /// </summary>
    /// <param name="keep">Picks among those that <see cref="IsOnlyOnRequest"/>. By default none is kept.</param>
    public IReadOnlyList<Observer> Observers(Predicate<Observer>? keep = null)
    {
        var observers = ObserversFor(MotorFile.Motor, keep);
        ReportWarnings(observers);
        return Tuned.Apply(observers);
    }

    /// <summary>The same for another motor with the same settings, and without their warnings.</summary>
    public IReadOnlyList<Observer> ObserversFor(Motor motor, Predicate<Observer>? keep = null)
    {
        var skipped = new List<(string Name, string Why)>();
        var built = new ObserverBuilder(Catalog, MotorFile with { Motor = motor }).Build(
            NamedObservers,
            (name, missing) => skipped.Add((name, missing.Message.Replace($"{name}: ", "")))
        );
        List<Observer> observers = [.. built.Where(each => !IsOnlyOnRequest(each) || keep?.Invoke(each) == true)];
        foreach (var group in skipped.GroupBy(observer => observer.Why, observer => observer.Name))
        {
            terminal.Note($"skipping {string.Join(", ", group)}: {group.Key}");
        }

        foreach (var name in observers.Select(observer => Prefix + observer.Name))
        {
            if (ObserverNames.Fault(name) is { } fault)
            {
                throw UsageErrors.BadValue(
                    shared.Prefix,
                    $"makes the name \"{Spelling.Excerpt(name)}\", which {fault}. Use one such as left_."
                );
            }
        }

        return observers;
    }

    /// <summary>Prints the specs' warnings. One that several observers share stands once.</summary>
    public void ReportWarnings(IEnumerable<Observer> observers)
    {
        var warnings = observers.SelectMany(observer =>
            observer.Warnings.Select(warning =>
                (observer.Name, Warning: warning with { Message = warning.Message[observer.Name.Length..] })
            )
        );
        foreach (var alike in warnings.GroupBy(entry => entry.Warning, entry => entry.Name))
        {
            terminal.Report(alike.Key with { Message = string.Join(", ", alike) + alike.Key.Message });
        }
    }

    /// <summary><see cref="Observers"/>, compiled.</summary>
    public IReadOnlyList<IntegerProgram> Programs() => Compile(Observers());

    /// <summary>Compiles observers, and prints the compiler's warnings.</summary>
    public IReadOnlyList<IntegerProgram> Compile(IReadOnlyList<Observer> observers)
    {
        var programs = InParallel.Map(observers, Compilation.Of);
        foreach (var warning in programs.SelectMany(program => program.Warnings))
        {
            terminal.Report(warning);
        }

        return programs;
    }

    /// <summary>
    /// Compiles the observers that meet no obstacle. One that does is refused if it was named, and otherwise skipped.
    /// </summary>
    public IReadOnlyList<IntegerProgram> Programs(
        IEnumerable<Observer> observers,
        Func<Observer, string?> obstacle,
        Func<string, string, Diagnostic> refuse
    )
    {
        var split = observers.ToLookup(observer => obstacle(observer) is null);
        List<Diagnostic> refusals = [.. split[false].Select(observer => refuse(observer.Name, obstacle(observer)!))];
        if (refusals.Count > 0 && NamedObservers.Count > 0)
        {
            throw new DiagnosticException(refusals);
        }

        refusals.ForEach(refusal => terminal.Note($"skipped: {refusal.Message}"));
        return Compile([.. split[true]]);
    }

    /// <summary>
    /// An observer's own files. The command in their banner names no folder, no motor file and no other observer,
    /// so that their bytes depend on none of these.
    /// </summary>
    public IReadOnlyList<GeneratedFile> Emit(IntegerProgram program)
    {
        var spec = Catalog.Observer(program.Observer.Name);
        var specOption = spec.Location is { } own ? $" --spec {Quoted(Path.GetFileName(own.File))}" : "";
        var prefixOption = Prefix.Length > 0 ? $" --prefix {Prefix}" : "";
        return CEmitter.Emit(
            program,
            new EmitOptions(Prefix, $"obsgen generate {spec.Name}{specOption}{prefixOption}")
        );
    }

    /// <summary>
    /// Changes the sample rate for the observers built from now on: by tuning, if the motor file allows it.
    /// </summary>
    public void UseSampleRate(double rate)
    {
        if (rate == Motor.SampleRate)
        {
            return;
        }

        if (Motor.TunableValues.ContainsKey(MotorKeys.SampleRate))
        {
            Tuned.SetSampleRate(rate);
        }
        else
        {
            MotorFile = MotorFile with { Motor = Motor with { SampleRate = rate } };
        }
    }

    /// <summary>Runs one spec for the motor.</summary>
    public Observer Build(ObserverSpec spec) => Builder.Build(spec);

    /// <summary>The --motor and --spec of this run, for a command that it advises.</summary>
    public string SameOptions()
    {
        string[] motor = Get(shared.Motor) is { } name ? [$" --motor {Quoted(name)}"] : [];
        return string.Concat(motor.Concat((Get(shared.Specs) ?? []).Select(spec => $" --spec {Quoted(spec)}")));
    }

    // A built-in module that drives the motor is of no use to a file that already has the motor's values.
    private bool IsOnlyOnRequest(Observer observer) =>
        NamedObservers.Count == 0
        && observer is { DrivesMotor: true, Motor.IsKnown: true }
        && Catalog.Observer(observer.Name).Location is null;

    private static string Quoted(string word) => word.Contains(' ') ? $"\"{word}\"" : word;

    private SpecCatalog LoadCatalog()
    {
        var catalog = Get(shared.Specs) is [_, ..] files
            ? SpecLoader.Load([.. files.Select(PathOf)])
            : SpecCatalog.BuiltIn;
        foreach (var replaced in catalog.Replaced)
        {
            terminal.Note($"your spec replaces the built-in {replaced}.");
        }

        return catalog;
    }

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
        if (MotorWasNamed || File.Exists(PathOf(DefaultMotorFile).Full))
        {
            return FileOrShipped(
                Get(shared.Motor) ?? DefaultMotorFile,
                "motor",
                MotorFile.Load,
                MotorFile.ShippedNames,
                MotorFile.Shipped
            );
        }

        var example = MotorFile.ShippedNames.FirstOrDefault(name => name == PreferredExample) ?? MotorFile.ExampleName;
        terminal.Note(
            $"there is no {DefaultMotorFile} here, so this uses the example motor, {example}. "
                + "`obsgen init` starts one for your own."
        );
        return MotorFile.Shipped(example);
    }
}
