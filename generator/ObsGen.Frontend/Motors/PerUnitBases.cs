using ObsGen.Files;

namespace ObsGen.Frontend.Motors;

/// <summary>The <c>[bases]</c> table: what 1.0 per unit means at the ports.</summary>
internal static class PerUnitBases
{
    // Q24 holds 128 per unit, and a port needs room for more than twice its limit.
    private const double SmallestRatio = 1.0 / 32;
    private const double LargestRatio = 256;

    public static IReadOnlyDictionary<Unit, double> Read(TomlTable? table, Motor motor)
    {
        var (flux, polePairs) = (UsualFlux(motor), motor.KnownPolePairs);
        var torque = 1.5 * (polePairs ?? 1) * flux * motor.MaxCurrent;
        (string Key, Unit Unit, double Limit, Func<TomlValue, double> Read)[] kinds =
        [
            ("current", Unit.Ampere, motor.MaxCurrent, Datasheet.Current),
            ("voltage", Unit.Volt, motor.MaxVoltage, Datasheet.Voltage),
            ("speed", Unit.RadianPerSecond, motor.MaxSpeed, entry =>
                Datasheet.Electrical(entry, Unit.RadianPerSecond, polePairs)
            ),
            ("torque", Unit.NewtonMetre, torque, entry => entry.Number(Unit.NewtonMetre)),
            ("flux", Unit.Weber, flux, entry =>
                Datasheet.Electrical(entry, polePairs, pairs => Datasheet.Linkage(entry, pairs))
            ),
        ];
        table?.AllowOnly([.. kinds.Select(kind => kind.Key)]);
        var bases = new Dictionary<Unit, double>();
        foreach (var (key, unit, limit, read) in kinds)
        {
            if (table?[key] is { } entry)
            {
                var (value, min, max) = (read(entry), limit * SmallestRatio, limit * LargestRatio);
                bases[unit] =
                    value >= min && value <= max
                        ? value
                        : throw TomlErrors.Impossible(
                            entry,
                            $"must be from {min:G4} to {max:G4} {unit}, so that a Q24 port has the range and "
                                + $"the resolution for {limit:G4} {unit}."
                        );
            }
        }

        return bases;
    }

    // Without a magnet, the winding's own flux sets the scale. Without a motor, the drive's ratings do.
    private static double UsualFlux(Motor motor) =>
        motor switch
        {
            { IsKnown: false } => motor.MaxVoltage / motor.MaxSpeed,
            { Flux: > 0 } => motor.Flux,
            _ => Math.Max(motor.InductanceD, motor.InductanceQ) * motor.MaxCurrent,
        };
}
