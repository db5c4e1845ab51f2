using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Files;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Logs;

/// <summary>What a replay found.</summary>
/// <param name="Notes">How the log was read and what fits it, a line each.</param>
/// <param name="Json">The same for a program, under keys in snake_case.</param>
public sealed record ReplayResult(
    string Title,
    IReadOnlyList<Trial> Trials,
    IReadOnlyList<Diagnostic> Warnings,
    IReadOnlyList<string> Notes,
    IReadOnlyDictionary<string, object?> Json
);

/// <summary>
/// The door to logs: it opens one for some observers, says which of them it cannot feed, and runs the rest.
/// </summary>
public sealed class Replay : IDisposable
{
    private const int RowsPerReport = 1 << 15;

    // Where there is no motor whose time scale is known.
    private const int SettlingSteps = 1000;

    private readonly UserPath path;
    private readonly LogOptions options;
    private readonly LogNeeds needs;
    private readonly MotorLog log;

    /// <summary>Surveys the log, and refuses it if it is being read the wrong way.</summary>
    public Replay(UserPath path, Motor motor, IReadOnlyList<Observer> observers, LogOptions options)
    {
        this.path = path;
        this.options = options;
        needs = new LogNeeds(observers, motor);
        log = new MotorLog(path, needs, options);
    }

    private bool IsOfMotor => log.Map.Stator is not null && needs.IsSynchronous;

    /// <summary>The first rows of a motor's log, as an observer's step takes them.</summary>
    public static List<DriveSample> Samples(
        UserPath path,
        Motor motor,
        LogOptions options,
        int most,
        Action<Diagnostic> warn
    )
    {
        using var log = new MotorLog(path, motor, options);
        List<DriveSample> samples = [.. log.Samples().Take(most).Select(row => row.Sample)];
        log.Warnings().ForEach(warn);
        return samples;
    }

    public static Diagnostic Refusal(string observer, string obstacle) => LogErrors.CannotFeed(observer, obstacle);

    /// <summary>Why the observer cannot run on this log, or null.</summary>
    public string? Obstacle(Observer observer)
    {
        if (observer.DrivesMotor)
        {
            return "drives the motor itself, and a log cannot answer its voltages. Use `obsgen simulate`.";
        }

        var unfed = new PortFeed(observer, log.Map).Unfed;
        if (unfed.Count > 0)
        {
            return LogErrors.Unfed(unfed, log.Map, DriveFeed.WatchesMotor(observer));
        }

        if (Math.Abs(observer.SampleTime * log.Motor.SampleRate - 1) > 1e-9)
        {
            return "has another sample time than the other observers. Replay it by itself.";
        }

        return ObserverLoop.Injects(observer) && !HasCarrierOf(observer) ? LogErrors.NoCarrier : null;
    }

    /// <param name="csv">Where to write the estimates, if anywhere.</param>
    /// <param name="progress">Told now and then how far it has come.</param>
    public ReplayResult Run(IReadOnlyList<IntegerProgram> programs, TextWriter? csv, Action<string> progress)
    {
        if (programs.Count == 0)
        {
            throw LogErrors.NothingToRun(path.Location);
        }

        var window = Window();
        Trial[] trials = [.. programs.Select(program => new Trial(new IntegerMachine(program), window))];
        PortFeed[] feeds = [.. trials.Select(trial => new PortFeed(trial.Observer, log.Map))];
        var estimates = csv is null ? null : new EstimateCsv(csv, trials, HasTruth, sharedTruth: true, "corrupt");
        foreach (var row in log.Samples())
        {
            // A corrupt row is stepped like any other, but is not scored. An unknown speed excludes nothing.
            var counts = !row.IsCorrupt && !(Math.Abs(row.Sample.Omega) < window.MinSpeed);
            for (var index = 0; index < trials.Length; index++)
            {
                trials[index].Step(row.Sample.Time, feeds[index].Inputs(row), feeds[index].Truths(row), counts);
            }

            estimates?.WriteRow(row.LogTime, row.IsCorrupt ? 1 : 0);
            if (log.Rows % RowsPerReport == 0)
            {
                progress($"Replaying: {100 * log.Progress:F0} %, {log.Rows} rows");
            }
        }

        return Result(trials, window);
    }

    public void Dispose() => log.Dispose();

    // A short capture is scored over its second half.
    private ScoreWindow Window()
    {
        var usual = IsOfMotor ? ScoreWindow.Default(log.Motor) : new(SettlingSteps * log.Motor.SampleTime, MinSpeed: 0);
        return usual with
        {
            After = options.ScoreAfter ?? Math.Min(usual.After, log.Duration / 2),
            MinSpeed = options.ScoreAbove ?? usual.MinSpeed,
        };
    }

    private bool HasTruth(string output) =>
        log.Map.Truths.Any(channel => channel.Role == PortColumns.TruthPrefix + output)
        || (output is Roles.Angle or Roles.Speed && log.HasEncoder)
        || (output == Roles.Speed && log.Map.Speed is not null);

    private bool HasCarrierOf(Observer observer)
    {
        if (!observer.Outputs.Any(output => output.Port.Name == CarrierCheck.Output))
        {
            return false;
        }

        using var again = new MotorLog(path, needs, options);
        return CarrierCheck.IsIn(again, observer);
    }

    private ReplayResult Result(Trial[] trials, ScoreWindow window)
    {
        var warnings = log.Warnings();
        if (trials.All(trial => trial.Headline is null) && WhyUnscored(trials, window) is { } why)
        {
            warnings.Add(why);
        }

        var fit = log.Suggest();
        var name = Path.GetFileName(path.Shown);
        return new ReplayResult(
            IsOfMotor ? $"Replay of {name} on {log.Motor.Name}" : $"Replay of {name}",
            trials,
            warnings,
            [.. LogNotes.Reading(log), .. IsOfMotor && log.HasEncoder ? LogNotes.Advice(log, fit) : []],
            new Dictionary<string, object?>
            {
                ["motor"] = log.Motor.Name,
                ["log"] = Description(),
                ["suggestions"] = fit,
                ["warnings"] = warnings.Select(warning => new
                {
                    Code = warning.Id,
                    warning.Message,
                    warning.Location?.Line,
                }),
            }
        );
    }

    // A motor's log without an encoder is an everyday case, and is ranked by lock instead.
    private Diagnostic? WhyUnscored(Trial[] trials, ScoreWindow window)
    {
        if (trials.SelectMany(trial => trial.Outputs).Any(output => output.Truth.HasValues))
        {
            return LogWarnings.NothingInWindow(path.Location, window);
        }

        var output = trials[0].Observer.Outputs[0].Port;
        return IsOfMotor && output.Name == Roles.Angle ? null : LogWarnings.NoTruth(path.Location, output.Name);
    }

    private object Description() =>
        new
        {
            File = path.Shown,
            log.Form,
            log.Rows,
            log.FileRows,
            Resampled = log.Timing.Resampler is not null,
            MeasuredRate = log.Timing.Rate,
            log.Motor.SampleRate,
            log.VoltageDelay,
            log.AngleOffset,
            Columns = log.Map.Channels.Select(channel => new
            {
                channel.Role,
                Number = channel.Index + 1,
                channel.Name,
                channel.Factor,
                channel.Offset,
            }),
            log.CorruptCount,
            log.CorruptRows,
            Miswired = log.WiringFaults.Count > 0,
        };
}
