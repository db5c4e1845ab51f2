using ObsGen.Tests.Support;

namespace ObsGen.Tests.Frontend.Motors;

public class FluxMapFileTests
{
    private static readonly Dictionary<string, Func<List<string>, IEnumerable<string>>> Forms = new()
    {
        ["plain"] = rows => [FluxMaps.Header, .. rows],
        ["shuffled, with a row twice"] = rows =>
        {
            var random = new SeededRandom(3);
            return [FluxMaps.Header, .. rows.Append(rows[7]).OrderBy(_ => random.NextBits())];
        },
        ["German spreadsheet"] = rows =>
            [
                "\uFEFFId [A];Iq [A];Psi_d [Vs];Psi_q [Vs];;\r",
                .. rows.Select(row => row.Replace(',', ';').Replace('.', ',') + ";;\r"),
                ";;;;;",
            ],
        ["titled, in mWb, with other columns first"] = rows =>
            [
                "Sweep of 3 May, 400 rpm",
                "",
                "torque\tlambda_q (mWb)\tlambda_d (mWb)\ti_q (A peak)\ti_d (A peak)",
                .. rows.Select(Cells).Select(row => $"1\t{1000 * row[3]}\t{1000 * row[2]}\t{row[1]}\t{row[0]}"),
            ],
        ["units on a line of their own"] = rows =>
            [
                "id,iq,psid,psiq",
                "[mA],[mA],[Wb],[Wb]",
                .. rows.Select(Cells).Select(row => $"{1000 * row[0]},{1000 * row[1]},{row[2]},{row[3]}"),
            ],
        ["numpy"] = rows =>
            [
                "# i_d i_q psi_d psi_q",
                .. rows.Select(row => string.Join("  ", Cells(row).Select(cell => $"{cell:e8}"))),
                "# end",
            ],
        ["quoted"] = rows => rows.Prepend(FluxMaps.Header).Select(row => $"\"{row.Replace(",", "\",\"")}\""),
        ["positive i_q only"] = rows => [FluxMaps.Header, .. rows.Where(row => Cells(row)[1] >= 0)],
        ["negative i_q only"] = rows => [FluxMaps.Header, .. rows.Where(row => Cells(row)[1] <= 0)],
        ["measured currents"] = rows =>
        {
            var random = new SeededRandom(4);
            double Near(double current) => current + random.Uniform(-0.005, 0.005);
            return
            [
                FluxMaps.Header,
                .. rows.Select(Cells).Select(row => $"{Near(row[0])},{Near(row[1])},{row[2]},{row[3]}"),
            ];
        },
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void A_map_reads_the_same_however_it_is_saved(string form)
    {
        var file = FluxMaps.Load(Forms[form](FluxMaps.Rows()));

        Assert.Empty(file.Warnings);
        var random = new SeededRandom(1);
        for (var draw = 0; draw < 50; draw++)
        {
            var (d, q) = (random.Uniform(-20, 20), random.Uniform(-20, 20));
            Assert.Equal(FluxMaps.Formula(d, q).D, file.Motor.FluxMap.At(d, q).D, 1e-3);
            Assert.Equal(FluxMaps.Formula(d, q).Q, file.Motor.FluxMap.At(d, q).Q, 3e-3);
        }
    }

    [Fact]
    public void The_constants_come_from_the_map_unless_the_file_gives_them()
    {
        var mapped = FluxMaps.Load([FluxMaps.Header, .. FluxMaps.Rows()]).Motor;
        var given = FluxMaps.Load([FluxMaps.Header, .. FluxMaps.Rows()], With("inductance_q = 0.05\nflux = 0.2"));

        Assert.Equal(0.4, mapped.Flux, 1e-9);
        Assert.Equal(0.02, mapped.InductanceD, 1e-9);
        Assert.Equal(0.06 / Math.Sqrt(4.0 / 3), mapped.InductanceQ, 1e-6);
        Assert.Equal((0.2, 0.05), (given.Motor.Flux, given.Motor.InductanceQ));
        Assert.Contains("gives 0.4 Wb for `flux`", Assert.Single(given.Warnings).Message);
    }

    [Fact]
    public void One_quadrant_of_a_reluctance_motor_gives_all_four()
    {
        static (double, double) Flux(double d, double q) => (0.5 * Math.Tanh(d / 20) + 1e-4, 0.005 * q);
        var quadrant = FluxMaps.Rows(Flux).Where(row => Cells(row) is [>= 0, > 0, ..]);

        var motor = FluxMaps.Load([FluxMaps.Header, .. quadrant]).Motor;

        Assert.Equal(0, motor.Flux);
        Assert.Equal(-0.5 * Math.Tanh(0.5), motor.FluxMap.At(-10, -1).D, 2e-4);
        Assert.Equal(-0.005, motor.FluxMap.At(-10, -1).Q, 1e-9);
    }

    [Fact]
    public void A_map_that_ends_early_warns()
    {
        var rows = FluxMaps.Rows().Where(row => Math.Abs(Cells(row)[1]) <= 10);

        Assert.Contains(
            "ends at i_q = 10 A",
            Assert.Single(FluxMaps.Load([FluxMaps.Header, .. rows]).Warnings).Message
        );
    }

    [Theory]
    [InlineData("5,-7.5,", null, 16, "a hole at i_d = 5 A, i_q = -7.5 A")]
    [InlineData("5,7.5,", "5,7.5,NaN,0.4", 16, "a hole: psi_d is `NaN`")]
    [InlineData("5,7.5,", "5,7.5,0.5,", 16, "a hole: psi_q is empty")]
    [InlineData("5,7.5,", "5,7.5,#N/A,0.4", 16, "a hole")]
    [InlineData("5,7.5,", "5,7.5,0,494,0,405", 15, "6 cells")]
    [InlineData("5,7.5,", "5,7.5,0.494,0.2", 17, "disagrees with its line")]
    [InlineData("i_d", "i_d,i_q,psi_d,torque", 15, "no line names the columns")]
    [InlineData("i_d", "i_d (A rms),i_q,psi_d,psi_q", 15, "as peak values")]
    [InlineData("i_d", "i_d,i_q,psi_d,psi_q,lambda_q", 15, "two columns")]
    [InlineData("i_d", "i_d,i_q,psi_q,psi_d", 17, "magnet along d")]
    public void A_spoilt_map_is_refused_by_name(string start, string? replacement, int code, string why)
    {
        var lines = FluxMaps
            .Rows()
            .Prepend(FluxMaps.Header)
            .Select(line => line.StartsWith(start, StringComparison.Ordinal) ? replacement : line);

        AssertRefused(lines.OfType<string>(), code, why);
    }

    [Fact]
    public void A_flux_that_no_motor_has_is_refused()
    {
        static IEnumerable<string> Of(Func<double, double, (double, double)> flux) =>
            FluxMaps.Rows(flux).Prepend(FluxMaps.Header);

        AssertRefused(Of((d, q) => (0.4 + 0.02 * d, Math.Sin(q / 10))), 17, "falling flux: psi_q goes from");
        AssertRefused(Of((d, q) => (0.4 - 0.02 * d, 0.05 * q)), 17, "falling flux: psi_d goes from");
        AssertRefused(Of((d, q) => (-0.4 + 0.02 * d, 0.05 * q)), 17, "along +d");
        AssertRefused([FluxMaps.Header], 16, "0 sizes of i_d");
    }

    private static void AssertRefused(IEnumerable<string> lines, int code, string why)
    {
        var error = Assert.Throws<DiagnosticException>(() => FluxMaps.Load(lines)).Diagnostics[0];

        Assert.Contains(why, error.Message);
        Assert.Equal(code, error.Code);
        Assert.EndsWith("map.csv", error.Location!.File);
    }

    private static string With(string lines) => FluxMaps.MotorText.Replace("[drive]", $"{lines}\n[drive]");

    private static double[] Cells(string row) => Array.ConvertAll(row.Split(','), double.Parse);
}
