using ObsGen.Compiler.Running;
using ObsGen.Drive;

namespace ObsGen.Runs;

/// <summary>The conditions that an observer's formats must hold in, and the plant that they are simulated on.</summary>
public static class Envelope
{
    /// <summary>How far beyond their declared limits the runs drive the signals.</summary>
    public const double Overload = 1.5;

    private const int LongRun = 20_000;

    // About a thousand counts of a port.
    private const double QuietShare = 6e-5;

    public static IEnumerable<Stimulus> Runs(Observer observer, int seed)
    {
        var sensors = observer.Plant?.Sensors.Select(sensor => sensor.Name).ToList() ?? [];
        Quantity[] guessed = [.. DriveFeed.ExtraInputs(observer).Where(port => !sensors.Contains(port.Name))];
        var runs = TunedRuns.Across(observer, (tuned, isNeeded) => RunsAtOnePoint(tuned, seed, isNeeded));
        return runs.Select(run => run with { GuessedInputs = guessed });
    }

    /// <summary>Runs that calibration has no time for, in which something slow can settle or drift.</summary>
    public static IEnumerable<Stimulus> LongRuns(Observer observer, int seed)
    {
        if (UsesDrive(observer))
        {
            yield return new DriveEnvelope(observer, seed).LongStandstill(LongRun);
        }

        // Calibration has followed described signals to their end.
        if (UsesOwnPlant(observer) && !observer.IsDescribed && !observer.DrivesMotor)
        {
            yield return new ModelEnvelope(observer, seed).Ordinary(LongRun);
        }
    }

    /// <summary>Runs in which little happens, so that little corrects a state that drifts.</summary>
    public static IEnumerable<Stimulus> QuietRuns(Observer observer, int seed, int steps)
    {
        if (!observer.States.Any(state => observer.IsAllowedToDrift(state.Quantity)))
        {
            yield break;
        }

        yield return Noise(observer, new SeededRandom(seed), steps);
        if (UsesDrive(observer))
        {
            yield return new DriveEnvelope(observer, seed).Idling(steps);
        }
    }

    /// <summary>Whether the observer was written for the motor file's motor, and so runs on its drive.</summary>
    public static bool UsesDrive(Observer observer)
    {
        if (observer.IsDescribed || observer.DrivesMotor)
        {
            return false;
        }

        var motor = observer.Motor;
        var isForThisMotor = observer.Plant is { } plant
            ? IsModelOfTheMotor(plant, observer)
            : observer.ReadsMotor || observer.ReadsLimits;
        return (observer.RunsOnDrive ?? (DriveFeed.WatchesMotor(observer) && isForThisMotor))
            && (motor.Flux > 0 || motor.InductanceD != motor.InductanceQ);
    }

    /// <summary>A scenario of the drive as the observer sees it: a run for accuracy, unless it has a fault.</summary>
    public static Stimulus OnDrive(Observer observer, string name, Scenario scenario)
    {
        var hasFault = scenario.Faults.Any;
        return new DriveRecorder(observer).Record(new(name, scenario) { IsSteady = !hasFault, IsExtreme = hasFault });
    }

    private static Stimulus Noise(Observer observer, SeededRandom random, int steps)
    {
        double Sample(Quantity port) =>
            Math.Clamp(
                Math.Clamp(0, port.Min, port.Max) + QuietShare * port.Limit * random.Uniform(-1, 1),
                port.Min,
                port.Max
            );

        return new(
            "noise alone",
            [.. Enumerable.Range(0, steps).Select(_ => observer.Inputs.Select(Sample).ToArray())]
        );
    }

    // A plant's own runs are all kept: each depends on how long those before it lasted, so none can be skipped.
    private static IEnumerable<Stimulus> RunsAtOnePoint(Observer observer, int seed, Predicate<int> isNeeded)
    {
        if (observer.DrivesMotor)
        {
            return new DrivenEnvelope(observer, seed).Runs();
        }

        var onDrive = UsesDrive(observer) ? new DriveEnvelope(observer, seed).Runs(isNeeded) : [];
        return UsesOwnPlant(observer) ? onDrive.Concat(new ModelEnvelope(observer, seed).Runs()) : onDrive;
    }

    // A plant that borrows only the file's limits or resistance is another machine. So is one with a sensor that the
    // drive cannot supply.
    private static bool IsModelOfTheMotor(Model plant, Observer observer)
    {
        string[] magnetics = [MotorKeys.Flux, MotorKeys.Inductance, MotorKeys.InductanceD, MotorKeys.InductanceQ];
        var extras = DriveFeed.ExtraInputs(observer).Select(port => port.Name);
        return observer.MotorReads.Overlaps(magnetics)
            && !extras.Intersect(plant.Sensors.Select(sensor => sensor.Name)).Any();
    }

    private static bool UsesOwnPlant(Observer observer) =>
        !UsesDrive(observer) || (observer.Plant is { } plant && Feeds(plant, observer) && IsMoreThanTheDrive(plant));

    private static bool Feeds(Model plant, Observer observer)
    {
        var ports = observer.Inputs.Select(port => port.Name).ToHashSet();
        var sensors = plant.Sensors.Select(sensor => sensor.Name).ToList();
        return ports.Overlaps(sensors) && ports.IsSubsetOf(sensors.Concat(plant.Inputs.Select(input => input.Name)));
    }

    // The drive simulates a motor whose currents and fluxes obey linear equations. It stands in for such a plant, but
    // not for a flux map.
    private static bool IsMoreThanTheDrive(Model plant)
    {
        var windings = plant
            .States.Zip(plant.Motion, (state, law) => (State: state, Law: law))
            .Where(entry => !plant.IsConstant(entry.State.Symbol))
            .Where(entry => entry.State.Unit == Unit.Ampere || entry.State.Unit == Unit.Weber)
            .ToList();
        Vector symbols = [.. windings.Select(entry => entry.State.Symbol)];
        return !windings.Select(entry => entry.Law).Concat(plant.Measurements).All(law => law.IsLinearIn(symbols));
    }
}
