using System.Globalization;
using System.Xml;
using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>
/// The motor configuration that VESC Tool saves. The sources named here are in github.com/vedderb/bldc.
/// </summary>
internal sealed class VescXml(Dictionary<string, string> settings)
{
    // From mcconf_default.h.
    private const double DefaultResistance = 0.015;
    private const double DefaultInductance = 7e-6;
    private const double DefaultFlux = 0.00245;
    private const double DefaultPoles = 14;
    private const double DefaultSpeed = 100_000;

    public static bool Recognises(string text) =>
        text.TrimStart().StartsWith('<') && text.Contains("<MCConfiguration", StringComparison.Ordinal);

    public static ImportedMotor Read(ImportSource source)
    {
        source.RequireNoPick();
        var file = new VescXml(Settings(source));
        var motor = new ImportedMotor();
        file.ReadPoles(motor);
        file.ReadWinding(motor);

        // foc_observer_update in foc_math.c holds the length of the magnet's flux vector to this value.
        motor.SetFlux(("flux", file.Number("foc_motor_flux_linkage").UnlessDefault(DefaultFlux), "Wb"));
        motor.Set("sample_rate", file.SampleRate(), "Hz");
        motor.Set("max_current", file.Largest("l_current_max", "l_current_min"), "A");
        motor.Lacks("max_voltage", "a VESC keeps only the limits of its supply");
        motor.Set("max_speed", file.Largest("l_max_erpm", "l_min_erpm").UnlessDefault(DefaultSpeed), "erpm");
        return motor;
    }

    // A document type is refused, so no entity is expanded and nothing outside the file is opened.
    private static Dictionary<string, string> Settings(ImportSource source)
    {
        var text = source.Text.TrimStart();
        var skippedLines = source.Text.AsSpan(0, source.Text.Length - text.Length).Count('\n');
        var options = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        using var reader = XmlReader.Create(new StringReader(text), options);
        Dictionary<string, string> settings = [];
        var name = "";
        try
        {
            while (reader.Read())
            {
                if (reader is { NodeType: XmlNodeType.Element, Depth: 1 })
                {
                    name = reader.Name;
                    if (!settings.TryAdd(name, ""))
                    {
                        var at = source.At(skippedLines + ((IXmlLineInfo)reader).LineNumber);
                        throw ImportErrors.Damaged($"{Spelling.Excerpt(name)} is set twice. Keep one of them.", at);
                    }
                }
                else if (reader is { NodeType: XmlNodeType.Text or XmlNodeType.CDATA, Depth: 2 })
                {
                    settings[name] = settings[name] == "" ? reader.Value : "text in several parts";
                }
            }
        }
        catch (XmlException exception)
        {
            throw ImportErrors.Damaged(
                "this XML is damaged, or has a DOCTYPE, which obsgen does not read. Save it again from VESC Tool.",
                source.At(skippedLines + exception.LineNumber)
            );
        }

        return settings;
    }

    private void ReadPoles(ImportedMotor motor)
    {
        var poles = Number("si_motor_poles");
        motor.SetPolePairs(poles.Times(0.5, "/ 2"));
        if (poles.Is(DefaultPoles))
        {
            motor.Doubts.Add("Check pole_pairs: 14 poles is the VESC's default, and it runs any motor with it.");
        }
    }

    private void ReadWinding(ImportedMotor motor)
    {
        var (resistance, inductance) = (Number("foc_motor_r"), Number("foc_motor_l"));
        if (resistance.Is(DefaultResistance) && inductance.Is(DefaultInductance))
        {
            resistance = resistance.UnlessDefault(DefaultResistance);
            inductance = inductance.UnlessDefault(DefaultInductance);
        }

        var (d, q) = Axes(inductance);
        if (settings.ContainsKey("foc_f_sw"))
        {
            // Before 5.03, observer_update in mcpwm_foc.c took 3/2 of the stored values. CHANGELOG.md has the change.
            // Only those versions call the frequency foc_f_sw.
            (resistance, d, q) = (OfOldFirmware(resistance), OfOldFirmware(d), OfOldFirmware(q));
            motor.Doubts.Add(
                "A VESC's firmware before 5.03 stores 2/3 of the resistance and inductance, so both are scaled by 1.5. "
                    + "Its measurement of the inductance was corrected in 5.03."
            );
        }
        else if (!settings.ContainsKey("foc_f_zv"))
        {
            motor.Doubts.Add(
                "Without foc_f_zv or foc_f_sw, the firmware's version is not known. "
                    + "If it is before 5.03, multiply the resistance and inductance by 1.5."
            );
        }
        else if (inductance.Value is not null)
        {
            // ind_scale_factor in mcpwm_foc_measure_inductance. The file does not say whether the value was measured.
            motor.Doubts.Add("If the VESC measured the inductance, it stored 10 to 20% less on purpose.");
        }

        motor.Set("resistance", resistance, "ohm");
        motor.SetInductances(d, q);

        static Finding OfOldFirmware(Finding stored) => stored.Times(1.5, "* 1.5");
    }

    // foc_precalc_values in foc_math.c: the inductance is the mean, and the difference is Lq - Ld in spite of its name.
    private (Finding D, Finding Q) Axes(Finding mean)
    {
        const string Name = "foc_motor_ld_lq_diff";
        var difference = Number(Name);
        if (mean.Value is null || !settings.ContainsKey(Name) || difference.Value == 0)
        {
            return (mean, mean);
        }

        return difference.Value / 2 is { } half
            ? (
                new(mean.Value - half, $"({mean.Remark} - {Name} / 2)"),
                new(mean.Value + half, $"({mean.Remark} + {Name} / 2)")
            )
            : (difference, difference);
    }

    // mcpwm_foc_adc_int_handler in mcpwm_foc.c runs in one of the two zero vectors, unless it is told to use both.
    private Finding SampleRate()
    {
        var zeroVectors = Number(settings.ContainsKey("foc_f_sw") ? "foc_f_sw" : "foc_f_zv");
        var usesBoth = Number("foc_sample_v0_v7").Is(1) || Number("foc_control_sample_mode").Is(1);
        return usesBoth && zeroVectors.Value is { } rate
            ? Finding.Lacking($"it is {rate:G7} Hz on a VESC with phase shunts, and half of that on any other")
            : zeroVectors.Times(0.5, "/ 2");
    }

    private Finding Largest(string forwards, string backwards) =>
        -Number(backwards).Value > Number(forwards).Value ? Number(backwards).Times(-1, "* -1") : Number(forwards);

    private Finding Number(string name)
    {
        if (!settings.TryGetValue(name, out var text))
        {
            return Finding.Absent(name);
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? new(value, name)
            : Finding.Lacking($"{name} is `{Spelling.Excerpt(text.Trim())}`, which is not a number");
    }
}
