using ObsGen.Compiler.Integer;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Lab.Scoring;
using ObsGen.Runs;

namespace ObsGen.Lab.Simulation;

/// <summary>Where a simulation writes while it runs.</summary>
/// <param name="Estimates">For <see cref="EstimateCsv"/>.</param>
/// <param name="Log">For the drive's signals.</param>
/// <param name="Progress">Told now and then what is going on.</param>
public sealed record ExperimentSinks(TextWriter? Estimates, TextWriter? Log, Action<string> Progress);

/// <param name="Notes">What was run and how, a line each.</param>
/// <param name="Facts">The same for JSON, by keys in snake_case.</param>
public sealed record ExperimentResult(
    string Title,
    IReadOnlyList<Trial> Trials,
    IReadOnlyList<string> Notes,
    IReadOnlyDictionary<string, object?> Facts,
    IReadOnlyList<Diagnostic> Warnings
)
{
    /// <summary>The results of modules that drive the motor.</summary>
    public IReadOnlyList<Table> Tables { get; init; } = [];
}

/// <summary>
/// The door to simulation. Set an experiment up, leave out the observers that meet an <see cref="Obstacle"/>, compile
/// the others and <see cref="Run"/> them.
/// </summary>
public abstract class Experiment
{
    private protected const string HowToDescribe =
        "Describe its inputs in the spec with observer.Drive(input, a function of observer.Time), "
        + "and its outputs with observer.Expect(name, value)";

    private protected const string DrivesAlone =
        "drives the motor itself, so it cannot be ranked with observers. Name it alone.";

    private protected const string OwnSampleTime =
        "sets a sample time of its own, and the drive runs at the motor file's. Make them equal.";

    private const int StepsPerReport = 8192;

    private protected Experiment() { }

    /// <summary>What is doubtful about the set-up.</summary>
    public abstract IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>Whether the observer belongs on the motor file's drive, and not on a model of its own.</summary>
    public static bool NeedsDrive(Observer observer) =>
        !observer.IsDescribed
        && (observer.RunsOnDrive ?? (Envelope.UsesDrive(observer) || (FitsDrive(observer) && observer.Plant is null)));

    /// <summary>Whether the observer watches a motor, be it the motor file's or not.</summary>
    public static bool FitsDrive(Observer observer) => DriveFeed.WatchesMotor(observer);

    /// <summary>The inputs that a user can give values to.</summary>
    public static IReadOnlyList<Quantity> FreeInputs(IEnumerable<Observer> observers, bool onDrive) =>
        [.. observers.SelectMany(observer => onDrive ? DriveFeed.ExtraInputs(observer) : ModelRun.Sources(observer))];

    /// <param name="lowestSpeed">Also finds how slowly each observer can run under the scenario's load.</param>
    public static Experiment OnDrive(ScenarioFile file, Motor motor, ScenarioRequest request, bool lowestSpeed) =>
        new DriveExperiment(file, motor, request, lowestSpeed);

    /// <summary>For modules that put out the motor's voltage.</summary>
    /// <param name="file">Null for a free rotor at rest.</param>
    public static Experiment Driving(
        ScenarioFile? file,
        Motor motor,
        ScenarioRequest request,
        IEnumerable<Observer> modules
    ) => new DrivenExperiment(file, motor, request, allEnd: modules.All(DrivenMotor.Ends));

    /// <param name="file">Null for none.</param>
    public static Experiment OnOwnModels(ScenarioFile? file, ScenarioRequest request, double sampleTime) =>
        new ModelExperiment(ModelScenario.Read(file, request, sampleTime), file?.Name, sampleTime);

    /// <summary>Why the observer cannot take part, as the rest of a sentence after its name; or null.</summary>
    public abstract string? Obstacle(Observer observer);

    public abstract ExperimentResult Run(IReadOnlyList<IntegerProgram> programs, ExperimentSinks sinks);

    /// <summary>Steps runs that share a clock until the last has ended.</summary>
    private protected static void RunTogether(
        IReadOnlyList<ISimulationRun> runs,
        EstimateCsv? csv,
        Action<string> progress
    )
    {
        var steps = runs.Max(run => run.Steps);
        var sampleTime = runs[0].Trial.Observer.SampleTime;
        for (var step = 0L; runs.Any(run => run.Running); step++)
        {
            foreach (var run in runs)
            {
                if (run.Running)
                {
                    run.Step();
                }
                else
                {
                    run.Trial.SitOut();
                }
            }

            csv?.WriteRow(step * sampleTime);
            if (step % StepsPerReport == 0)
            {
                progress($"Simulating: {100.0 * step / steps:F0} %");
            }
        }
    }

    /// <summary>The obstacle of an input that neither the drive nor the scenario gives, or null.</summary>
    private protected static string? MissingInput(Observer observer, Scenario scenario) =>
        DriveFeed.ExtraInputs(observer).FirstOrDefault(port => !scenario.Inputs.ContainsKey(port.Name)) is { } missing
            ? MissingInput(missing)
            : null;

    private protected static string MissingInput(Quantity port) =>
        $"needs a value for its input `{port.Name}`, in {port.Unit}. Give --input {port.Name}=VALUE, "
        + "or a profile under [inputs] in the scenario.";
}
