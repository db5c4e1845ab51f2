using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>
/// user_mtr1.h of TI's MotorControl SDK, its twin user_mtr2.h, and the user.h of the SDK's InstaSPIN labs. Units are as
/// the header's comments give them, in github.com/TexasInstruments/motor-control-sdk.
/// </summary>
internal static partial class TiHeader
{
    public static bool Recognises(string text) => Definition().IsMatch(text);

    public static ImportedMotor Read(ImportSource source)
    {
        var (macros, number, motor) = HeaderMotor.Choose(source, Resistance(), PolePairs());
        var (own, drive) = ($"USER_MOTOR{number}_", number == "" ? "USER_" : $"USER_M{number}_");
        if (macros.Mentions($"{own}TYPE", "MOTOR_TYPE_INDUCTION"))
        {
            throw ImportErrors.InductionMotor($"{own}TYPE", source.Location);
        }

        motor.SetPolePairs(macros.Number($"{own}NUM_POLE_PAIRS"));

        // MotorWare's user.h, where these names began, says "phase to neutral resistance in a Y equivalent circuit".
        motor.Set("resistance", macros.Number($"{own}Rs_Ohm"), "ohm");
        motor.SetInductances(macros.Number($"{own}Ls_d_H"), macros.Number($"{own}Ls_q_H"));

        // user_mtr1.c divides it by 2 pi to get motor_ratedFlux_Wb, so it is peak phase volts per electrical hertz.
        motor.SetFlux(("flux", macros.Number($"{own}RATED_FLUX_VpHz"), "V/Hz"));
        motor.Set("sample_rate", macros.Number($"{drive}ISR_FREQ_Hz"), "Hz");
        motor.Set("max_current", macros.Number($"{own}MAX_CURRENT_A"), "A");
        motor.Set("max_voltage", macros.Number($"{drive}NOMINAL_DC_BUS_VOLTAGE_V"), "V dc");
        motor.Set("max_speed", TopFrequency(macros, own), "Hz");

        // Headers often keep the inertia of the motor that they were copied from.
        if (macros.Number($"{own}INERTIA_Kgm2") is { Value: > 0 and var inertia })
        {
            motor.Postscript.AddRange([
                "",
                $"If {own}INERTIA_Kgm2 is true of your rotor and load, add this under [motor]:",
                $"inertia = {MotorFileWriter.Quantity(inertia, "kg m^2")}",
            ]);
        }

        return motor;
    }

    // Releases of the SDK spell it in two ways, and some headers have both.
    private static Finding TopFrequency(MacroTable macros, string own)
    {
        var (newer, older) = (macros.Number($"{own}FREQ_MAX_Hz"), macros.Number($"{own}FREQ_MAX_HZ"));
        if (newer.Value is null || older.Value is null)
        {
            return older.Value is null ? newer : older;
        }

        return newer.Value == older.Value ? newer : Finding.Lacking($"{newer.Remark} and {older.Remark} differ");
    }

    [GeneratedRegex(@"#[ \t]*define\s+USER_MOTOR[0-9]?_(Rs_Ohm|RATED_FLUX_VpHz)\b")]
    private static partial Regex Definition();

    [GeneratedRegex(@"\AUSER_MOTOR([0-9]?)_Rs_Ohm\z")]
    private static partial Regex Resistance();

    [GeneratedRegex(@"\AUSER_MOTOR([0-9]?)_NUM_POLE_PAIRS\z")]
    private static partial Regex PolePairs();
}
