namespace ObsGen.Drive;

/// <summary>One run of the simulated drive, in SI units. Angles and speeds are electrical.</summary>
public sealed record Scenario
{
    public required double Duration { get; init; }

    /// <summary>The speed controller's reference, or the speed itself when it is imposed.</summary>
    public Profile Speed { get; init; } = 0;

    /// <summary>
    /// A dynamometer holds the speed, and <see cref="CurrentQ"/> replaces the speed controller and the load.
    /// </summary>
    public bool ImposedSpeed { get; init; }

    /// <summary>The load torque, friction apart. A positive one brakes forward motion.</summary>
    public Profile Load { get; init; } = 0;

    /// <summary>The d current's reference. Field weakening adds to it when the voltage runs out.</summary>
    public Profile CurrentD { get; init; } = 0;

    /// <summary>The d current of the most torque per ampere replaces <see cref="CurrentD"/>.</summary>
    public bool MostTorquePerAmpere { get; init; }

    public Profile CurrentQ { get; init; } = 0;

    public double InitialAngle { get; init; }

    /// <summary>The speed at time zero, unless the speed is imposed.</summary>
    public double InitialSpeed { get; init; }

    public Start Start { get; init; }

    /// <summary>Where an open-loop start may end, in rad/s; a fifth of the top speed by default.</summary>
    public double? HandoverSpeed { get; init; }

    public Faults Faults { get; init; } = new();

    /// <summary>How much warmer the winding is than at <see cref="Detuning"/>'s resistance, in K.</summary>
    public Profile? Heating { get; init; }

    /// <summary>Values for an observer's inputs that are no signals of a drive, by name.</summary>
    public IReadOnlyDictionary<string, Profile> Inputs { get; init; } = new Dictionary<string, Profile>();

    public Disturbances Disturbances { get; init; } = new();

    public Detuning Detuning { get; init; } = new();

    /// <summary>The longest current reference; the motor's largest current by default.</summary>
    public double? CurrentLimit { get; init; }

    /// <summary>The longest voltage vector; the motor's largest voltage by default.</summary>
    public double? VoltageLimit { get; init; }

    /// <summary>In rad/s; a quarter of the sample rate by default.</summary>
    public double? CurrentBandwidth { get; init; }

    /// <summary>In rad/s; <see cref="DriveScale.SpeedBandwidth"/> by default.</summary>
    public double? SpeedBandwidth { get; init; }

    public long Seed { get; init; } = 1;

    internal double SpeedAtStart => ImposedSpeed ? Speed.At(0) : InitialSpeed;
}

/// <summary>How an observer comes to know the angle, and a sensorless drive to run on it.</summary>
public enum Start
{
    /// <summary>As firmware would: from rest in open loop or by injection, and else by coasting.</summary>
    Automatic,

    /// <summary>The observer is given the true angle and speed, and the drive runs on it at once.</summary>
    Seeded,

    /// <summary>The drive runs at once on an observer that knows nothing.</summary>
    Blind,
}

/// <summary>What stands between the motor and the signals that an observer gets.</summary>
public sealed record Disturbances
{
    /// <summary>The standard deviation of white noise on the alpha and beta currents, in A.</summary>
    public double CurrentNoise { get; init; }

    /// <summary>The same on the reported voltages, in V.</summary>
    public double VoltageNoise { get; init; }

    /// <summary>One count of the converters on phases A and B, in A.</summary>
    public double AdcStep { get; init; }

    /// <summary>A constant error of the alpha current, which is phase A's, in A.</summary>
    public double CurrentOffset { get; init; }

    /// <summary>The inverter's uncompensated dead time in s, at one PWM period per sample.</summary>
    public double DeadTime { get; init; }

    /// <summary>How many samples later than reported the voltage reaches the motor. It may be a fraction.</summary>
    public double Delay { get; init; }

    /// <summary>The amplitude of a ripple on the bus that the firmware does not measure, as a share of it.</summary>
    public double BusRipple { get; init; }

    /// <summary>In rad/s. The default is that of rectified 50 Hz mains.</summary>
    public double BusRippleFrequency { get; init; } = 100 * Math.Tau;

    /// <summary>
    /// Good current sensors and nothing else: a little noise, and 12 bits over twice the largest current.
    /// </summary>
    public static Disturbances Quiet(Motor motor) =>
        new() { CurrentNoise = 0.002 * motor.MaxCurrent, AdcStep = motor.MaxCurrent / 1024 };
}

/// <summary>
/// The plant's parameters as multiples of the motor file's, which the controller and the observers keep.
/// </summary>
/// <param name="Saturation">The share of each incremental inductance that is gone at the largest current.</param>
/// <param name="FifthHarmonic">Its share of the back-EMF. A negative one has the opposite phase.</param>
/// <param name="SeventhHarmonic">The same.</param>
public sealed record Detuning(
    double Resistance = 1,
    double InductanceD = 1,
    double InductanceQ = 1,
    double Flux = 1,
    double Inertia = 1,
    double Saturation = 0,
    double FifthHarmonic = 0,
    double SeventhHarmonic = 0
);
