using ObsGen.Drive.Control;

namespace ObsGen.Drive;

/// <summary>
/// A motor under field-oriented control, one sample at a time: read <see cref="Sample"/>, then <see cref="Advance"/>.
/// As in real firmware, a command takes effect one period after its measurement and is held for a period.
/// A scenario gives the same bits on every machine.
/// </summary>
public sealed class DriveSimulator
{
    private readonly Scenario scenario;
    private readonly double sampleRate;
    private readonly double sampleTime;
    private readonly MotorPlant plant;
    private readonly Motor motor;
    private readonly BestCurrents? bestCurrents;
    private readonly SpeedController speedController;
    private readonly SeededRandom random;
    private readonly double deadVoltage;
    private readonly double deadBand;
    private readonly double lateFraction;
    private readonly double latency;
    private readonly Profile currentD;

    // Newest first. Entry 1 is what the firmware believes is applied in the coming period; the last two really are.
    // Null is a period with the switches off.
    private readonly Phasor?[] commands;
    private CurrentController currentController;
    private DriveSample sample;
    private Phasor previousCurrentDq;
    private bool wasForced;
    private long step;

    /// <param name="startsOff">Whether the inverter was off before time zero.</param>
    internal DriveSimulator(Motor motor, Scenario scenario, bool startsOff = false)
    {
        (this.motor, this.scenario) = (motor, scenario);
        sampleRate = motor.SampleRate;
        sampleTime = motor.SampleTime;
        Steps = StepsOf(motor, scenario);
        latency = 1 + scenario.Disturbances.Delay;
        currentD = scenario.CurrentD.IsZero ? new DriveScale(motor).MagnetisingCurrent : scenario.CurrentD;
        bestCurrents = scenario.MostTorquePerAmpere ? new(motor, scenario.CurrentLimit ?? motor.MaxCurrent) : null;

        var theta = scenario.InitialAngle;
        var omega = scenario.Faults.IsBlocked(0) ? 0 : scenario.SpeedAtStart;
        plant = new MotorPlant(motor, scenario.Detuning, theta, omega);
        currentController = new CurrentController(motor, scenario, latency, theta, omega);
        speedController = new SpeedController(motor, scenario);
        random = new SeededRandom(scenario.Seed);

        // The DC link is sqrt(3) times the largest phase voltage. A current that the error itself would reverse within
        // a period sticks at zero, so the error fades there.
        deadVoltage = scenario.Disturbances.DeadTime * sampleRate * Math.Sqrt(3) * motor.MaxVoltage;
        deadBand =
            2
            * deadVoltage
            * sampleTime
            / (motor.KnownFluxMap?.SmallestInductance ?? Math.Min(motor.InductanceD, motor.InductanceQ));

        // Before time zero the drive was idling at zero current, so a spinning rotor meets no short circuit.
        lateFraction = latency - Math.Floor(latency);
        commands =
        [
            .. Enumerable
                .Range(1, (int)latency + 2)
                .Select(Phasor? (age) => startsOff ? null : currentController.IdleVoltage(theta, omega, latency - age)),
        ];
        Measure();
    }

    /// <summary>The number of samples in the scenario.</summary>
    public long Steps { get; }

    /// <summary>False once every sample of the scenario has been passed.</summary>
    public bool Running => step < Steps;

    public ref readonly DriveSample Sample => ref sample;

    public static long StepsOf(Motor motor, Scenario scenario) =>
        (long)Math.Round(scenario.Duration * motor.SampleRate);

    /// <summary>The whole scenario, with the loop closed on an encoder and the measured currents.</summary>
    public static IEnumerable<DriveSample> Run(Motor motor, Scenario scenario)
    {
        for (var drive = new DriveSimulator(motor, scenario); drive.Running; drive.Advance())
        {
            yield return drive.Sample;
        }
    }

    /// <summary>
    /// Runs the controller on the present sample, or on the feedback in its place, and moves on by one period.
    /// </summary>
    internal void Advance(in Feedback feedback = default)
    {
        Array.Copy(commands, 0, commands, 1, commands.Length - 1);
        var isOff = feedback.InverterOff || scenario.Faults.IsCoasting(sample.Time);
        commands[0] = isOff ? null : feedback.Voltage ?? Control(feedback);

        var load = scenario.Load.At(sample.Time + sampleTime / 2);
        var acceleration = ImposedAcceleration();
        plant.Open = scenario.Faults.OpenDuring(sample.Time);
        var lost = DeadTimeError();
        var bus = BusShare(sample.Time + sampleTime / 2);
        if (lateFraction > 0)
        {
            Apply(commands[^1], lateFraction * sampleTime);
        }

        Apply(commands[^2], (1 - lateFraction) * sampleTime);
        step++;
        Measure();

        void Apply(Phasor? command, double time)
        {
            if (command is { } voltage)
            {
                plant.Advance(bus * (voltage - lost), time, load, acceleration);
            }
            else
            {
                plant.Coast(bus * (scenario.VoltageLimit ?? motor.MaxVoltage), time, load, acceleration);
            }
        }
    }

    private Phasor Control(in Feedback feedback)
    {
        var theta = feedback.Theta ?? sample.Theta;
        var omega = feedback.Omega ?? sample.Omega;
        var current = feedback.Current ?? sample.Current;
        if (commands[1] is null)
        {
            currentController = new CurrentController(motor, scenario, latency, theta, omega);
        }

        if (wasForced && feedback.CurrentReference is null)
        {
            speedController.TakeOver(current.SeenFrom(Phasor.Direction(theta)).Y);
        }

        wasForced = feedback.CurrentReference is not null;
        var reference = feedback.CurrentReference ?? CurrentReference(omega, feedback.Busy);
        if (feedback.Injection is not { } injection)
        {
            return currentController.Command(reference, current, theta, omega);
        }

        var frame = Phasor.Direction(theta);
        var currentDq = current.SeenFrom(frame);
        var mean = 0.5 * (currentDq + previousCurrentDq);
        previousCurrentDq = currentDq;

        // The carrier is aimed at where its axis will be half-way through the period in which it acts.
        var axis = injection.Axis ?? theta;
        var carrier = injection.Voltage * Phasor.Direction(axis + omega * sampleTime * (latency + 0.5));
        reference += injection.Current * Phasor.Direction(axis - theta);
        return currentController.Command(reference, mean.Turned(frame), theta, omega, carrier);
    }

    private Phasor CurrentReference(double omega, bool busy)
    {
        if (busy)
        {
            return default;
        }

        var d = currentD.At(sample.Time);
        var room = bestCurrents?.LargestQ ?? double.PositiveInfinity;
        room = Math.Min(room, currentController.RoomForQ(bestCurrents is null ? d : 0));
        var q = scenario.ImposedSpeed
            ? scenario.CurrentQ.At(sample.Time)
            : speedController.Command(scenario.Speed.At(sample.Time) - omega, room);

        // A rotor without a magnet shows only while current flows.
        var best = bestCurrents?.DFor(q) ?? d;
        return new(motor.Flux == 0 && Math.Abs(best) < Math.Abs(d) / 2 ? d / 2 : best, q);
    }

    private double BusShare(double time)
    {
        var (ripple, frequency) = (scenario.Disturbances.BusRipple, scenario.Disturbances.BusRippleFrequency);
        return ripple == 0 ? 1 : 1 + ripple * Phasor.Direction(frequency * time).Y;
    }

    // Over the coming period. Null when the rotor is free.
    private double? ImposedAcceleration()
    {
        var (time, faults) = (step / sampleRate, scenario.Faults);
        if (faults.IsBlocked(time))
        {
            var timeLeft = faults.BlockedAt!.Value + faults.StopTime - time;
            return -plant.Omega / Math.Max(timeLeft, sampleTime);
        }

        return scenario.ImposedSpeed ? (scenario.Speed.At((step + 1) / sampleRate) - plant.Omega) * sampleRate : null;
    }

    private Phasor DeadTimeError()
    {
        return deadVoltage == 0 ? default : deadVoltage * Phasor.FromPhases(Sign(0), Sign(1), Sign(2));

        double Sign(int phase) => Math.Clamp(sample.TrueCurrent.Phase(phase) / deadBand, -1, 1);
    }

    private void Measure()
    {
        var (time, disturbances, truth) = (step / sampleRate, scenario.Disturbances, plant.Current);
        if (scenario.Heating is { } heating)
        {
            plant.Heat(heating.At(time));
        }

        var current = truth + new Phasor(disturbances.CurrentOffset, 0) + Noise(disturbances.CurrentNoise);
        if (disturbances.AdcStep is > 0 and var count)
        {
            var (a, b) = (Math.Round(current.Phase(0) / count) * count, Math.Round(current.Phase(1) / count) * count);
            current = Phasor.FromPhases(a, b, -a - b);
        }

        var voltage = commands[1].GetValueOrDefault() + Noise(disturbances.VoltageNoise);
        var load = ImposedAcceleration() is { } imposed ? plant.LoadFor(imposed) : scenario.Load.At(time);
        sample = new(
            time,
            voltage,
            current,
            plant.Theta,
            plant.Omega,
            load,
            plant.Flux,
            plant.Resistance,
            plant.ActiveFlux,
            truth,
            plant.CurrentDq
        )
        {
            DeadVoltage = deadVoltage,
        };
    }

    private Phasor Noise(double deviation) =>
        deviation > 0 ? deviation * new Phasor(random.Gaussian(), random.Gaussian()) : default;
}
