using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Runs;

namespace ObsGen.Firmware.Verify;

/// <summary>The simulated inputs that the C is checked and measured on.</summary>
internal static class Workloads
{
    // Calibration used 0, so these runs are new to the formats.
    private const int EnvelopeSeed = 1;

    private const int TypicalSteps = 5000;
    private const int ShortestQuietRun = 20_000;
    private const int LongestQuietRun = 200_000;
    private const int VeryLongQuietRun = 1_000_000;

    /// <summary>The envelope, its long runs and, on a drive, the named scenarios that suit any motor.</summary>
    public static IReadOnlyList<Stimulus> All(Observer observer) =>
        [
            .. Envelope.Runs(observer, EnvelopeSeed),
            .. NamedScenarios.Runs(observer),
            .. Envelope.LongRuns(observer, EnvelopeSeed),
        ];

    /// <summary>About as long as the steps that were asked for.</summary>
    public static IEnumerable<Stimulus> Quiet(Observer observer, int steps) =>
        Envelope.QuietRuns(observer, EnvelopeSeed, Math.Clamp(steps, ShortestQuietRun, LongestQuietRun));

    public static IEnumerable<Stimulus> VeryLongQuiet(Observer observer) =>
        Envelope.QuietRuns(observer, EnvelopeSeed, VeryLongQuietRun);

    /// <summary>One run of ordinary work.</summary>
    public static Stimulus Typical(Observer observer)
    {
        if (Envelope.UsesDrive(observer))
        {
            return Envelope.OnDrive(observer, "start and load step", TypicalScenario(observer.MotorAtOwnRate));
        }

        // Its stages cost very different amounts, so all of them must run.
        if (observer.DrivesMotor)
        {
            return Envelope.Runs(observer, EnvelopeSeed).First();
        }

        // Described signals can run for longer than a target has room for.
        var steady = Envelope.Runs(observer, EnvelopeSeed).OrderByDescending(run => run.IsSteady).First();
        return steady with { Rows = [.. steady.Rows.Take(TypicalSteps)], Truths = null };
    }

    /// <summary>A module that drives the motor gets through its stages only on its own currents.</summary>
    public static Stimulus For(IntegerProgram program, Stimulus run) =>
        program.Observer.DrivesMotor ? run.For(new IntegerMachine(program)) : run;

    public static IEnumerable<DriveSample> TypicalDrive(Motor motor) =>
        DriveSimulator.Run(motor, TypicalScenario(motor));

    public static Stimulus Of(Observer observer, string name, IEnumerable<DriveSample> samples)
    {
        var feed = new DriveFeed(observer);
        return new Stimulus(name, [.. samples.Select(sample => feed.Inputs(sample))]) { IsSteady = true };
    }

    /// <summary>
    /// A start and a load step. The speed is imposed, so that every motor takes the same number of steps.
    /// </summary>
    private static Scenario TypicalScenario(Motor motor)
    {
        var scale = new DriveScale(motor);
        var duration = TypicalSteps * motor.SampleTime;
        return new Scenario
        {
            Duration = duration,
            ImposedSpeed = true,
            Speed = new Profile((0, 0), (0.3 * duration, 0.6 * scale.TopSpeed)),
            CurrentQ = Profile.Step(0.6 * duration, 0.5 * scale.Current, from: 0.2 * scale.Current),
            Disturbances = Disturbances.Quiet(motor),
        };
    }
}
