using ObsGen.Compiler.Integer;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Lab.Simulation;

namespace ObsGen.Cli.Commands;

internal sealed class SimulateCommand : CliCommand
{
    private readonly Option<bool> list = new("--list-scenarios")
    {
        Description = "List the shipped scenarios, and stop.",
    };
    private readonly Option<bool> sensorless = new("--sensorless")
    {
        Description = "Close the loop on the estimate, after a start as firmware would make it.",
    };
    private readonly Option<bool> lowestSpeed = new("--lowest-speed")
    {
        Description = "With --sensorless: find the lowest speed that holds the scenario's load, driving and braking.",
    };
    private readonly Option<string> log = new("--log")
    {
        Description = "Write the drive's signals as a log for `obsgen replay`.",
        HelpName = "FILE.csv",
    };
    private readonly ScenarioOptions scenario;
    private readonly TrialOutput output;

    public SimulateCommand()
        : base(
            "simulate",
            "Run the integer code against a simulated drive, and rank the observers.",
            "obsgen simulate --scenario worn --report report.html",
            "obsgen simulate kre ekf --sensorless --lowest-speed --dead-time 500ns"
        )
    {
        AddObserversArgument();
        AddSharedOptions();
        Add(Shared.Tune);
        Add(list);
        Add(sensorless);
        Add(lowestSpeed);
        output = new TrialOutput(this);
        Add(log);
        scenario = new ScenarioOptions(this);
    }

    public override ExitCode Run(CommandContext context)
    {
        if (context.Get(list))
        {
            List(context);
            return ExitCode.Fine;
        }

        if (context.Get(lowestSpeed) && !context.Get(sensorless))
        {
            throw UsageErrors.BadValue(lowestSpeed, "is a figure of the closed loop. Add --sensorless.");
        }

        output.Check(context, log);
        var file = scenario.File(context);
        context.PreferredExample = file?.ForMotor;
        var observers = context.Observers();
        var experiment = SetUp(context, file, observers);
        experiment.Warnings.ToList().ForEach(context.Terminal.Report);

        var programs = context.Programs(observers, experiment.Obstacle, ScenarioErrors.CannotSimulate);
        var result = Simulate(context, experiment, programs.Count > 0 ? programs : throw ScenarioErrors.NoObserver());
        result.Warnings.ToList().ForEach(context.Terminal.Report);
        output.Publish(context, result.Trials, result.Title, result.Notes, result.Facts, result.Tables);
        return ExitCode.Fine;
    }

    private static void List(CommandContext context)
    {
        var files = ScenarioFile.ShippedNames.Select(ScenarioFile.Shipped).OrderBy(file => file.ForMotor is not null);
        if (context.Json)
        {
            var scenarios = files.Select(file => new
            {
                file.Name,
                file.ForMotor,
                file.Description,
            });
            context.Terminal.Json(new { Scenarios = scenarios });
        }
        else
        {
            var rows = files.Select(file => new[] { file.Name, file.ForMotor ?? "any", file.Description });
            context.Terminal.Table(["Scenario", "Motor", "What happens"], rows);
        }
    }

    private Experiment SetUp(CommandContext context, ScenarioFile? file, IReadOnlyList<Observer> all)
    {
        if (all.Count == 0)
        {
            throw ScenarioErrors.NoObserver();
        }

        List<Observer> observers = [.. all.Where(observer => !observer.DrivesMotor)];
        if (observers.Count == 0)
        {
            return Driving(context, file, all);
        }

        // An observer with a motor model of its own goes on the drive only if something asks for a drive.
        var driveOption = DriveOption(context, file);
        var onDrive = observers.Any(driveOption is null ? Experiment.NeedsDrive : Experiment.FitsDrive);
        if (!onDrive && driveOption is not null)
        {
            throw UsageErrors.BadValue(
                driveOption,
                $"applies to a drive, and `{observers[0].Name}` runs on its own model or signals. Leave it out."
            );
        }

        var request = scenario.Request(context, Experiment.FreeInputs(observers, onDrive));
        return onDrive
            ? OnDrive(context, file ?? ScenarioFile.Shipped(ScenarioFile.DefaultName), request, observers.Count)
            : Experiment.OnOwnModels(file, request, observers[0].SampleTime);
    }

    private Experiment Driving(CommandContext context, ScenarioFile? file, IReadOnlyList<Observer> modules)
    {
        if (context.Get(sensorless))
        {
            throw UsageErrors.BadValue(
                sensorless,
                $"closes the drive's own loop, and `{modules[0].Name}` drives the motor itself. Leave it out."
            );
        }

        if (modules.Count > 1 && context.Get(log) is not null)
        {
            throw UsageErrors.BadValue(log, "holds one drive, and each of these has its own. Name one of them.");
        }

        var request = scenario.Request(context, Experiment.FreeInputs(modules, onDrive: true));
        return Experiment.Driving(file, context.Motor, request, modules);
    }

    // The first option given that only a drive can follow.
    private Option? DriveOption(CommandContext context, ScenarioFile? file)
    {
        if (context.Get(sensorless))
        {
            return sensorless;
        }

        return context.Get(log) is not null ? log : scenario.DriveOption(context, file);
    }

    private Experiment OnDrive(CommandContext context, ScenarioFile file, ScenarioRequest request, int observers)
    {
        if (file.ForMotor is { } intended && intended != context.Motor.Name)
        {
            context.Terminal.Note(
                $"this scenario was written for the motor `{Spelling.Excerpt(intended)}`, and does not "
                    + "scale. --motor chooses it."
            );
        }

        if (context.Get(sensorless) && observers > 1 && context.Get(log) is not null)
        {
            throw UsageErrors.BadValue(
                log,
                "holds one drive, and with --sensorless each observer has its own. Name one observer."
            );
        }

        request = request with { Sensorless = context.Get(sensorless) };
        return Experiment.OnDrive(file, context.Motor, request, context.Get(lowestSpeed));
    }

    private ExperimentResult Simulate(
        CommandContext context,
        Experiment experiment,
        IReadOnlyList<IntegerProgram> programs
    )
    {
        ExperimentResult? result = null;
        void RunInto(TextWriter? driveLog) =>
            output.Run(context, csv =>
                result = experiment.Run(programs, new(csv, driveLog, context.Terminal.Progress))
            );

        if (context.Get(log) is { } path)
        {
            OutputFiles.Write(context.PathOf(path), RunInto);
        }
        else
        {
            RunInto(null);
        }

        return result!;
    }
}
