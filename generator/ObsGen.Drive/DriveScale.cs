using ObsGen.Drive.Control;
using ObsGen.Drive.Scenarios;

namespace ObsGen.Drive;

/// <summary>A motor's own measures of speed and time, which let one scenario suit any motor.</summary>
public sealed class DriveScale
{
    private const double AssumedRunUpSamples = 500;
    private const double FewestSamplesPerTurn = 5;
    private const double MagnetisingShare = 0.5;

    // How far the speed may sag while the whole torque is taken on in LoadTime, as a share of the top speed.
    private const double LoadingSag = 0.2;

    public DriveScale(Motor motor)
    {
        Current = Math.Min(motor.MaxCurrent, 0.6 * motor.MaxVoltage / motor.Resistance);
        var saliency = motor.InductanceD - motor.InductanceQ;
        MagnetisingCurrent = motor.Flux == 0 ? Math.Sign(saliency) * MagnetisingShare * Current : 0;
        TorqueFlux = motor.Flux + saliency * MagnetisingCurrent;
        TorquePerAmpere = TorqueFlux > 0 ? 1.5 * motor.PolePairs * TorqueFlux : throw ScenarioErrors.NoTorque(motor);
        var currentQ = Math.Sqrt(Current * Current - MagnetisingCurrent * MagnetisingCurrent);
        Torque = motor.KnownFluxMap?.At(MagnetisingCurrent, currentQ) is var (fluxD, fluxQ)
            ? 1.5 * motor.PolePairs * (fluxD * currentQ - fluxQ * MagnetisingCurrent)
            : TorquePerAmpere * currentQ;

        var largestTorque = TorquePerAmpere * motor.MaxCurrent;
        var momentumPerInertia = motor.MaxSpeed / motor.PolePairs;
        Inertia = motor.KnownInertia ?? AssumedRunUpSamples * motor.SampleTime * largestTorque / momentumPerInertia;
        RunUpTime = Inertia * momentumPerInertia / largestTorque;

        // On a heavy rotor, a fast loop would turn a small speed error into full current.
        SpeedBandwidth = Math.Min(0.02 * motor.SampleRate, 20 / RunUpTime);

        // An estimated speed lags, by more on a slow motor, and the speed loop has to stay below that.
        SensorlessBandwidth = Math.Min(SpeedBandwidth, 0.06 * motor.MaxSpeed);

        TopSpeed = TopSpeedOf(motor);
        var timeAtFullTorque = Inertia * TopSpeed / motor.PolePairs / Torque;
        RampTime = Math.Max(Math.Max(4 * timeAtFullTorque, 20 / SpeedBandwidth), 20 * Math.Tau / TopSpeed);

        // Under a rising load the speed sags by the load's slope over the speed controller's integral gain.
        var integralGain = timeAtFullTorque * SensorlessBandwidth * SensorlessBandwidth / 4;
        LoadTime = Math.Max(RampTime, 1 / (integralGain * LoadingSag));
    }

    /// <summary>The motor file's inertia, or an assumed one.</summary>
    public double Inertia { get; }

    /// <summary>The time that the largest torque needs to reach the largest speed, without friction.</summary>
    public double RunUpTime { get; }

    /// <summary>The speed controller's default bandwidth, in rad/s.</summary>
    public double SpeedBandwidth { get; }

    /// <summary>The same when the loop is closed on an estimated speed.</summary>
    public double SensorlessBandwidth { get; }

    /// <summary>The largest current, or less where the resistance would take most of the voltage.</summary>
    public double Current { get; }

    /// <summary>The d current that stands in for the magnet of a motor without one. Otherwise zero.</summary>
    public double MagnetisingCurrent { get; }

    /// <summary>The flux that q current makes torque with: the magnet's, or the magnetising current's.</summary>
    public double TorqueFlux { get; }

    public double TorquePerAmpere { get; }

    /// <summary>The torque at <see cref="Current"/>.</summary>
    public double Torque { get; }

    /// <summary>
    /// The largest speed, or less where voltage or friction would not leave half of <see cref="Torque"/>, or sampling
    /// is too coarse.
    /// </summary>
    public double TopSpeed { get; }

    /// <summary>
    /// The time of an easy ramp to <see cref="TopSpeed"/>. It is also long enough for the speed loop to settle.
    /// </summary>
    public double RampTime { get; }

    /// <summary>
    /// The time in which a sensorless drive takes on the whole <see cref="Torque"/> and keeps its speed. On a light
    /// rotor it is many ramps.
    /// </summary>
    public double LoadTime { get; }

    private double TopSpeedOf(Motor motor)
    {
        var spareVoltage = CurrentController.UsableVoltage * motor.MaxVoltage - motor.Resistance * Current / 2;
        var flux = new Phasor(motor.Flux + motor.InductanceD * MagnetisingCurrent, motor.InductanceQ * Current / 2);
        var byVoltage = spareVoltage / flux.Length;
        var byFriction = motor.Friction > 0 ? 0.4 * Torque * motor.PolePairs / motor.Friction : double.PositiveInfinity;
        var bySampling = Math.Tau * motor.SampleRate / FewestSamplesPerTurn;
        return Math.Min(Math.Min(motor.MaxSpeed, bySampling), Math.Min(byVoltage, byFriction));
    }
}
