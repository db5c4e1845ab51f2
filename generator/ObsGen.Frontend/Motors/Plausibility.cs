using ObsGen.Files;

namespace ObsGen.Frontend.Motors;

/// <summary>
/// The values that real motors and drives have. Outside is a warning; a thousandfold outside is an error.
/// </summary>
internal sealed record UsualRange(Unit Unit, double Min, double Max)
{
    private const double Margin = 1000;

    public IEnumerable<Diagnostic> Check(TomlValue entry, double value)
    {
        var doubt =
            $"gives {value:G4} {Unit}, and the usual range is {Min:G4} to {Max:G4} {Unit}. "
            + "Check the number and its unit; a bare number is SI.";
        if (value < Min / Margin || value > Max * Margin)
        {
            throw TomlErrors.Impossible(entry, doubt);
        }

        return value < Min || value > Max ? [MotorErrors.Implausible($"`{entry.Key}` {doubt}", entry.Location)] : [];
    }
}

/// <summary>Catches the slips of unit and convention that leave a motor file readable but wrong.</summary>
internal static class Plausibility
{
    public static UsualRange Resistance { get; } = new(Unit.Ohm, 1e-4, 500);

    public static UsualRange Inductance { get; } = new(Unit.Henry, 5e-7, 1);

    public static UsualRange Flux { get; } = new(Unit.Weber, 2e-5, 20);

    public static UsualRange Inertia { get; } = new(new Unit("kg m^2"), 1e-10, 1000);

    public static UsualRange Friction { get; } = new(new Unit("N m s/rad"), 1e-12, 100);

    public static UsualRange SampleRate { get; } = new(new Unit("Hz"), 500, 500_000);

    public static UsualRange Current { get; } = new(Unit.Ampere, 0.01, 5000);

    public static UsualRange Voltage { get; } = new(Unit.Volt, 0.5, 9000);

    public static UsualRange Speed { get; } = new(Unit.RadianPerSecond, 5, 100_000);

    /// <summary>Checks the values against each other.</summary>
    public static IEnumerable<Diagnostic> OfWhole(Motor motor, TomlTable drive)
    {
        var speed = drive.Required("max_speed");
        var inRpm = motor.KnownPolePairs is { } pairs ? $" ({motor.MaxSpeed * 60 / Math.Tau / pairs:0.#} rpm)" : "";
        var speedIs = $"max_speed is {motor.MaxSpeed:0.#} electrical rad/s{inRpm}";
        var samplesPerTurn = Math.Tau * motor.SampleRate / motor.MaxSpeed;
        if (samplesPerTurn <= 2)
        {
            throw TomlErrors.Impossible(
                speed,
                $"leaves {samplesPerTurn:G2} samples per electrical turn at {motor.SampleRate:0.###} Hz, "
                    + "too few to tell the direction. Check its unit and that of sample_rate."
            );
        }

        if (samplesPerTurn < 10)
        {
            yield return MotorErrors.Implausible(
                $"{speedIs}, which leaves {samplesPerTurn:0.0} samples per electrical turn. "
                    + "Observers lose accuracy under ten. Raise sample_rate or lower max_speed.",
                speed.Location
            );
        }

        if (!motor.IsKnown)
        {
            yield break;
        }

        var backEmf = motor.Flux * motor.MaxSpeed;
        if (motor.Flux > 0 && (backEmf > 2 * motor.MaxVoltage || backEmf < motor.MaxVoltage / 50))
        {
            yield return MotorErrors.Implausible(
                $"{speedIs}, where the back-EMF of {backEmf:G4} V is far "
                    + $"{(backEmf > motor.MaxVoltage ? "above" : "below")} "
                    + $"max_voltage ({motor.MaxVoltage:G4} V). Check the flux, pole_pairs and the unit of max_speed.",
                speed.Location
            );
        }

        if (motor.Resistance * motor.MaxCurrent > 2 * motor.MaxVoltage)
        {
            yield return MotorErrors.Implausible(
                $"max_current needs {motor.Resistance * motor.MaxCurrent:G4} V across the resistance alone, "
                    + $"far above max_voltage ({motor.MaxVoltage:G4} V). Check the units of all three.",
                drive.Required("max_current").Location
            );
        }

        var timeConstant = Math.Min(motor.InductanceD, motor.InductanceQ) / motor.Resistance;
        if (timeConstant < motor.SampleTime / 2 || timeConstant > 2)
        {
            yield return MotorErrors.Implausible(
                $"the winding's time constant L/R is {timeConstant:G3} s, or "
                    + $"{timeConstant * motor.SampleRate:G3} samples. "
                    + "Check the units of the inductance, the resistance and sample_rate.",
                drive.Required("sample_rate").Location
            );
        }
    }
}
