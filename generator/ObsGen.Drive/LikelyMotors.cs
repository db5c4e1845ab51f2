namespace ObsGen.Drive;

/// <summary>Motors that a drive may be given, when nothing is known but its ratings.</summary>
public static class LikelyMotors
{
    public static Motor Usual(Motor drive) =>
        Of(drive, "a usual motor", resistance: 0.08, inductance: 0.3, saliency: 1.3, flux: 0.8, runUpTime: 0.05);

    /// <summary>Motors from the corners of what is built.</summary>
    public static IEnumerable<Motor> Unusual(Motor drive) =>
        [
            Of(drive, "a low impedance", resistance: 0.006, inductance: 0.05, saliency: 1, flux: 1.2, runUpTime: 0.1),
            Of(drive, "a high resistance", resistance: 6, inductance: 0.3, saliency: 1, flux: 0.5, runUpTime: 0.0005),
            Of(drive, "a salient motor", resistance: 0.03, inductance: 0.7, saliency: 4, flux: 0.4, runUpTime: 0.01),
        ];

    /// <summary>Things on the terminals that are no usable motor.</summary>
    public static IEnumerable<Motor> Unfit(Motor drive)
    {
        var ohm = drive.MaxVoltage / drive.MaxCurrent;
        Motor Winding(string name, double resistance, double samples) =>
            Usual(drive) with
            {
                Name = name,
                Resistance = resistance * ohm,
                InductanceD = samples * resistance * ohm * drive.SampleTime,
                InductanceQ = samples * resistance * ohm * drive.SampleTime,
            };

        return
        [
            Winding("a short circuit", resistance: 0.001, samples: 3),
            Winding("too much resistance", resistance: 40, samples: 1),
            Winding("hardly any inductance", resistance: 0.5, samples: 0.1),
        ];
    }

    /// <summary>
    /// The resistance, the d inductance and the flux are given by the share of max_voltage that each takes at
    /// max_current and max_speed.
    /// </summary>
    /// <param name="runUpTime">The time that max_current takes to reach max_speed, in s.</param>
    private static Motor Of(
        Motor drive,
        string name,
        double resistance,
        double inductance,
        double saliency,
        double flux,
        double runUpTime
    )
    {
        var ohm = drive.MaxVoltage / drive.MaxCurrent;

        // No drive is paired with a winding whose current settles, or reaches its limit, in a small part of a sample.
        var henry = ohm * Math.Max(inductance / drive.MaxSpeed, Math.Max(resistance, 0.15) * drive.SampleTime);
        var weber = flux * drive.MaxVoltage / drive.MaxSpeed;
        var polePairs = drive.KnownPolePairs ?? 4;
        var torquePerSpeed = 1.5 * polePairs * weber * drive.MaxCurrent / (drive.MaxSpeed / polePairs);
        return new Motor
        {
            Name = name,
            PolePairs = polePairs,
            Resistance = resistance * ohm,
            InductanceD = henry,
            InductanceQ = saliency * henry,
            Flux = weber,
            KnownInertia = runUpTime * torquePerSpeed,
            Friction = 0.05 * torquePerSpeed,
            SampleRate = drive.SampleRate,
            MaxCurrent = drive.MaxCurrent,
            MaxVoltage = drive.MaxVoltage,
            MaxSpeed = drive.MaxSpeed,
        };
    }
}
