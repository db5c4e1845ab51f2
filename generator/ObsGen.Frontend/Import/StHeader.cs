using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>
/// pmsm_motor_parameters.h of ST's Motor Control SDK. The names of a second motor have a 2. The sources named here are
/// files that the SDK writes into a project.
/// </summary>
internal static partial class StHeader
{
    public static bool Recognises(string text) => Definition().IsMatch(text);

    public static ImportedMotor Read(ImportSource source)
    {
        var (macros, number, motor) = HeaderMotor.Choose(source, Resistance(), PolePairs());
        motor.SetPolePairs(macros.Number($"POLE_PAIR_NUM{number}"));

        // The observer's C1 and C5 in parameters_conversion.h use both with the peak voltage and current of a phase.
        motor.Set("resistance", macros.Number($"RS{number}"), "ohm");
        motor.Set("inductance", macros.Number($"LS{number}"), "H");
        motor.Doubts.Add(
            "The file has only the q inductance. For a salient motor, rename it inductance_q and add inductance_d."
        );

        // MAX_BEMF_VOLTAGE in parameters_conversion.h is the constant times rpm * sqrt(2) / (1000 sqrt(3)).
        // Projects with the HSO observer have a flux instead, which the SDK divides by 2 pi to get Flux_Wb.
        motor.SetFlux(
            ("flux", macros.Number($"MOTOR_RATED_FLUX{number}"), "V/Hz"),
            ("ke", macros.Number($"MOTOR_VOLTAGE_CONSTANT{number}"), "V/krpm rms line-to-line")
        );

        motor.Lacks("sample_rate", "ST keeps it in drive_parameters.h, as PWM_FREQUENCY / REGULATION_EXECUTION_RATE");
        motor.Set("max_current", Current(macros, number), "A");
        motor.Lacks("max_voltage", "ST keeps it in power_stage_parameters.h, as NOMINAL_BUS_VOLTAGE_V");
        motor.Set("max_speed", macros.Number($"MOTOR_MAX_SPEED_RPM{number}"), "rpm");
        return motor;
    }

    // The header's comment gives the current as 0-to-peak, and older headers scale it by the shunt and its amplifier.
    private static Finding Current(MacroTable macros, string number)
    {
        var (amperes, counts) = (
            macros.Number($"NOMINAL_CURRENT{number}_A"),
            macros.Number($"NOMINAL_CURRENT{number}")
        );
        return amperes.Value is null && counts.Value is not null
            ? Finding.Lacking($"{counts.Remark} is in counts of the current sensor, not in amperes")
            : amperes;
    }

    [GeneratedRegex(@"#[ \t]*define\s+(POLE_PAIR_NUM|MOTOR_VOLTAGE_CONSTANT)2?\b")]
    private static partial Regex Definition();

    [GeneratedRegex(@"\ARS(2?)\z")]
    private static partial Regex Resistance();

    [GeneratedRegex(@"\APOLE_PAIR_NUM(2?)\z")]
    private static partial Regex PolePairs();
}
