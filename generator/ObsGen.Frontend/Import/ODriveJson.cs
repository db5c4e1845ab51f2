using System.Text.Json;
using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>
/// What <c>odrivetool backup-config</c> saves, nested or with dotted keys. A motor's settings are in
/// <c>axisN.motor.config</c> up to firmware 0.5, and in <c>axisN.config.motor</c> from 0.6. The sources named here are
/// in Firmware/MotorControl of github.com/odriverobotics/ODrive, which ends at 0.5.
/// </summary>
internal sealed partial class ODriveJson(Dictionary<string, double> settings, string axis)
{
    private const int MaxDepth = 16;
    private const int MaxKeyLength = 200;

    // From motor.hpp and sensorless_estimator.hpp.
    private const double DefaultTorqueConstant = 0.04;
    private const double DefaultFlux = 1.58e-3;
    private const double VoltageControl = 2;
    private const double Induction = 3;

    public static bool Recognises(string text) => AxisKey().IsMatch(text);

    public static ImportedMotor Read(ImportSource source)
    {
        var settings = Settings(source);
        var owners = settings.Keys.Select(key => key.Split('.')[0]).Distinct();
        List<string> axes = [.. owners.Where(owner => AxisName().IsMatch(owner))];
        if (axes.Count == 0)
        {
            throw ImportErrors.Damaged("no axis has any settings here. Save them with odrivetool.", source.Location);
        }

        var axis = source.Choose(
            axes,
            name => name,
            name => axes.Count == 1 || new ODriveJson(settings, name).Number("phase_resistance").Value > 0
        );
        var motor = new ODriveJson(settings, axis).Motor(source.Location);
        motor.Doubts.AddRange(source.OtherMotors(axis, axes));
        return motor;
    }

    private static Dictionary<string, double> Settings(ImportSource source)
    {
        // Python writes these, but JSON has no such numbers.
        var text = NotFinite().Replace(source.Text, match => match.Value[0] == '"' ? match.Value : "null");
        var options = new JsonDocumentOptions
        {
            MaxDepth = MaxDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            using var document = JsonDocument.Parse(text, options);
            Dictionary<string, double> settings = [];
            Flatten(document.RootElement, "", settings, source.Location);
            return settings;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            throw ImportErrors.Damaged(
                $"this JSON is damaged, or is nested more than {MaxDepth} deep. Save it again with odrivetool.",
                source.At((int)((exception as JsonException)?.LineNumber + 1 ?? 0))
            );
        }
    }

    private static void Flatten(JsonElement parent, string path, Dictionary<string, double> into, SourceLocation file)
    {
        foreach (
            var member in parent.EnumerateObject().Where(member => path.Length + member.Name.Length <= MaxKeyLength)
        )
        {
            var key = path + member.Name;
            if (member.Value.ValueKind == JsonValueKind.Object)
            {
                Flatten(member.Value, $"{key}.", into, file);
            }
            else if (!into.TryAdd(key, NumberOf(member.Value)))
            {
                throw ImportErrors.Damaged($"{Spelling.Excerpt(key)} is set twice. Keep one of them.", file);
            }
        }
    }

    private static double NumberOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Number => value.GetDouble(),
            JsonValueKind.True => 1,
            JsonValueKind.False => 0,
            _ => double.NaN,
        };

    [GeneratedRegex("\"axis[0-9][\".]")]
    private static partial Regex AxisKey();

    [GeneratedRegex(@"\Aaxis[0-9]\z")]
    private static partial Regex AxisName();

    [GeneratedRegex(
        """
            "(?>\\.|[^"\\])*"?|-?\bInfinity\b|\bNaN\b
            """
    )]
    private static partial Regex NotFinite();

    private ImportedMotor Motor(SourceLocation file)
    {
        var type = Number("motor_type");
        if (type.Is(Induction))
        {
            throw ImportErrors.InductionMotor(type.Remark, file);
        }

        var motor = new ImportedMotor();
        motor.SetPolePairs(Number("pole_pairs"));

        // measure_phase_resistance and measure_phase_inductance in motor.cpp divide the alpha voltage by the alpha
        // current, which gives one phase of the star.
        motor.Set("resistance", Valid("phase_resistance"), "ohm");
        var hasAxes = Number("motor_model_l_dq_valid").Is(1);
        motor.SetInductances(
            hasAxes ? Number("motor_model_l_d") : Valid("phase_inductance"),
            hasAxes ? Number("motor_model_l_q") : Valid("phase_inductance")
        );
        ReadFlux(motor);

        motor.Lacks("sample_rate", "it is fixed in an ODrive's firmware");
        motor.Set("max_current", type.Is(VoltageControl) ? NoCurrentLimit() : CurrentLimit(), "A");
        motor.Lacks("max_voltage", "an ODrive keeps only the limits of its supply");
        motor.Lacks("max_speed", "the unit of vel_limit depends on the firmware and the encoder");
        return motor;

        // Motor::update in motor.cpp takes a gimbal motor's currents as volts.
        static Finding NoCurrentLimit() => Finding.Lacking("this motor is controlled by its voltage");
    }

    // sensorless_estimator.hpp gives pm_flux_linkage in V per electrical rad/s, as 5.513 / (pole pairs * kv).
    // motor.cpp feeds forward a flux of 2/3 torque_constant / pole_pairs, so that constant is per peak ampere.
    private void ReadFlux(ImportedMotor motor)
    {
        var isOld = Number("sensorless_pm_flux_linkage").Value is null;
        var sensorless = isOld
            ? Setting("sensorless_estimator.config.pm_flux_linkage").UnlessDefault(DefaultFlux)
            : Valid("sensorless_pm_flux_linkage");
        motor.SetFlux(
            ("flux", sensorless, "Wb"),
            ("flux", Valid("ff_pm_flux_linkage"), "Wb"),
            ("kt", Number("torque_constant").UnlessDefault(DefaultTorqueConstant), "N m/A peak")
        );
        if (motor.Entries[^1].Key == "kt")
        {
            motor.Doubts.Add(
                "Check kt: an ODrive does not measure torque_constant, and runs with a wrong one. "
                    + "It must be the motor's own, without a gearbox."
            );
        }
    }

    private Finding CurrentLimit() =>
        Number("current_lim") is { Value: not null } old ? old : Number("current_soft_max");

    private Finding Valid(string name) =>
        Number($"{name}_valid").Value == 0 ? Finding.Lacking($"{name}_valid is false") : Number(name);

    private Finding Number(string name) =>
        settings.ContainsKey($"{axis}.config.motor.{name}") ? Setting($"config.motor.{name}")
        : settings.ContainsKey($"{axis}.motor.config.{name}") ? Setting($"motor.config.{name}")
        : Finding.Absent(name);

    private Finding Setting(string path)
    {
        var key = $"{axis}.{path}";
        if (!settings.TryGetValue(key, out var value))
        {
            return Finding.Absent(path.Split('.')[^1]);
        }

        return double.IsFinite(value) ? new(value, key) : Finding.Lacking($"{key} is not a finite number");
    }
}
