using ObsGen.Frontend.Import;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Frontend.Import.Imported;

namespace ObsGen.Tests.Frontend.Import;

public class ToolFileTests
{
    [Fact]
    public void A_vesc_keeps_the_mean_inductance_poles_and_twice_the_sample_rate()
    {
        var import = From(Samples.Vesc);
        var motor = import.Filled();

        motor.HasWinding(0.032, 50e-6, 70e-6, 0.0051);
        Assert.Equal((5, 12000, 55), (motor.PolePairs, motor.SampleRate, motor.MaxCurrent));
        Near(700 * Math.Tau, motor.MaxSpeed);
        Assert.Equal(["max_voltage"], import.Missing);
    }

    [Fact]
    public void An_old_vesc_keeps_two_thirds_of_the_impedance() =>
        From(Samples.Vesc.Replace("foc_f_zv", "foc_f_sw")).Filled().HasWinding(0.048, 75e-6, 105e-6, 0.0051);

    [Theory]
    [InlineData(">0.0051<", ">0.00245<", "flux", "default")]
    [InlineData(">0.032<", ">0,032<", "resistance", "not a number")]
    [InlineData(">0.032<", ">0.0<!-- -->32<", "resistance", "not a number")]
    [InlineData(">0.032<", ">NaN<", "resistance", "NaN")]
    [InlineData(">10<", ">11<", "pole_pairs", "not a whole number")]
    [InlineData(">2e-05<", ">2e-04<", "inductance_d", "is -4E-05")]
    [InlineData(">42000<", ">100000<", "max_speed", "default")]
    [InlineData("v7>0<", "v7>1<", "sample_rate", "phase shunts")]
    public void What_a_vesc_does_not_know_stops_the_motor_file(string from, string to, string key, string why)
    {
        var import = From(Samples.Vesc.Replace(from, to));

        import.Warns(why);
        IsRefused(() => MotorFile.Parse(import.Text.Replace("max_voltage = \"?\"", "max_voltage = 30")), 4, $"`{key}`");
    }

    [Fact]
    public void Xml_opens_no_other_file()
    {
        using var folder = new TempFolder();
        var entity = $"<!DOCTYPE a [<!ENTITY r SYSTEM \"{new Uri(folder.Write("r.txt", "0.5"))}\">]>";

        IsRefused(
            () => From($"{entity}<MCConfiguration><foc_motor_r>&r;</foc_motor_r></MCConfiguration>"),
            42,
            "DOCTYPE"
        );
    }

    [Fact]
    public void An_old_odrive_gives_its_calibrated_axis_and_the_flux_of_its_kv()
    {
        var import = From(Samples.OldODrive);

        // ODrive's own two formulas for a motor of 100 rpm/V: 8.27 / kv, and 5.5133 / (pole pairs * kv).
        import.Filled().HasWinding(0.05, 21e-6, 21e-6, 0.0055133);
        import.Warns("--pick takes another: axis0");
        Assert.Equal(25, import.Filled().MaxCurrent);
        Assert.Contains("resistance", From(Samples.OldODrive, "axis0").Missing);
        Assert.Contains("flux", From(Samples.OldODrive.Replace("0.0827", "0.03999999910593033")).Missing);
        Assert.Contains("max_current", From(Samples.OldODrive.Replace("type\": 0", "type\": 2")).Missing);
        Near(0.006, From(Samples.OldODrive.Replace("0.0015800000401213765", "0.006")).Filled().Flux);
    }

    [Fact]
    public void A_new_odrive_gives_only_what_it_marks_as_valid()
    {
        From(Samples.NewODrive).Filled().HasWinding(0.2, 100e-6, 150e-6, 0.004);
        From(
                Samples
                    .NewODrive.Replace("e_valid\": false", "e_valid\": true")
                    .Replace("dq_valid\": true", "dq_valid\": false")
            )
            .Filled()
            .HasWinding(0.2, 120e-6, 120e-6, 0.009);
        var invalid = From(Samples.NewODrive.Replace("true", "false"));
        Assert.Equal(["resistance", "inductance"], invalid.Missing.Take(2));
        Assert.Contains("kt = \"0.06 N m/A peak\"", invalid.Text);
    }

    [Fact]
    public void A_ti_header_gives_the_motor_that_it_selects()
    {
        var import = From(Samples.Ti);
        var motor = import.Filled();

        motor.HasWinding(0.4, 2e-4, 3e-4, 0.04 / Math.Tau);
        Assert.Equal(("Pump", 4, 15000, 6.5), (motor.Name, motor.PolePairs, motor.SampleRate, motor.MaxCurrent));
        Near(500 * Math.Tau, motor.MaxSpeed);
        Assert.Null(motor.KnownInertia);
        Assert.Equal(["max_voltage"], import.Missing);
        import.Warns("depends on the condition on line 8");
        import.Warns("--pick takes another: Fan, New, Cage");
    }

    [Fact]
    public void Every_condition_follows_the_motor_that_is_picked()
    {
        var motor = From($"#undef BIG_BOARD\n#define SMALL_BOARD\n{Samples.Ti}", "Fan").Filled();

        motor.HasWinding(4.5, 0.02, 0.02, 0.07);
        Assert.Equal(2, motor.MaxCurrent);
        Near(24 / Math.Sqrt(3), motor.MaxVoltage);
        Assert.Equal(["resistance", "inductance_d", "inductance_q", "flux"], From(Samples.Ti, "New").Missing.Take(4));
    }

    [Theory]
    [InlineData(null, 1, 10)]
    [InlineData("MOTOR_B", 2, 20)]
    public void Motors_may_be_selected_by_ifdef(string? pick, double resistance, double current)
    {
        const string Header = """
            #define MOTOR_A
            #define POLE_PAIR_NUM 2
            #define LS 0.001
            #define MOTOR_VOLTAGE_CONSTANT 4
            #ifdef MOTOR_A
            #define RS 1
            #endif
            #if defined(MOTOR_B)
            #define RS 2
            #define NOMINAL_CURRENT_A 20
            #endif
            #ifdef MOTOR_A
            #define NOMINAL_CURRENT_A 10
            #endif
            """;

        var motor = From(Header, pick).Filled();

        Assert.Equal((resistance, current), (motor.Resistance, motor.MaxCurrent));
    }

    [Fact]
    public void An_st_header_has_rms_volts_between_lines()
    {
        var import = From(Samples.St);
        var motor = import.Filled();

        // 5 V rms between lines is 4.0825 V peak in a phase, and 1000 rpm is 418.88 rad/s with 4 pole pairs.
        motor.HasWinding(0.6, 9e-4, 9e-4, 4.08248 / 418.879);
        Assert.Equal(3.5, motor.MaxCurrent);
        Near(5 * 418.879, motor.MaxSpeed);
        Assert.Equal(["sample_rate", "max_voltage"], import.Missing);
    }

    [Fact]
    public void The_second_st_motor_has_its_own_values_and_no_current_in_counts()
    {
        var import = From(Samples.St + Samples.SecondSt, "2");

        import.Filled().HasWinding(0.1, 4e-5, 4e-5, 0.012 / Math.Tau);
        import.Warns("counts of the current sensor");
        Assert.Equal(0.6, From(Samples.St + Samples.SecondSt, "1").Filled().Resistance);
    }

    [Theory]
    [InlineData(Samples.St + Samples.SecondSt, "", "", 43, "--pick: 1, 2.")]
    [InlineData(Samples.Ti, "#define USER_MOTOR1 Pump", "", 43, "--pick: Fan, Pump, New, Cage.")]
    [InlineData(Samples.Ti, "//#define", "#define", 43, "--pick")]
    [InlineData(Samples.Ti, "1 Pump", "1 Other", 43, "--pick")]
    [InlineData(
        Samples.Ti,
        "#define USER_MOTOR1 Pump",
        "#if BOARD > 1\n#define USER_MOTOR1 Pump\n#endif",
        43,
        "--pick"
    )]
    [InlineData(Samples.Ti, "1 Pump", "1 Cage", 46, "induction")]
    [InlineData(Samples.Ti, "halved */", "", 42, "input:35: error OG042: this comment has no end")]
    [InlineData(Samples.St, "#endif", "", 42, "input:1: error OG042: this #if has no #endif")]
    [InlineData(Samples.St, "#endif", "#endif\n#else", 42, "this #else has no #if")]
    [InlineData(Samples.OldODrive, "e\": 0.0,", "e\": 0.1,", 43, "axis0, axis1")]
    [InlineData(Samples.OldODrive, "type\": 0", "type\": 3", 46, "induction")]
    [InlineData(Samples.OldODrive, "}}}}", "", 42, "input:4")]
    [InlineData(Samples.NewODrive, "motor_type", "pole_pairs", 42, "twice")]
    [InlineData(Samples.Vesc, "</MCConfiguration>", "", 42, "damaged")]
    [InlineData(Samples.Vesc, "foc_motor_r>", "foc_motor_l>", 42, "input:10: error OG042: foc_motor_l is set twice")]
    [InlineData("[motor]\nresistance = 1\nflux = 2", "", "", 41, "a motor file already")]
    [InlineData("time,i_a\n0,1", "", "", 41, "none of those")]
    public void A_file_that_leaves_the_motor_open_is_refused(
        string text,
        string from,
        string to,
        int code,
        string why
    ) => IsRefused(() => From(from == "" ? text : text.Replace(from, to)), code, why);

    [Fact]
    public void A_pick_must_name_one_of_several_motors()
    {
        IsRefused(() => From(Samples.Ti, "Fun"), 43, "no motor `Fun`");
        IsRefused(() => From(Samples.Vesc, "1"), 43, "only one motor");
    }

    [Fact]
    public void Limits_of_size_and_depth_hold()
    {
        static string Repeated(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
        var doubling = string.Concat(Enumerable.Range(0, 30).Select(n => $"#define M{n} M{n + 1}+M{n + 1}\n"));

        IsRefused(() => From(Samples.St + new string(' ', MotorImport.MaxBytes)), 22, "1024 KB");
        IsRefused(() => From(Repeated("#if 1\n", 33) + Samples.St), 42, "32 deep");
        IsRefused(() => From(Repeated("#if A\n#define RS 1\n#endif\n", 257) + Samples.St), 42, "256 motors");
        IsRefused(() => From(Repeated("{\"axis0\":", 17)), 42, "16 deep");
        From(doubling + Samples.St.Replace("RS 0.6", "RS M0")).Warns("too often");
        From(Samples.St.Replace("RS 0.6", "RS (RS + 1)")).Warns("in a circle");
        Assert.Contains("resistance", From(Samples.St.Replace("0.6", Repeated("(-", 9999) + "1")).Missing);
    }

    [Fact]
    public void A_damaged_file_gives_a_coded_error_or_valid_toml()
    {
        string[] samples =
        [
            Samples.Vesc,
            Samples.OldODrive,
            Samples.NewODrive,
            Samples.Ti,
            Samples.St,
            Samples.SiResults,
        ];
        string[] strays =
        [
            "\"",
            "\\",
            "\n",
            "(",
            ")",
            "#",
            "/*",
            "{",
            "}",
            "<",
            ",",
            "-",
            "9e999",
            "\u0007",
            "\\ud800",
            "",
        ];
        var random = new Random(23);
        for (var trial = 0; trial < Depth.Of(120, 3000); trial++)
        {
            var text = samples[trial % samples.Length];
            var at = random.Next(text.Length - 4);
            try
            {
                var import = From(text.Remove(at, random.Next(4)).Insert(at, strays[random.Next(strays.Length)]));
                Assert.NotNull(ObsGen.Files.TomlFile.Parse(import.Text, "written")["motor"]);
            }
            catch (DiagnosticException refusal)
            {
                Assert.InRange(refusal.Diagnostics[0].Code, 41, 46);
            }
        }
    }
}
