using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>Modules that each drive a motor of their own. The result is what each ends with.</summary>
internal sealed class DrivenExperiment : Experiment
{
    private const string UsualScenario = """
        description = "A free rotor at rest"
        duration = "1 s"
        initial_angle = "100 deg"
        speed = 0

        [disturbances]
        adc_step = "0.1 %"
        current_noise = "0.1 %"
        current_offset = "0.5 %"
        dead_time = "0.5 %"
        """;

    private readonly ScenarioFile file;
    private readonly Motor drive;
    private readonly ScenarioPlan plan;
    private readonly bool waitsForDone;

    public DrivenExperiment(ScenarioFile? file, Motor drive, ScenarioRequest request, bool allEnd)
    {
        this.file = file ?? new("free_rotor", TomlFile.Parse(UsualScenario, "obsgen"));
        this.drive = drive;
        var motor = drive.IsKnown ? drive : LikelyMotors.Usual(drive);
        waitsForDone = allEnd && !request.Overrides.ContainsKey("duration");
        plan = ScenarioReader.Read(this.file, motor, request);
        if (waitsForDone)
        {
            // Faults are timed against the whole wait, and not against the scenario's own length.
            var longer = new Dictionary<string, TomlValue>(request.Overrides)
            {
                ["duration"] = new("duration", DrivenMotor.Patience, plan.Location),
            };
            plan = ScenarioReader.Read(this.file, motor, request with { Overrides = longer });
        }

        // A scenario's load is meant for a speed controller, and would run away with a rotor that is being measured.
        plan = allEnd ? plan with { Scenario = plan.Scenario with { Load = 0 } } : plan;
    }

    public override IReadOnlyList<Diagnostic> Warnings => plan.Warnings;

    public override string? Obstacle(Observer observer) =>
        observer.SampleTime != drive.SampleTime ? OwnSampleTime : MissingInput(observer, plan.Scenario);

    public override ExperimentResult Run(IReadOnlyList<IntegerProgram> programs, ExperimentSinks sinks)
    {
        List<DrivenRun> runs = [.. programs.Select(program => new DrivenRun(plan, new IntegerMachine(program)))];
        var trials = runs.ConvertAll(run => run.Trial);
        runs[0].Log = sinks.Log is { } log ? new DriveLog(log) : null;
        var csv = sinks.Estimates is { } writer
            ? new EstimateCsv(writer, trials, runs[0].HasTruth, sharedTruth: false)
            : null;
        RunTogether(runs, csv, sinks.Progress);

        var results = runs.ConvertAll(run => run.Result);
        var facts = new Dictionary<string, object?>
        {
            ["motor"] = drive.Name,
            ["scenario"] = file.Name,
            ["disturbances"] = plan.Scenario.Disturbances,
            ["plant"] = plan.Scenario.Detuning,
            ["faults"] = plan.Scenario.Faults.Any ? plan.Scenario.Faults : null,
            ["results"] = results,
        };
        var title = $"Simulation: scenario {file.Name}, motor {drive.Name}";
        return new(title, trials, [.. Notes()], facts, [.. results.Select(Doubt).OfType<Diagnostic>()])
        {
            Tables = [.. results.Zip(trials, TableOf)],
        };
    }

    private static Diagnostic? Doubt(DrivenResult result)
    {
        var when = $"{Figures.Plain(result.Seconds)} s";
        return result switch
        {
            { Tripped: true } => ScenarioErrors.Tripped(result.Name, when, DrivenMotor.TripLevel),
            { Saturated: true } => ScenarioErrors.Stopped(result.Name),
            { Done: false } => ScenarioErrors.NotDone(result.Name, when),
            _ => null,
        };
    }

    private static string[] Row(FinalOutput output, Quantity port)
    {
        string Shown(double value) => port.IsWhole ? $"{value:F0}" : Figures.Short(Figures.Shown(port, value));

        return
        [
            Figures.Label(port.Name, port),
            output.Meaning ?? Shown(output.Value),
            output.Truth is { } truth ? Shown(truth) : "",
            output.RelativeError is { } error && output.Value != 0 ? $"{100 * error:F1}" : "",
        ];
    }

    private Table TableOf(DrivenResult result, Trial trial)
    {
        List<string[]> rows = [.. result.Outputs.Zip(trial.Observer.Outputs, (each, output) => Row(each, output.Port))];
        var summary =
            $"{result.Name} {(result.Done == true ? "was done after" : "ran for")} {Figures.Plain(result.Seconds)} s. "
            + $"The largest current was {Figures.Plain(result.PeakCurrent)} A, "
            + $"{100 * result.PeakCurrent / drive.MaxCurrent:F0} % of max_current.";
        return new([$"Output of {result.Name}", "At the end", "Truth", "Error (%)"], rows, [summary])
        {
            Trials = [.. rows.Select(_ => trial)],
            IsText = [true, false, false, false],
        };
    }

    private IEnumerable<string> Notes()
    {
        yield return ScenarioNotes.Heading(file);
        yield return drive.IsKnown
            ? $"Motor {Spelling.Excerpt(drive.Name)}, driven by the outputs v_alpha and v_beta."
            : "The motor file gives only the drive, so v_alpha and v_beta drive a usual motor for those ratings.";
        if (plan.Scenario.Speed.Peak > 0 && !plan.Scenario.ImposedSpeed)
        {
            var unused = waitsForDone ? "speed, load and duration are" : "speed is";
            yield return $"There is no speed controller, so the scenario's {unused} not used.";
        }

        foreach (var line in ScenarioNotes.Flaws(plan.Scenario))
        {
            yield return line;
        }
    }
}
