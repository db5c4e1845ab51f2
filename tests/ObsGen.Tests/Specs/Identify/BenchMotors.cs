using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Identify;

/// <summary>Kinds of motor, each on its drive, and random members of each kind.</summary>
internal static class BenchMotors
{
    private static readonly double UsualSpeed = TestMotors.Horvath.MaxSpeed;

    /// <summary>All but the drone share a sample rate and a top speed, and so one program in per unit.</summary>
    public static IReadOnlyDictionary<string, BenchMotor> Kinds { get; } =
        new Dictionary<string, BenchMotor>
        {
            ["drone"] = new(Drive(16_000, 30, 9.7, 6000), 0.06, 20e-6, 20e-6, 1.3e-3),
            ["gimbal"] = new(Drive(10_000, 2, 7, UsualSpeed), 8, 2e-3, 2e-3, 3.3e-3),
            ["servo"] = new(Drive(10_000, 10, 200, UsualSpeed), 1.9, 3e-3, 3e-3, 0.1),
            ["hub"] = new(Drive(10_000, 40, 28, UsualSpeed), 0.1, 0.15e-3, 0.15e-3, 0.013),
            ["salient"] = new(Drive(10_000, 12, 300, UsualSpeed), 0.9, 4.5e-3, 18e-3, 0.13),
            ["30 kW"] = new(Drive(10_000, 170, 200, UsualSpeed), 0.025, 0.25e-3, 0.6e-3, 0.095),
        };

    /// <summary>A motor file with only these ratings.</summary>
    public static Motor Drive(double sampleRate, double maxCurrent, double maxVoltage, double maxSpeed) =>
        new()
        {
            IsKnown = false,
            SampleRate = sampleRate,
            MaxCurrent = maxCurrent,
            MaxVoltage = maxVoltage,
            MaxSpeed = maxSpeed,
        };

    /// <summary>A motor near the usual one, with all that makes it hard to measure.</summary>
    public static BenchMotor Random(BenchMotor usual, int seed)
    {
        var (random, drive) = (new SeededRandom(seed + (long)(1e6 * usual.Drive.MaxCurrent)), usual.Drive);
        var resistance = usual.Resistance * random.LogUniform(0.5, 2);
        var inductance = random.LogUniform(0.6, 1.6);

        // Loads are sized by the current that the drive can hold in the motor.
        var current = Math.Min(drive.MaxCurrent, 0.7 * drive.MaxVoltage / resistance);
        double Sometimes(double most) => random.Next(3) == 0 ? 0 : random.Uniform(0, most);
        double Offset() => random.Uniform(-0.02, 0.02) * drive.MaxCurrent;
        double[] angles =
        [
            Math.PI,
            -Math.Tau / 3,
            random.Uniform(-Math.PI, Math.PI),
            random.Uniform(-Math.PI, Math.PI),
        ];
        return usual with
        {
            Resistance = resistance,
            InductanceD = usual.InductanceD * inductance,
            InductanceQ = usual.InductanceQ * inductance * (1 + Sometimes(0.25)),
            Flux = usual.Flux * random.Uniform(0.6, 1.2),
            RunUpTime = random.LogUniform(0.02, 1.5) * current / drive.MaxCurrent,
            Saturation = Sometimes(0.25),
            SaturatesLate = random.Next(2) == 0,
            Torques = (random.Uniform(0.002, 0.05) * current, Sometimes(0.5) * current, Sometimes(0.1) * current),
            CoggingWave = (6 * (1 + random.Next(2)), Math.PI / 2 * random.Next(4)),
            DeadVoltage = random.Uniform(0.1e-6, 1.5e-6) * drive.SampleRate * Math.Sqrt(3) * drive.MaxVoltage,
            DeadCurve = (DeadCurve)random.Next(Enum.GetValues<DeadCurve>().Length),
            DeadKnee = random.LogUniform(0.005, 0.04) * current,
            Delay = random.Next(2) == 0 ? random.Next(3) : random.Uniform(0, 2.5),
            Noise = random.Uniform(0.0005, 0.003) * drive.MaxCurrent,
            Offsets = (Offset(), Offset()),
            StartAngle = angles[random.Next(angles.Length)],
            Seed = seed,
        };
    }
}
