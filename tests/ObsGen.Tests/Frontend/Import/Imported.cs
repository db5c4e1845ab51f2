using System.Text.RegularExpressions;
using ObsGen.Files;
using ObsGen.Frontend.Import;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Frontend.Import;

internal static class Imported
{
    private static readonly Dictionary<string, string> Answers = new()
    {
        ["pole_pairs"] = "3",
        ["sample_rate"] = "20000",
        ["max_current"] = "11",
        ["max_voltage"] = "30",
        ["max_speed"] = "3000",
    };

    public static MotorImport From(string text, string? pick = null, DriveRatings? ratings = null)
    {
        using var folder = new TempFolder();
        return MotorImport.Read(new UserPath("input", folder.Write("input", text)), pick, () => ratings);
    }

    /// <summary>The motor that a user gets after filling in the drive's missing values.</summary>
    public static Motor Filled(this MotorImport import) =>
        MotorFile
            .Parse(
                Regex.Replace(import.Text, "(?m)^(\\w+) = \"\\?\"", key =>
                    $"{key.Groups[1]} = {Answers[key.Groups[1].Value]}"
                )
            )
            .Motor;

    public static void HasWinding(this Motor motor, double resistance, double d, double q, double flux)
    {
        Near(resistance, motor.Resistance);
        Near(d, motor.InductanceD);
        Near(q, motor.InductanceQ);
        Near(flux, motor.Flux);
    }

    public static void Near(double expected, double actual) =>
        Assert.Equal(expected, actual, 2e-5 * Math.Abs(expected));

    public static void Warns(this MotorImport import, string fragment) =>
        Assert.Contains(fragment, string.Join('\n', import.Warnings));

    public static void IsRefused(Func<object> action, int code, string fragment)
    {
        var error = Assert.Throws<DiagnosticException>(action).Diagnostics[0];
        Assert.Contains(fragment, error.ToString());
        Assert.Equal(code, error.Code);
    }
}
