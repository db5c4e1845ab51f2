using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Lab.Scoring;
using ObsGen.Runs;

namespace ObsGen.Lab.Simulation;

/// <summary>Observers in one scenario of the motor file's drive.</summary>
internal sealed class DriveExperiment(ScenarioFile file, Motor motor, ScenarioRequest request, bool lowestSpeed)
    : Experiment
{
    public const double UsualSaturation = 0.2;

    private readonly ScenarioPlan plan = ScenarioReader.Read(file, motor, request);

    public override IReadOnlyList<Diagnostic> Warnings => plan.Warnings;

    public override string? Obstacle(Observer observer)
    {
        if (observer.DrivesMotor)
        {
            return DrivesAlone;
        }

        if (!FitsDrive(observer) && NeedsDrive(observer) && observer.Plant is null)
        {
            return $"sets RunsOnDrive, but takes none of a drive's currents. Remove that. {HowToDescribe}.";
        }

        if (!FitsDrive(observer))
        {
            return "does not watch a drive, so it cannot be ranked with those that do. "
                + "Name it alone to run it on its own model or signals.";
        }

        if (observer.SampleTime != motor.SampleTime)
        {
            return OwnSampleTime + (observer.Plant is null ? $" Does it watch no motor? {HowToDescribe}." : "");
        }

        if (request.Sensorless && !ObserverLoop.CanClose(observer))
        {
            return "needs the outputs theta and omega, or i_alpha and i_beta, to close the loop. "
                + "Leave out --sensorless.";
        }

        return MissingInput(observer, PlanFor(observer).Scenario);
    }

    public override ExperimentResult Run(IReadOnlyList<IntegerProgram> programs, ExperimentSinks sinks)
    {
        if (lowestSpeed)
        {
            new LowestSpeedSearch(plan).RequireSensibleLength();
        }

        List<DriveRun> runs =
        [
            .. programs.Select(program => new DriveRun(
                PlanFor(program.Observer),
                new IntegerMachine(program),
                request.Sensorless
            )),
        ];
        var trials = runs.ConvertAll(run => run.Trial);
        if (sinks.Log is { } log)
        {
            // A carrier is in the log only if there is no drive without one.
            var logged = runs.Find(run => !ObserverLoop.Steers(run.Trial.Observer)) ?? runs[0];
            logged.Log = new DriveLog(log);
        }

        var csv = sinks.Estimates is { } writer
            ? new EstimateCsv(writer, trials, name => DriveFeed.Truth(name) is not null, !request.Sensorless)
            : null;
        RunTogether(runs, csv, sinks.Progress);

        List<string> notes = [.. ScenarioNotes.Of(file, plan, request.Sensorless)];
        notes.AddRange(trials.SelectMany(trial => ScenarioNotes.OnOutputs(trial.Observer)));
        foreach (var observer in trials.Select(trial => trial.Observer).Where(GetsUsualSaturation))
        {
            notes.Add(
                $"{observer.Name}: its motor has {100 * UsualSaturation} % saturation, "
                    + "without which nothing would show the magnet's polarity. --saturation sets it for every observer."
            );
        }

        foreach (var run in runs.Where(run => run.RanAwayAt is not null))
        {
            var time = Figures.Plain(run.RanAwayAt!.Value);
            notes.Add($"{run.Trial.Observer.Name}: the load ran away with the rotor, and the run ended at {time} s.");
        }

        if (lowestSpeed)
        {
            notes.AddRange(FindLowestSpeeds(trials, sinks.Progress));
        }

        var title = $"Simulation: scenario {file.Name}, motor {motor.Name}";
        return new(title, trials, notes, Facts(), [.. trials.SelectMany(Doubts)]);
    }

    /// <summary>An observer injects a d current to find the magnet's polarity, which only saturation shows.</summary>
    public static bool NeedsSaturation(Observer observer) =>
        observer.Motor.Flux > 0 && observer.Outputs.Any(output => output.Port.Name == "i_inject");

    private bool GetsUsualSaturation(Observer observer) => !plan.NamesSaturation && NeedsSaturation(observer);

    // An input that nobody has given a value does what the observer's own model says, if it says.
    private ScenarioPlan PlanFor(Observer observer)
    {
        var inputs = new Dictionary<string, Profile>(plan.Scenario.Inputs);
        foreach (var port in DriveFeed.ExtraInputs(observer))
        {
            if (!inputs.ContainsKey(port.Name) && PlantRun.Declared(observer, port.Name) is { } declared)
            {
                inputs[port.Name] = Profile.Sampled(declared, plan.Scenario.Duration, motor.SampleTime);
            }
        }

        var scenario = plan.Scenario with { Inputs = inputs };
        if (GetsUsualSaturation(observer))
        {
            scenario = scenario with { Detuning = scenario.Detuning with { Saturation = UsualSaturation } };
        }

        return plan with
        {
            Scenario = scenario,
        };
    }

    private IEnumerable<string> FindLowestSpeeds(List<Trial> trials, Action<string> progress)
    {
        var onAngle = trials.FindAll(trial => ObserverLoop.GivesRotor(trial.Observer));
        progress("Finding the lowest speeds");
        Parallel.ForEach(onAngle, trial =>
            trial.LowestSpeed = new LowestSpeedSearch(PlanFor(trial.Observer)).For(trial.Machine.Program)
        );
        return new LowestSpeedSearch(plan).Notes();
    }

    private IEnumerable<Diagnostic> Doubts(Trial trial)
    {
        if (!NeedsDrive(trial.Observer))
        {
            yield return ScenarioErrors.OtherMotor(trial.Observer.Name, motor);
        }

        // A loop that never closed has its own explanation.
        if (trial.Headline is null && trial.HeldLoop != false)
        {
            var why = trial.HasTruth
                ? $"no sample is {Figures.InWords(plan.Scoring)}. "
                    + "Lengthen the run, or lower `after` and `min_speed` under [score]."
                : "none of its outputs is named as a signal of the drive. "
                    + "Call them theta, omega, load, psi or resistance.";
            yield return ScenarioErrors.NothingScored(trial.Observer.Name, why);
        }
    }

    private Dictionary<string, object?> Facts() =>
        new()
        {
            ["motor"] = motor.Name,
            ["scenario"] = file.Name,
            ["sensorless"] = request.Sensorless,
            ["disturbances"] = plan.Scenario.Disturbances,
            ["plant"] = plan.Scenario.Detuning,
            ["faults"] = plan.Scenario.Faults.Any ? plan.Scenario.Faults : null,
            ["heating"] = plan.Scenario.Heating?.Peak,
            ["load_share"] = plan.LoadShare,
        };
}
