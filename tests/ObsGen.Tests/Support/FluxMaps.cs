using ObsGen.Frontend.Motors;

namespace ObsGen.Tests.Support;

/// <summary>Flux maps as files: a made-up one, and the two beside the checkout.</summary>
internal static class FluxMaps
{
    public const string Header = "i_d,i_q,psi_d,psi_q";

    public const string MotorText = """
        [motor]
        pole_pairs = 2
        resistance = 0.6
        flux_map = "map.csv"
        inertia = 0.02
        [drive]
        sample_rate = 8000
        max_current = 20
        max_voltage = 310
        max_speed = 400
        """;

    public static Motor Baldor => Reference("baldor_5kw_pmsyrm_measured", resistance: 0.63, current: 24.9, speed: 377);

    public static Motor Reluctance => Reference("syrm_7kw_from_model", resistance: 0.54, current: 32.9, speed: 665);

    /// <summary>A magnet-assisted motor whose q axis saturates, and whose axes are coupled.</summary>
    public static (double D, double Q) Formula(double d, double q) =>
        (0.4 + 0.02 * d - 1e-4 * q * q, 0.06 * q / Math.Sqrt(1 + q * q / 300) - 2e-4 * d * q);

    public static List<string> Rows(Func<double, double, (double D, double Q)>? flux = null) =>
        [
            .. from d in Steps()
            from q in Steps()
            let psi = (flux ?? Formula)(d, q)
            select $"{d},{q},{psi.D:F6},{psi.Q:F6}",
        ];

    public static MotorFile Load(IEnumerable<string> lines, string motorText = MotorText)
    {
        using var folder = new TempFolder();
        folder.Write("map.csv", string.Join('\n', lines));
        return MotorFile.Load(folder.Write("motor.toml", motorText));
    }

    private static IEnumerable<double> Steps() => Enumerable.Range(-8, 17).Select(step => 2.5 * step);

    private static Motor Reference(string name, double resistance, double current, double speed)
    {
        var text = MotorText
            .Replace("= 0.6", $"= {resistance}", StringComparison.Ordinal)
            .Replace("= 20", $"= {current}", StringComparison.Ordinal)
            .Replace("= 400", $"= {speed}", StringComparison.Ordinal);
        return Load(File.ReadLines(Repository.ReferenceData($"logs/flux-maps/{name}.csv")), text).Motor;
    }
}
