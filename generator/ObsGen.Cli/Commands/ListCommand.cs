using ObsGen.Compiler.Emit;
using ObsGen.Drive;
using ObsGen.Frontend.Motors;
using ObsGen.Frontend.Specs;

namespace ObsGen.Cli.Commands;

internal sealed class ListCommand : CliCommand
{
    private const int MostOutputsShown = 10;

    public ListCommand()
        : base(
            "list",
            "List the observers and models, or the ports and settings of the observers named.",
            "obsgen list",
            "obsgen list kre --motor motor.toml",
            "obsgen list --spec my_observer.cs --json"
        )
    {
        AddObserversArgument();
        AddSharedOptions();
    }

    public override ExitCode Run(CommandContext context)
    {
        var named = context.NamedObservers.Count > 0;
        var built = context.Observers(keep: _ => true).ToDictionary(observer => observer.Name);

        var observers = new List<ObserverEntry>();
        foreach (var spec in context.Catalog.Observers)
        {
            if (built.TryGetValue(spec.Name, out var observer))
            {
                observers.Add(ObserverEntry.Of(observer, available: true));
            }
            else if (!named)
            {
                observers.Add(Unavailable(spec, context.Motor));
            }
        }

        var complete = StandIn(context.Motor);
        List<ModelEntry> models = [.. context.Catalog.Models.Select(spec => ModelEntry.Of(spec, spec.Build(complete)))];
        if (context.Json)
        {
            context.Terminal.Json(
                new
                {
                    Motor = context.Motor.Name,
                    Observers = observers,
                    Models = models,
                    ShippedMotors = MotorFile.ShippedNames,
                }
            );
        }
        else if (named)
        {
            observers.ForEach(observer => PrintDetails(context.Terminal, observer, context.Motor));
        }
        else
        {
            PrintOverview(context.Terminal, observers, models);
        }

        return ExitCode.Fine;
    }

    // An observer that does not suit the motor is still described, as it would be for one that lacks nothing.
    private static ObserverEntry Unavailable(ObserverSpec spec, Motor motor)
    {
        var complete = StandIn(motor);
        foreach (var standIn in new[] { complete, complete with { InductanceD = complete.InductanceQ / 2 } })
        {
            try
            {
                var observer = spec.Build(standIn);
                var entry = ObserverEntry.Of(observer, available: false);
                if (!motor.IsKnown)
                {
                    return entry with { Obstacle = "needs the motor's values" };
                }

                var needsInertia = motor.KnownInertia is null && observer.MotorReads.Contains(MotorKeys.Inertia);
                return needsInertia ? entry with { Obstacle = "needs inertia" } : entry;
            }
            catch (DiagnosticException)
            {
                // It may need a salient motor, or one that cannot be guessed.
            }
        }

        return new(spec.Name, spec.Summary, Available: false, [], [], [], []);
    }

    private static Motor StandIn(Motor given)
    {
        var motor = given.IsKnown ? given : LikelyMotors.Usual(given);
        var untunable = motor with { TunableValues = new Dictionary<string, TunableRange>() };
        var magnetic = motor.Flux > 0 ? untunable : untunable with { Flux = 0.5 * motor.MaxVoltage / motor.MaxSpeed };

        // Full torque reaches full speed in 0.1 s.
        return magnetic with
        {
            KnownInertia = motor.KnownInertia ?? 0.1 * magnetic.MaxTorque * motor.PolePairs / motor.MaxSpeed,
        };
    }

    private static void PrintOverview(Terminal terminal, List<ObserverEntry> observers, List<ModelEntry> models)
    {
        terminal.Table(
            ["Observer", "Estimates", "Summary"],
            observers.Select(observer =>
                new[]
                {
                    observer.Name,
                    Shortened(observer.Outputs),
                    observer.Summary + (observer.Available ? "" : $" ({observer.Obstacle})"),
                }
            )
        );
        terminal.Line();
        terminal.Table(
            ["Observer", "Settings"],
            observers
                .GroupBy(observer => string.Join(", ", observer.Settings.Select(setting => setting.Name)))
                .Where(group => group.Key.Length > 0)
                .Select(group => new[] { string.Join(", ", group.Select(observer => observer.Name)), group.Key })
        );
        terminal.Line();
        terminal.Table(
            ["Model", "States", "Summary"],
            models.Select(model => new[] { model.Name, NamesOf(model.States), model.Summary })
        );
        terminal.Line();
        terminal.Line($"Shipped motors, for --motor: {string.Join(", ", MotorFile.ShippedNames)}");
        terminal.Line("`obsgen list OBSERVER` explains an observer's ports and settings.");
    }

    private static void PrintDetails(Terminal terminal, ObserverEntry observer, Motor motor)
    {
        terminal.Line($"{observer.Name}: {observer.Summary}");
        terminal.Line($"Inputs:  {string.Join(", ", observer.Inputs)}");
        terminal.Line($"Outputs: {string.Join(", ", observer.Outputs)}");
        if (observer.Settings.Count > 0)
        {
            terminal.Line($"Settings under [observer.{observer.Name}], with their values for {motor.Name}:");
            terminal.Line();
            terminal.Table(
                ["Setting", "Value", "Unit", "From", "Meaning"],
                observer.Settings.Select(setting =>
                    new[]
                    {
                        setting.Name,
                        SettingText.AsToml(setting.Value),
                        setting.Unit == Unit.One.Symbol ? "" : setting.Unit,
                        setting.IsDefault ? "default" : "motor file",
                        Meaning(setting),
                    }
                )
            );
        }

        if (observer.Tunable.Count > 0)
        {
            terminal.Line($"Can have a range under [tunable.{observer.Name}]: {string.Join(", ", observer.Tunable)}");
        }

        terminal.Line();
    }

    private static string Meaning(SettingEntry setting) =>
        setting.Choices is { } choices
            ? $"{setting.Description} ({string.Join(" or ", choices.Select(SettingText.AsToml))})"
            : setting.Description;

    // One long list would push every summary off the screen.
    private static string Shortened(List<Signal> outputs) =>
        outputs.Count <= MostOutputsShown
            ? NamesOf(outputs)
            : $"{NamesOf(outputs.Take(3))} and {outputs.Count - 3} more";

    private static string NamesOf(IEnumerable<Signal> signals) =>
        string.Join(", ", signals.Select(signal => signal.Name));

    private sealed record Signal(string Name, string Unit)
    {
        public static List<Signal> Of(IEnumerable<Quantity> quantities) =>
            [.. quantities.Select(quantity => new Signal(quantity.Name, quantity.Unit.Symbol))];

        public override string ToString() => $"{Name} [{Unit}]";
    }

    private sealed record SettingEntry(
        string Name,
        object Value,
        string Unit,
        bool IsDefault,
        string Description,
        IReadOnlyList<string>? Choices
    );

    private sealed record ObserverEntry(
        string Name,
        string Summary,
        bool Available,
        List<Signal> Inputs,
        List<Signal> Outputs,
        List<SettingEntry> Settings,
        List<string> Tunable
    )
    {
        internal string Obstacle { get; init; } = "not for this motor file";

        public static ObserverEntry Of(Observer observer, bool available) =>
            new(
                observer.Name,
                observer.Summary,
                available,
                Signal.Of(observer.Inputs),
                Signal.Of(observer.Outputs.Select(output => output.Port)),
                [
                    .. observer.Settings.InForce.Select(setting => new SettingEntry(
                        setting.Name,
                        setting.Value,
                        setting.Unit.Symbol,
                        setting.IsDefault,
                        setting.Description,
                        setting.Choices
                    )),
                ],
                [.. observer.TunableTable.Offered]
            );
    }

    private sealed record ModelEntry(
        string Name,
        string Summary,
        List<Signal> States,
        List<Signal> Inputs,
        List<Signal> Measurements
    )
    {
        public static ModelEntry Of(ModelSpec spec, Model model) =>
            new(spec.Name, spec.Summary, Signal.Of(model.States), Signal.Of(model.Inputs), Signal.Of(model.Sensors));
    }
}
