using ObsGen.Compiler.Integer;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Lab.Choosing;
using ObsGen.Runs;

namespace ObsGen.Cli.Commands;

internal sealed class ChooseCommand : CliCommand
{
    private const string UsualLowestSpeed = "10%";

    // Of the progress bar.
    private const double CompilingShare = 0.5;

    private static readonly string[] Cores = [.. Target.Measurable.Select(core => core.Name), CodeOptions.C28x];

    private readonly Option<string> lowestSpeed = new("--lowest-speed")
    {
        Description =
            "The slowest at which the drive must carry half its torque, as in 2%, 60rpm or 0. "
            + $"Default: {UsualLowestSpeed} of the top speed.",
        HelpName = "SPEED",
    };

    private readonly Option<string> target = new("--target")
    {
        Description = $"The core that it must fit: {string.Join(", ", Cores)}. Needs --clock.",
        HelpName = "TARGET",
    };

    private readonly Option<string> clock = new("--clock")
    {
        Description = "That core's clock, as in 48MHz. A step may take half of the sample period.",
        HelpName = "FREQUENCY",
    };

    private readonly Option<string> deadTime = new("--dead-time")
    {
        Description = "The most dead time that the firmware leaves uncompensated, as in 500ns. Default: 1 us.",
        HelpName = "TIME",
    };

    public ChooseCommand()
        : base(
            "choose",
            "Name the cheapest observer that holds your lowest speed on several rough simulated drives.",
            "obsgen choose",
            "obsgen choose --lowest-speed 2% --target cortex-m0plus --clock 64MHz"
        )
    {
        AddObserversArgument();
        AddSharedOptions();
        Add(lowestSpeed);
        Add(target);
        Add(clock);
        Add(deadTime);
    }

    public override ExitCode Run(CommandContext context)
    {
        var budget = BudgetOf(context);
        var motor = Chooser.StandIn(context.Motor);
        var units = new ScenarioUnits(motor);
        var demand = new Demand(SpeedOf(context, units));
        var knownDeadTime = context.Get(deadTime) is { } text ? units.DeadTime(Entry(deadTime, text)) : (double?)null;

        var candidates = Candidates(context, motor);
        var chooser = new Chooser(
            motor,
            knownDeadTime,
            program => budget?.WhyTooSlow(program),
            (share, doing) => context.Terminal.Progress(CompilingShare + (1 - CompilingShare) * share, doing)
        );
        var choice = chooser.Choose(candidates, demand);
        context.Terminal.Progress("");

        context.ReportWarnings(choice.Recommended is { } holder ? [holder.Program.Observer] : []);
        new ChooseOutput(context, units.Scale, budget).Print(demand, choice);
        return ExitCode.Fine;
    }

    private static TomlValue Entry(Option option, string text) => new(option.Name, text, new("obsgen"));

    // By rising cost, but one whose spec doubts the motor comes after those whose specs do not.
    private static List<IntegerProgram> Candidates(CommandContext context, Motor motor)
    {
        var split = context.ObserversFor(motor).ToLookup(Chooser.CanTry);
        if (context.NamedObservers.Count > 0 && split[false].FirstOrDefault() is { } unfit)
        {
            const string Why =
                "cannot close the loop alone: it needs the outputs theta and omega, and only a "
                + "drive's voltages and currents as inputs.";
            throw ScenarioErrors.CannotSimulate(unfit.Name, Why).ToException();
        }

        List<Observer> observers = split[true].Any() ? [.. split[true]] : throw ScenarioErrors.NoObserver();
        var started = 0;
        var programs = InParallel.Map(observers, observer =>
        {
            var share = (Interlocked.Increment(ref started) - 1.0) / observers.Count;
            context.Terminal.Progress(CompilingShare * share, $"compiling {observer.Name}");
            return Compiled(context, observer);
        });
        return
        [
            .. programs
                .OfType<IntegerProgram>()
                .OrderBy(program => program.Observer.Warnings.Count)
                .ThenBy(CoreLoad.Weight),
        ];
    }

    private static IntegerProgram? Compiled(CommandContext context, Observer observer)
    {
        try
        {
            return Compilation.Of(observer);
        }
        catch (DiagnosticException refusal) when (context.NamedObservers.Count == 0)
        {
            context.Terminal.Note($"skipped: {refusal.Diagnostics[0].Message}");
            return null;
        }
    }

    // A tolerance takes long to spend, so only an observer that holds is compiled with it.
    private static IntegerProgram WithTolerance(CommandContext context, IntegerProgram program)
    {
        var (code, spec) = (context.Motor.Code, context.Catalog.Observer(program.Observer.Name));
        return code.Tolerance is null
            ? program
            : Compilation.Of(spec.Build(Chooser.StandIn(context.Motor) with { Code = code }));
    }

    private double SpeedOf(CommandContext context, ScenarioUnits units)
    {
        var entry = Entry(lowestSpeed, context.Get(lowestSpeed) ?? UsualLowestSpeed);
        if (entry.Amount() is { UnitText: "", Number: not 0 })
        {
            throw UsageErrors.BadValue(lowestSpeed, "needs its unit, as in 2%, 60rpm or 25rad/s.");
        }

        var speed = units.Speed(entry);
        return speed >= 0 && speed <= units.Scale.TopSpeed
            ? speed
            : throw UsageErrors.BadValue(
                lowestSpeed,
                $"must be from 0 to the top speed, {units.Scale.TopSpeed:G4} rad/s."
            );
    }

    private CoreBudget? BudgetOf(CommandContext context)
    {
        var (name, hertz) = (context.Get(target), OptionValues.Clock(context, clock));
        if (name is null && hertz is null)
        {
            return null;
        }

        var core = Array.Find(Cores, known => known.Equals(name ?? Cores[0], StringComparison.OrdinalIgnoreCase))
            ?? throw UsageErrors.Unknown("target", name!, Cores);
        return new(
            new CoreLoad(Target.Measurable.FirstOrDefault(known => known.Name == core), context.Terminal.Note),
            hertz ?? throw UsageErrors.BadValue(target, "needs the core's clock too, as in --clock 48MHz."),
            program => WithTolerance(context, program)
        );
    }
}
