using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Drive.Scenarios;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>Observers of something other than the motor file's drive, each on its own plant or signals.</summary>
internal sealed class ModelExperiment(ModelScenario scenario, string? scenarioName, double sampleTime) : Experiment
{
    public override IReadOnlyList<Diagnostic> Warnings => scenario.Warnings;

    public override string? Obstacle(Observer observer)
    {
        if (observer.DrivesMotor)
        {
            return DrivesAlone;
        }

        if (observer.SampleTime != sampleTime)
        {
            return "has another sample time than the first observer. Simulate them one at a time.";
        }

        var modelled = observer.Plant?.Inputs ?? [];
        var stray = ModelRun
            .Sources(observer)
            .Except(modelled)
            .FirstOrDefault(port => !scenario.Inputs.ContainsKey(port.Name) && !observer.Signals.Drives(port.Name));
        if (stray is null)
        {
            return null;
        }

        return observer.Plant is null
            ? $"has no signal for its input `{stray.Name}`. {HowToDescribe}. "
                + $"Or set observer.Plant, or give --input {stray.Name}=VALUE."
            : $"has the input `{stray.Name}`, which is neither an input nor a measurement of its model. "
                + $"Give them the same names, or give --input {stray.Name}=VALUE.";
    }

    public override ExperimentResult Run(IReadOnlyList<IntegerProgram> programs, ExperimentSinks sinks)
    {
        List<ModelRun> runs = [.. programs.Select(program => new ModelRun(new IntegerMachine(program), scenario))];
        var trials = runs.ConvertAll(run => run.Trial);
        var csv = sinks.Estimates is { } writer
            ? new EstimateCsv(writer, trials, name => runs.Exists(run => run.HasTruth(name)), sharedTruth: false)
            : null;
        RunTogether(runs, csv, sinks.Progress);

        List<Diagnostic> doubts = [.. runs.Select(Doubt).Concat(runs.Select(ReplacedInput)).OfType<Diagnostic>()];
        if (doubts.Exists(doubt => !doubt.IsWarning))
        {
            throw new DiagnosticException(doubts);
        }

        var title = $"Simulation: {string.Join(", ", trials.Select(trial => trial.Observer.Name))}";
        var facts = new Dictionary<string, object?> { ["scenario"] = scenarioName };
        return new(title, trials, [.. runs.SelectMany(run => run.Notes)], facts, doubts);
    }

    private static Diagnostic? Doubt(ModelRun run)
    {
        var name = run.Trial.Observer.Name;
        if (run.Escaped is { } escaped)
        {
            return ScenarioErrors.PlantEscaped(name, escaped.Name, run.Elapsed, run.Elapsed > run.Trial.Scoring.After);
        }

        var why = run.Trial.Observer.Plant is null
            ? "its spec does not say what an output should be. Add observer.Expect(name, value)."
            : "none of its outputs is named as a state of its model.";
        return run.Trial.Scored.Any()
            ? null
            : ScenarioErrors.NothingScored(name, $"{why} --out and --report show the outputs.");
    }

    // What is expected as a function of time cannot follow an input that the user has replaced.
    private Diagnostic? ReplacedInput(ModelRun run)
    {
        var observer = run.Trial.Observer;
        var replaced = observer.Signals.Driven.FirstOrDefault(input => scenario.Inputs.ContainsKey(input.Name));
        if (replaced is null || observer.Signals.Expected.Count == 0)
        {
            return null;
        }

        var message =
            $"the value given for `{replaced.Name}` replaces the one that `{observer.Name}` describes, but the outputs "
            + "are still scored against what its spec expects. Make sure that this holds for the new input too.";
        return new Diagnostic(512, message, replaced.Location, IsWarning: true);
    }
}
