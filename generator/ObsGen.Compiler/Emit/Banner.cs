using ObsGen.Files;

namespace ObsGen.Compiler.Emit;

/// <summary>The comment that opens NAME.h and NAME.c: what they were made from.</summary>
internal static class Banner
{
    public static string Write(Observer observer, string name, string command) =>
        Templates.Render(
            "observer/banner",
            new
            {
                CEmitter.Version,
                Name = name,
                Summary = CText.Comment(observer.Summary),
                Command = CText.Comment(command),
                Motor = observer.ReadsMotor || observer.ReadsLimits
                    ? new { Name = CText.Comment(observer.Motor.Name), Lines = Describe(observer.Motor) }
                    : null,
                Code = Describe(observer.Code).ToArray(),
                Settings = observer.Settings.InForce.Select(Describe).ToArray(),
            }
        );

    private static List<string> Describe(Motor motor)
    {
        List<string> lines = [];
        if (motor.IsKnown)
        {
            lines.Add(
                $"p = {motor.PolePairs}, R = {CText.Real(motor.Resistance)} ohm, "
                    + $"Ld = {CText.Real(motor.InductanceD)} H, Lq = {CText.Real(motor.InductanceQ)} H, "
                    + $"psi = {CText.Real(motor.Flux)} Wb"
            );
        }

        if (motor.KnownFluxMap is { } map)
        {
            var (d, q) = (map.CurrentsD, map.CurrentsQ);
            lines.Add(
                $"A flux map for i_d from {CText.Real(d[0])} to {CText.Real(d[^1])} A, i_q up to {CText.Real(q[^1])} A"
            );
        }

        if (motor.KnownInertia is { } inertia)
        {
            lines.Add($"J = {CText.Real(inertia)} kg m^2, D = {CText.Real(motor.Friction)} N m s/rad");
        }

        lines.Add(
            $"{CText.Real(motor.SampleRate)} Hz, up to {CText.Real(motor.MaxCurrent)} A, "
                + $"{CText.Real(motor.MaxVoltage)} V and {CText.Real(motor.MaxSpeed)} rad/s"
        );
        return lines;
    }

    private static IEnumerable<string> Describe(CodeOptions code)
    {
        if (code.Tolerance is { } angle)
        {
            yield return $"Tolerance: {CText.Real(double.RadiansToDegrees(angle))} deg, "
                + $"and {CText.Real(100 * angle / Math.PI)}% of its limit for an output that is no angle";
        }

        if (code.Core is not null)
        {
            yield return $"Core: {code.Core}, whose costs chose the forms. The C gives the same bits on any other";
        }
    }

    private static string Describe(Setting setting)
    {
        var unit = setting.Value is double ? CText.AfterNumber(setting.Unit) : "";
        return CText.Comment($"{setting.Name} = {SettingText.AsToml(setting.Value)}{unit}");
    }
}
