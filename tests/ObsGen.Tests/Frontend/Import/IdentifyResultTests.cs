using ObsGen.Compiler;
using ObsGen.Files;
using ObsGen.Frontend.Import;
using ObsGen.Frontend.Motors;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Frontend.Import.Imported;

namespace ObsGen.Tests.Frontend.Import;

public class IdentifyResultTests
{
    private const string Drive = """
        name = "bench" # mine
        [motor]
        pole_pairs = 6
        resistance = 1
        inductance = "1 mH"
        ke = "20 V/krpm peak phase"

        [drive]
        sample_rate = "10 kHz"
        max_current = 10
        max_voltage = 100
        max_speed = 1000

        [bases]
        voltage = 250
        """;

    // The stand-in's bases for this drive are 160 ohm, 0.512 H, 0.4 Wb, 250 V and 4 samples.
    private static readonly (string Name, int Counts, float Si)[] Result =
    [
        ("v_alpha", 0, 0),
        ("v_beta", 0, 0),
        ("enable", 0, 0),
        ("done", 1, 1),
        ("failure", 0, 0),
        ("resistance", 209715, 2),
        ("inductance_d", 98304, 0.003f),
        ("inductance_q", 131072, 0.004f),
        ("flux", 2097152, 0.05f),
        ("dead_voltage", 33554, 0.5f),
        ("delay", 1 << 22, 1),
        ("offset_alpha", -16777, -0.01f),
    ];

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["gdb"] = $"(gdb) p out\n$1 = {{{Each((name, counts, _) => $"{name} = {counts}", ", ")}}}\n(gdb) ",
        ["gdb, pretty hex"] = $"$2 = {{\n{Each((name, counts, _) => $"  {name} = 0x{counts:x}", ",\n")}\n}}",
        ["gdb, in colour"] = Each((name, counts, _) => $"\e[36m{name}\e[m = {counts},"),
        ["lines, all floats"] = Each((name, _, si) => $"{name} = {si:F6}"),
        ["gdb, floats"] = Samples.SiResults,
        ["gdb, one by one"] = Each((name, counts, _) => $"(gdb) p s->out.{name}\n$7 = {counts}"),
        ["gdb, among others"] =
            "$1 = {p = {resistance = 5, flux = 7}, out = {"
            + Each((name, counts, _) => $"{name} = {counts}", ", ")
            + "}}",
        ["gdb, twice"] = $"{Samples.SiResults}\n{Samples.SiResults}",
        ["lines"] = "# flux = 9\n" + Each((name, counts, _) => $"out.{name}={counts};"),
        ["lines with units"] =
            "done: true\nfailure: 0\nresistance = 2 ohm\ninductance_d = 3 mH\ninductance_q = \"4 mH\"\nflux = 5e-2f",
        ["json"] = $"{{{Each((name, _, si) => $"\"{name}\": {si}", ",")}}}",
        ["ccs"] =
            "Expression\tType\tValue\tAddress\nout\tstruct <unnamed>\t"
            + "{v_alpha=0,v_beta=0,enable=0,done=1,failure=0...}\t0x0000A800@Data\n"
            + Each((name, counts, _) => $"\t{name}\tlong\t{counts}\t0x0000A80A@Data\t"),
        ["ccs, hex"] = Each((name, counts, _) => $"out.{name}\tint32_t\t0x{counts:X8} (Hex)\t0x2000A80A"),
        ["ccs, Q24"] = Each(
            (name, counts, _) =>
                name is "done" or "failure"
                    ? $"{name}\tlong\t{counts}"
                    : $"{name}\tlong\t{counts / 16777216.0:F10} (Q-Value(24))"
        ),
        ["ccs, csv"] = Each((name, counts, _) => $"\"{name}\",\"long\",\"{counts}\",\"0x0000A80A@Data\""),
        ["ccs, bare csv"] = Each((name, _, si) => $"out.{name},float,{si},0x0000A80A@Data"),
        ["ccs, spaces"] = Each((name, counts, _) => $"  {name}   unsigned long  {counts}   0x0000A80A@Data"),
        ["value before type"] = Each((name, counts, _) => $"{name}\t0x{counts:X8}\tint"),
        ["dump"] = "1651 9 a800 1 c 0\n" + Each((_, counts, _) => $"0x{counts:X8}"),
        ["dump, no prefix"] = "1651 9 a800 1 c 1\n" + Each((_, counts, _) => $"{counts:X8}"),
        ["dump, decimal"] = "1651 3 a800 1 c\n" + Each((_, counts, _) => $"{counts}"),
        ["dump, halves"] =
            "1651 1 a800 1 18\n" + Each((_, counts, _) => $"0x{counts & 0xFFFF:X4}\n0x{counts >>> 16:X4}"),
        ["dump, decimal halves"] = "1651 2 a800 1 18\n" + Each((_, counts, _) => $"{(short)counts}\n{counts >> 16}"),
        ["dump, bits of floats"] = "1651 9 a800 1 c 0\n" + Each((name, _, si) => $"0x{Bits(name, si):X8}"),
        ["dump, floats"] =
            "1651 4 a800 1 c\n" + Each((name, _, si) => $"{BitConverter.Int32BitsToSingle(Bits(name, si)):E6}"),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_gives_the_same_motor(string form)
    {
        var import = From(Forms[form], ratings: Ratings(Drive));

        Assert.Empty(import.Missing);
        import.Filled().HasWinding(2, 0.003, 0.004, 0.05);
    }

    [Fact]
    public void The_motor_file_loses_nothing()
    {
        var import = From(Forms["gdb"], ratings: Ratings(Drive));
        var lines = import.Text.Split('\n');

        Assert.All(Drive.Split('\n'), line => Assert.True(lines.Contains(line) || lines.Contains($"# {line}"), line));
        Assert.Equal(
            ("bench", 6, 250),
            (import.Filled().Name, import.Filled().PolePairs, import.Filled().Bases[Unit.Volt])
        );
        import.Warns("describes a motor already");
    }

    [Theory]
    [InlineData("kre")]
    [InlineData("adaptive")]
    public void The_suggested_dead_time_loses_the_measured_voltage(string name)
    {
        var import = From(Forms["gdb"], ratings: Ratings(Drive));
        var motor = MotorFile.Parse(import.Text.Replace("# [observer.kre]\n# ", $"[observer.{name}]\n")).Motor;

        var settings = SpecCatalog.BuiltIn.Observer(name).Build(motor).Settings.InForce;
        var time = (double)settings.Single(setting => setting.Name == "dead_time").Value;

        Assert.Empty(import.Filled().Settings);
        Assert.Equal(0.5, time * 10_000 * 173.2, 0.002);
    }

    [Theory]
    [InlineData("{\"outputs\": [{\"name\": \"flux\", \"lsb\": 2.3841858E-08}]}", 0)]
    [InlineData("{\"outputs\": [{\"name\": \"flux\", \"lsb\": 3E-08}]}", 45)]
    [InlineData("[", 42)]
    public void Raw_words_need_the_ratings_that_the_code_was_generated_for(string manifest, int code)
    {
        using var folder = new TempFolder();
        var ratings = Ratings(Drive, UserPath.Of(folder.Write("identify.json", manifest)));

        var refusal = Record.Exception(() => From(Forms["gdb"], ratings: ratings));

        Assert.Equal(code, refusal is null ? 0 : ((DiagnosticException)refusal).Diagnostics[0].Code);
    }

    [Fact]
    public void Only_floats_need_no_ratings()
    {
        var import = From(Samples.SiResults);

        import.Filled().HasWinding(2, 0.003, 0.004, 0.05);
        Assert.Equal(["pole_pairs", "sample_rate", "max_current", "max_voltage", "max_speed"], import.Missing);
        IsRefused(() => From(Forms["gdb"]), 45, "--motor");
        IsRefused(() => From(Forms["dump"]), 45, "--motor");
    }

    [Fact]
    public void A_blocked_rotor_leaves_the_winding_and_no_flux()
    {
        var import = From(Forms["gdb"].Replace("failure = 0", "failure = 4"), ratings: Ratings(Drive));

        import.Warns("`blocked`");
        IsRefused(() => MotorFile.Parse(import.Text), 4, "`flux`");
        MotorFile.Parse(import.Text.Replace("\"?\"", "0.1")).Motor.HasWinding(2, 0.003, 0.004, 0.1);
    }

    [Theory]
    [InlineData("gdb", "done = 1", "done = 0", 44, "not finished")]
    [InlineData("gdb", "failure = 0", "failure = 2", 44, "`open_phase`")]
    [InlineData("gdb", "failure = 0", "failure = 9", 44, "`implausible`")]
    [InlineData("gdb", "failure = 0", "failure = 10", 42, "never returns")]
    [InlineData("gdb", "failure = 0, ", "", 44, "without `done` and `failure`")]
    [InlineData("gdb", "209715", "<optimized out>", 42, "<optimized out>")]
    [InlineData("gdb", "209715", "209,715", 42, "209,715")]
    [InlineData("gdb", "209715", "2.09715E+05", 42, "`inductance_d`")]
    [InlineData("gdb", "2097152", "0.05", 42, "`flux`")]
    [InlineData("gdb", "2097152", "99999999", 42, "beyond")]
    [InlineData("gdb, floats", "0.05000", "0,05000", 42, "`flux`")]
    [InlineData(
        "gdb, twice",
        "status = 0}\n$1 = {v_alpha = 0, v_beta = 0, enable = 0, done = 1",
        "}{done = 0",
        43,
        "line1, line3"
    )]
    [InlineData("ccs", "209715\t", "\t", 42, "input:8")]
    [InlineData("ccs, Q24", " (Q-Value(24))", "", 42, "`resistance`")]
    [InlineData("ccs, spaces", "long  209715", "long", 42, "`resistance`")]
    [InlineData("dump", "c 0\n", "c 0\n0x00000000\n", 44, "not finished")]
    [InlineData("dump", "\n0xFFFFBE77", "", 42, "11 words")]
    [InlineData("dump", "0x00018000", "0x0001800G", 42, "input:8")]
    [InlineData(
        "dump, halves",
        "0x0001\n0x0000\n0x0000\n0x0000\n0x3333",
        "0x0001\n0x0000\n0x0003\n0x0000\n0x3333",
        44,
        "`sensors`"
    )]
    public void A_run_that_failed_or_is_misread_gives_no_motor(
        string form,
        string from,
        string to,
        int code,
        string why
    )
    {
        Assert.Contains(from, Forms[form]);
        IsRefused(() => From(Forms[form].Replace(from, to), ratings: Ratings(Drive)), code, why);
    }

    private static int Bits(string name, float si) =>
        name is "enable" or "done" or "failure" ? (int)si : BitConverter.SingleToInt32Bits(si);

    private static string Each(Func<string, int, float, string> show, string separator = "\n") =>
        string.Join(separator, Result.Select(member => show(member.Name, member.Counts, member.Si)));

    private static DriveRatings Ratings(string text, UserPath? manifest = null) =>
        new(text, "drive.toml", OutputsOfStandIn) { Manifest = manifest };

    private static IEnumerable<ResultPort> OutputsOfStandIn(Motor motor)
    {
        var module = Spec.Built(StandIn, motor);
        return module.Outputs.Zip(PortFields.Outputs(module), (output, field) =>
            new ResultPort(output.Port, field.Lsb)
        );
    }

    private static void StandIn(Observer module)
    {
        var zero = module.Input("i_alpha", Unit.Ampere, 10) * 0;
        module.Output("v_alpha", Unit.Volt, 100, zero);
        module.Output("v_beta", Unit.Volt, 100, zero);
        module.WholeOutput("enable", 0, 1, zero);
        module.WholeOutput("done", 0, 1, zero);
        module.WholeOutput("failure", 0, 9, zero);
        module.Output("resistance", Unit.Ohm, 160, zero);
        module.Output("inductance_d", Unit.Henry, 0.512, zero);
        module.Output("inductance_q", Unit.Henry, 0.512, zero);
        module.Output("flux", Unit.Weber, 0.4, zero);
        module.Output("dead_voltage", Unit.Volt, 100, zero);
        module.Output("delay", Unit.One, 4, zero);
        module.Output("offset_alpha", Unit.Ampere, 10, zero);
    }
}
