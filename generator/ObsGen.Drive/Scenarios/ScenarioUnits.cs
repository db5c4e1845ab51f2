using ObsGen.Drive.Loop;
using ObsGen.Files;

namespace ObsGen.Drive.Scenarios;

/// <summary>
/// Reads a scenario's quantities: in SI or any unit of the motor file, or relative to the motor, in % and ramps.
/// </summary>
/// <param name="waitsForStart">Whether a ramp must also be long enough for an open-loop start.</param>
public sealed class ScenarioUnits(Motor motor, bool waitsForStart = false)
{
    // The shipped scenarios bring their load half a ramp after the first.
    private const double RampsToStart = 1.25;

    // Far beyond anything a drive does, and well short of overflow in the plant.
    private const double LargestMultiple = 100;

    public DriveScale Scale { get; } = new(motor);

    private double RampTime => Math.Max(Scale.RampTime, waitsForStart ? Handover.UsualTime(motor) / RampsToStart : 0);

    public double Time(TomlValue entry) =>
        NotNegative(
            entry,
            entry.Amount() is var amount && IsWord(amount, "ramp")
                ? amount.Number * RampTime
                : entry.Number(Unit.Second)
        );

    public double Speed(TomlValue entry)
    {
        var speed = Relative(entry, Unit.RadianPerSecond, Scale.TopSpeed);
        var fastest = Math.PI * motor.SampleRate;
        return Within(
            entry,
            speed,
            -fastest,
            fastest,
            $"is more than half a turn per sample. Keep it within {fastest:G4} rad/s."
        );
    }

    public double Torque(TomlValue entry) => Relative(entry, Unit.NewtonMetre, Scale.Torque);

    public double Current(TomlValue entry) => Relative(entry, Unit.Ampere, Scale.Current);

    public double Voltage(TomlValue entry) => Relative(entry, Unit.Volt, motor.MaxVoltage);

    public double DeadTime(TomlValue entry)
    {
        var time = entry.Amount().UnitText == "%" ? entry.Number() * motor.SampleTime : entry.Number(Unit.Second);
        const string Rule =
            "must be from zero to a fifth of the sample time. A bare number is seconds: "
            + "write \"1 us\" for a microsecond.";
        return Within(entry, time, 0, 0.2 * motor.SampleTime, Rule);
    }

    /// <summary>In samples, which is also what a bare number means.</summary>
    public double Delay(TomlValue entry)
    {
        var amount = entry.Amount();
        var inSamples = amount.UnitText == "" || IsWord(amount, "sample");
        var samples = inSamples ? amount.Number : entry.Number(Unit.Second) * motor.SampleRate;
        const string Rule =
            "must be from 0 to 4 samples. A bare number is samples; a time needs its unit, as in \"50 us\".";
        return Within(entry, samples, 0, 4, Rule);
    }

    /// <summary>Of a ripple, in rad/s.</summary>
    public double Frequency(TomlValue entry) =>
        Within(
            entry,
            entry.Positive(Unit.RadianPerSecond),
            0,
            Math.PI * motor.SampleRate,
            "must be under half the sample rate."
        );

    public static double SmallShare(TomlValue entry) =>
        Within(entry, entry.Number(), -0.3, 0.3, "is a share, and must be within 0.3. For 3 %, write 0.03 or \"3 %\".");

    public static double Factor(TomlValue entry)
    {
        const string Rule =
            "multiplies the motor file's value, and must be from 0.1 to 10. For a fifth more, write 1.2 or \"120 %\".";
        return Within(entry, entry.Number(), 0.1, 10, Rule);
    }

    public static double Saturation(TomlValue entry)
    {
        const string Rule =
            "is the share of the inductance that is gone at the largest current, and must be from 0 to 0.6. "
            + "For a fifth, write 0.2 or \"20 %\".";
        return Within(entry, entry.Number(), 0, 0.6, Rule);
    }

    /// <summary>A rise in temperature, in K.</summary>
    public static double Heating(TomlValue entry)
    {
        const string Rule =
            "is how much warmer the winding gets, and must be from -100 to 300 K, as in 80 or \"80 K\".";
        var amount = entry.Amount();
        return Within(entry, amount.UnitText is "" or "K" ? amount.Number : double.NaN, -100, 300, Rule);
    }

    public static double SettledAngle(TomlValue entry)
    {
        const string Rule = "must be under half a turn. A bare number is radians: write \"5 deg\" for degrees.";
        return Within(entry, entry.Positive(Unit.Radian), 0, Math.BitDecrement(Math.PI), Rule);
    }

    /// <summary>One of a few words, in any letter case.</summary>
    public static T Choice<T>(TomlValue entry, params T[] choices)
        where T : struct, Enum
    {
        foreach (var choice in choices)
        {
            if (entry.Text().Trim().Equals(choice.ToString(), StringComparison.OrdinalIgnoreCase))
            {
                return choice;
            }
        }

        var words = choices.Select(choice => $"\"{choice.ToString().ToLowerInvariant()}\"");
        throw TomlErrors.Impossible(entry, $"must be one of {string.Join(", ", words)}.");
    }

    public static double NotNegative(TomlValue entry, double value) =>
        value >= 0 ? value : throw TomlErrors.Impossible(entry, "cannot be negative.");

    private static bool IsWord(Amount amount, string word) =>
        amount.UnitText.TrimEnd('s', 'S').Equals(word, StringComparison.OrdinalIgnoreCase);

    private static double Within(TomlValue entry, double value, double min, double max, string rule) =>
        value >= min && value <= max ? value : throw TomlErrors.Impossible(entry, rule);

    private double Relative(TomlValue entry, Unit unit, double whole)
    {
        var value = entry.Amount().UnitText == "%" ? entry.Number() * whole : entry.Number(unit, motor.PolePairs);
        var rule = $"is more than {LargestMultiple} times this motor's {whole:G4} {unit}. Check its unit.";
        return Within(entry, value, -LargestMultiple * whole, LargestMultiple * whole, rule);
    }
}
