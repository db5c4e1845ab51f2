using ObsGen.Drive;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Lab.Logs;
using ObsGen.Runs;

namespace ObsGen.Cli.Commands;

internal sealed class BenchCommand : CliCommand
{
    private const int MostLogRows = 100_000;

    private readonly TargetOptions tools = new(Target.Measurable);
    private readonly Option<string> log = new("--log")
    {
        Description =
            $"Measure on the first {MostLogRows} rows of a log, read as `replay` does, with the options "
            + "below. Default: a simulated start and load step.",
        HelpName = "FILE",
    };

    private readonly Option<string> clock = new("--clock")
    {
        Description = "The core's clock, as in 48MHz. Adds the share of the sample period that a step takes.",
        HelpName = "FREQUENCY",
    };

    private readonly Option<bool> noBaselines = new("--no-baselines")
    {
        Description = "Leave out the hand-written baselines, which take most of the time.",
    };

    private readonly LogArguments reading;

    public BenchCommand()
        : base(
            "bench",
            "Count and bound instructions, cycles and stack per step, with flash and RAM, beside baselines.",
            "obsgen bench",
            "obsgen bench ekf kre --target cortex-m0plus --clock 48MHz"
        )
    {
        AddObserversArgument();
        AddSharedOptions();
        Add(tools.Target);
        Add(tools.Compiler);
        Add(clock);
        Add(noBaselines);
        Add(log);
        reading = new LogArguments(this);
    }

    public override ExitCode Run(CommandContext context)
    {
        var target = tools.TargetOf(context);
        var hertz = OptionValues.Clock(context, clock);
        var toolchain = Target.Measurable.Contains(target)
            ? tools.ToolchainOf(context)
            : throw TargetErrors.CannotCount(target);
        var recorded = context.Get(log) is { } path ? ReadLog(context, path) : null;
        var workbench = new Workbench(toolchain, recorded, context.Terminal.Note);
        Benchmark AtClock(Benchmark row) => hertz is { } known ? row.At(known) : row;

        var observers = InParallel.Map(context.Observers(), observer =>
        {
            context.Terminal.Progress($"measuring {observer.Name}");
            return AtClock(workbench.Measure(Compilation.Of(observer)));
        });
        context.Terminal.Progress("");
        var baselineNames = context.Get(noBaselines) ? [] : Workbench.BaselinesFor(context.Motor);
        var baselines = InParallel
            .Map(baselineNames, name => workbench.MeasureBaseline(name, context.Motor))
            .OfType<Benchmark>()
            .Select(AtClock)
            .ToList();

        if (observers.Concat(baselines).Any(row => row.CyclesEstimate is null))
        {
            context.Terminal.Note("QEMU's trace does not match the instructions counted, so some cycles are left out.");
        }

        foreach (var row in observers)
        {
            Warn(context.Terminal, row);
        }

        if (context.Json)
        {
            context.Terminal.Json(
                new
                {
                    Target = target.Name,
                    Compiler = toolchain.Description,
                    Clock = hertz,
                    Observers = observers,
                    Baselines = baselines,
                }
            );
        }
        else
        {
            BenchOutput.Print(context.Terminal, toolchain, hertz, [.. observers, .. baselines]);
        }

        return ExitCode.Fine;
    }

    private static void Warn(Terminal terminal, Benchmark row)
    {
        if (row.WhyNoBound is { } why)
        {
            terminal.Report(TargetErrors.NoBound(row.Name, why));
        }

        if ((row.PeriodShareBound ?? row.PeriodShareEstimate?.Worst) is > 1 and var share)
        {
            terminal.Report(TargetErrors.MayMissItsPeriod(row.Name, share, isBound: row.Bound is not null));
        }
    }

    private List<DriveSample> ReadLog(CommandContext context, string path)
    {
        context.UseSampleRate(reading.SampleRate(context) ?? context.Motor.SampleRate);
        return Replay.Samples(
            context.PathOf(path),
            context.Motor,
            reading.Read(context),
            MostLogRows,
            context.Terminal.Report
        );
    }
}
