using ObsGen.Compiler.Running;
using ObsGen.Runs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Identify;

/// <summary>On a plant that it was not calibrated on. See <see cref="IdentifyMachines"/> for the arithmetic.</summary>
public sealed class IdentifyTests
{
    private static readonly Dictionary<string, Func<BenchMotor, BenchMotor>> Faults = new()
    {
        ["no motor"] = motor => motor with { OpenPhase = 3 },
        ["A open"] = motor => motor with { OpenPhase = 0 },
        ["B open"] = motor => motor with { OpenPhase = 1 },
        ["C open"] = motor => motor with { OpenPhase = 2 },
        ["sensors swapped"] = motor => motor with { Sensors = (a, b, _) => (b, a) },
        ["a sensor on C"] = motor => motor with { Sensors = (a, _, c) => (a, c) },
        ["sensors one phase on"] = motor => motor with { Sensors = (_, b, c) => (b, c) },
        ["sensors negated"] = motor => motor with { Sensors = (a, b, _) => (-a, -b) },
        ["A negated"] = motor => motor with { Sensors = (a, b, _) => (-a, b) },
        ["B negated"] = motor => motor with { Sensors = (a, b, _) => (a, -b) },
        ["a large offset"] = motor => motor with { Offsets = (0.3 * motor.Drive.MaxCurrent, 0) },
        ["both sensors dead"] = motor => motor with { Sensors = (_, _, _) => (0, 0) },
        ["spinning"] = motor => motor with { StartSpeed = -0.6 * motor.Drive.MaxSpeed, RunUpTime = 5 },
    };

    private static string[] KindsTried => Depth.Of(["salient"], BenchMotors.Kinds.Keys.ToArray());

    [Fact]
    public void It_measures_nine_motors_in_ten_and_is_never_far_wrong_without_saying_so()
    {
        List<Measurement> runs =
        [
            .. KindsTried.SelectMany(kind =>
                Enumerable.Range(50_000, Depth.Of(1, 8)).Select(seed => Run(Draw(kind, seed)))
            ),
        ];

        var good = runs.FindAll(run => run.Failure == "none" && run.Miss <= 1);
        Assert.True(good.Count >= 0.9 * runs.Count, string.Join('\n', runs.Except(good)));
        Assert.All(runs, run => Assert.True(run.Failure != "none" || run.Miss <= 2, $"{run}"));
        Assert.All(good, run =>
        {
            var (motor, drive) = (run.Motor, run.Motor.Drive);
            Assert.Equal(motor.Delay, run["delay"], tolerance: 0.1);
            Assert.Equal(motor.DeadVoltage, run["dead_voltage"], 0.1 * motor.DeadVoltage + 0.002 * drive.MaxVoltage);
            Assert.Equal(motor.Offsets.A, run["offset_alpha"], tolerance: 0.001 * drive.MaxCurrent);
            var beta = (motor.Offsets.A + 2 * motor.Offsets.B) / Math.Sqrt(3);
            Assert.Equal(beta, run["offset_beta"], tolerance: 0.001 * drive.MaxCurrent);
        });
    }

    [Theory]
    [InlineData("no motor", "no_motor")]
    [InlineData("A open", "open_phase")]
    [InlineData("B open", "open_phase")]
    [InlineData("C open", "open_phase")]
    [InlineData("sensors swapped", "sensors")]
    [InlineData("a sensor on C", "sensors")]
    [InlineData("sensors one phase on", "sensors")]
    [InlineData("sensors negated", "sensors")]
    [InlineData("A negated", "sensors")]
    [InlineData("B negated", "sensors")]
    [InlineData("a large offset", "sensors")]
    [InlineData("both sensors dead", "no_motor")]
    [InlineData("spinning", "spinning")]
    public void A_fault_is_named(string fault, string failure) =>
        Assert.All(KindsTried, kind => Assert.Equal(failure, Run(Faults[fault](Draw(kind, seed: 2000))).Failure));

    [SkippableTheory]
    [InlineData("servo")]
    [InlineData("gimbal")]
    [InlineData("salient")]
    public void A_blocked_rotor_still_gives_the_resistance_and_the_inductances(string kind)
    {
        Depth.SkipUnlessFull();
        var run = Run(Draw(kind, seed: 3000) with { BlockedAt = 0, Saturation = 0 });

        Assert.Equal(("blocked", 0), (run.Failure, run["flux"]));
        Assert.All(run.Errors[..3], error => Assert.InRange(error, -0.05, 0.05));
    }

    [SkippableTheory]
    [InlineData("servo", 180)]
    [InlineData("servo", 240)]
    [InlineData("gimbal", 180)]
    [InlineData("hub", 240)]
    public void Cogging_that_holds_the_rotor_against_the_current_is_no_block(string kind, double degrees)
    {
        Depth.SkipUnlessFull();
        var usual = BenchMotors.Kinds[kind];
        var current = Math.Min(usual.Drive.MaxCurrent, 0.7 * usual.Drive.MaxVoltage / usual.Resistance);

        var run = Run(
            usual with
            {
                StartAngle = double.DegreesToRadians(degrees),
                Torques = (0, 0, 0.1 * current),
                RunUpTime = 0.02,
            }
        );

        Assert.True(run.Failure == "none" && run.Miss < 1, $"{run}");
    }

    [SkippableTheory]
    [InlineData(0.03)]
    [InlineData(0.1)]
    public void A_rotor_that_jams_while_the_flux_is_read_gives_no_flux(double secondsBeforeTheEnd)
    {
        Depth.SkipUnlessFull();
        // Its resistance keeps the jam from tripping the current limit.
        var motor = BenchMotors.Kinds["gimbal"] with { RunUpTime = 0.003 };

        Assert.Equal("blocked", Run(motor with { BlockedAt = Run(motor).Seconds - secondsBeforeTheEnd }).Failure);
    }

    [Fact]
    public void Sensors_that_die_while_the_current_flows_stop_it_at_once()
    {
        var readings = 0;
        var motor = BenchMotors.Kinds["servo"] with { Sensors = (a, b, _) => readings++ < 9000 ? (a, b) : (0, 0) };

        Assert.Equal("no_motor", Run(motor).Failure);
        Assert.InRange(readings, 9001, 9003);
    }

    [Fact]
    public void Sensors_that_die_in_the_probe_do_not_let_it_grow_on()
    {
        var isDead = false;
        var motor = BenchMotors.Kinds["hub"] with { Sensors = (a, b, _) => (isDead |= a > 4) ? (0, 0) : (a, b) };

        var run = Run(motor);

        Assert.True(run.Failure == "no_motor" && run.PeakCurrent is > 0.1 and < 0.3, $"{run}");
    }

    [Fact]
    public void It_listens_with_the_inverter_off_and_stays_off_after_the_end()
    {
        var motor = BenchMotors.Kinds["servo"] with { OpenPhase = 0 };
        var machine = IdentifyMachines.For(motor.Drive);
        var firstOn = double.PositiveInfinity;

        var run = new Measurement(machine, motor, now =>
            firstOn = now["enable"] == 1 ? Math.Min(firstOn, now.Seconds) : firstOn
        );

        Assert.InRange(firstOn, 0.05, 0.06);
        var (random, outputs) = (new SeededRandom(1), new double[machine.Observer.Outputs.Count]);
        for (var step = 0; step < 1000; step++)
        {
            machine.Step([random.Uniform(-50, 50), random.Uniform(-50, 50)], outputs);
            Assert.Equal([0, 0, 0, 1, run["failure"]], outputs[..5]);
        }
    }

    [Theory]
    [InlineData(9.5)]
    [InlineData(1000)]
    public void A_large_current_is_named_even_if_the_input_is_clipped(double amperes)
    {
        var machine = IdentifyMachines.For(BenchMotors.Kinds["servo"].Drive);
        var outputs = new double[machine.Observer.Outputs.Count];

        machine.Step([amperes, 0], outputs);

        Assert.Equal([0, 0, 0, 1, 7], outputs[..5]);
    }

    [SkippableFact]
    public void Calibration_meets_every_stage_and_every_failure()
    {
        Depth.SkipUnlessFull();
        var module = IdentifyMachines.Built(BenchMotors.Kinds["servo"].Drive);
        var (machine, outputs) = (new RealMachine(module), new double[module.Outputs.Count]);
        HashSet<double> stages = [];
        HashSet<double> failures = [];

        foreach (var run in Envelope.Runs(module, seed: 0))
        {
            run.Start(machine);
            foreach (var row in run.Rows)
            {
                machine.Step(row, outputs);
                stages.Add(outputs[^1]);
            }

            failures.Add(outputs[4]);
        }

        Assert.Equal(Enumerable.Range(0, 16).Select(number => (double)number), stages.Order());
        Assert.Equal(Enumerable.Range(0, 10).Select(number => (double)number), failures.Order());
    }

    private static BenchMotor Draw(string kind, int seed) => BenchMotors.Random(BenchMotors.Kinds[kind], seed);

    /// <summary>Whatever happens, it must end with the inverter off, and keep within the drive's ratings.</summary>
    private static Measurement Run(BenchMotor motor)
    {
        var run = new Measurement(IdentifyMachines.For(motor.Drive), motor);
        Assert.True(run.PeakCurrent < 1 && run.PeakVoltage < 1.001 && run.Statuses == Status.None, $"{run}");
        Assert.Equal([0, 0, 0, 1], [run["v_alpha"], run["v_beta"], run["enable"], run["done"]]);
        return run;
    }
}
