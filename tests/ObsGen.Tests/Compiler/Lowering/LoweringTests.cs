using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Lowering;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;
using ObsGen.Specs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Lowering;

public class LoweringTests
{
    private readonly Observer observer = new("test", "", TestMotors.Horvath);

    [Fact]
    public void Random_specs_follow_double_and_keep_their_proofs_under_any_input()
    {
        for (var seed = 10; seed < Depth.Of(20, 50); seed++)
        {
            var program = Compilation.Of(RandomSpecs.Build(seed));
            var (real, integer) = (new RealMachine(program.Observer), new IntegerMachine(program));
            var (exact, rounded, worst) = (new double[3], new double[3], 0.0);
            foreach (var row in Envelope.Runs(program.Observer, seed).First(run => run.IsSteady).Rows)
            {
                real.Step(row, exact);
                integer.Step(row, rounded);
                worst = Math.Max(
                    worst,
                    Math.Max(Math.Abs(rounded[0] - exact[0]) / 30, Math.Abs(PortableMath.Wrap(rounded[1] - exact[1])))
                );
                worst = Enumerable
                    .Range(1, program.Observer.States.Count - 1)
                    .Select(state => Math.Abs(integer.State(state) - real.State(state)) / 10)
                    .Append(Math.Abs(rounded[2] - exact[2]))
                    .Append(worst)
                    .Max();
            }

            Assert.True(
                worst < 1e-3 && integer.Saturations == 0,
                $"Seed {seed} is {worst} off, with {integer.Saturations} saturations."
            );

            // The reference throws if any value leaves its proved range.
            var random = new Random(seed);
            for (var step = 0; step < 2000; step++)
            {
                integer.StepRaw(
                    [(int)random.NextInt64() >> random.Next(12), (int)random.NextInt64() >> random.Next(12)],
                    new int[3]
                );
                Assert.All(program.States.Index(), state =>
                    Assert.InRange(integer.RawStates[state.Index], state.Item.Min, state.Item.Max)
                );
            }
        }
    }

    [Fact]
    public void A_sum_that_cancels_to_almost_nothing_does_not_saturate_on_its_rounding_error()
    {
        var x = observer.Input("x", Unit.One, 1);
        var bend = observer.Let("bend", Expr.Sin(x + 1e-5) + Expr.Sin(x - 1e-5) - 2 * Expr.Sin(x));
        var kept = observer.CalibratedState("kept", Unit.One);
        kept.Value = bend * bend + bend * x;
        observer.Output("y", Unit.One, 1, x + kept.Previous);
        var machine = new IntegerMachine(Compilation.Of(observer));

        var y = new double[1];
        for (var input = -1.0; input < 1; input += 0.001)
        {
            machine.Step([input], y);
            Assert.Equal(input, y[0], 1e-4);
        }

        Assert.Equal(0, machine.Saturations);
    }

    [Fact]
    public void A_constant_in_an_arm_that_calibration_never_took_is_held_whole()
    {
        var (clock, x) = (observer.Counter("clock", 100_000), observer.Input("x", Unit.One, 1));
        clock.Value = Expr.Min(clock.Value + 1, 100_000);
        var gain = Expr.Select((clock.Value > 50_000) & (clock.Value < 50_002), 1, 0.001);
        observer.Output("y", Unit.One, 1, gain * x);
        var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        for (var step = 0; step < 50_001; step++)
        {
            machine.Step([0.5], y);
        }

        Assert.Equal(0.5, y[0], 1e-4);
        Assert.Equal(0, machine.Saturations);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void One_count_that_is_too_large_for_a_format_is_reported(int counts)
    {
        var tooFine = new Fixed(IntExpr.Input(0), Q: 0).To(q: 40);
        var port = new Field("x", Unit.One, IsAngle: false, Q: 0, Base: 1, int.MinValue, int.MaxValue);
        var interpreter = new Interpreter(new Bytecode([new StoreOutput(0, tooFine.Counts)], [], [port], [port]));
        interpreter.Registers[0] = counts;

        interpreter.Run();

        Assert.NotEmpty(interpreter.Saturated);
    }

    [Fact]
    public void Parts_of_a_filter_that_never_interact_cost_nothing_and_are_not_refused()
    {
        var model = new Model();
        foreach (var axis in new[] { "pan", "tilt" })
        {
            var position = model.State(axis, Unit.One, limit: 1);
            model.Rate(position, -5 * position);
            model.Measure($"{axis}_seen", Unit.One, limit: 1, position);
        }

        new KalmanFilter(observer, model).Extended();
        var program = Compilation.Of(observer);

        var cross = program.States.ToList().FindIndex(state => state.Name == "P_pan_tilt");
        Assert.DoesNotContain(cross, program.Step.SelectMany(step => step.Parts).SelectMany(part => part.StatesRead));
    }

    [Fact]
    public void A_counter_counts_exactly_and_needs_no_clamp()
    {
        var (clock, input) = (observer.Counter("clock", 1_000_003), observer.Input("x", Unit.One, 1));
        clock.Value += 1;
        observer.When(clock.Value >= 1_000_003, () => clock.Value = 0);
        observer.Output("y", Unit.One, 1, input);
        var program = Compilation.Of(observer);
        var machine = new IntegerMachine(program);

        for (var step = 0; step < 1_000_010; step++)
        {
            machine.StepRaw([0], new int[1]);
        }

        Assert.Equal(7, machine.RawStates[0]);
        Assert.DoesNotContain(Statement.Flatten(program.Step).SelectMany(statement => statement.Parts), value =>
            value.Op == IntOp.Limit
        );
    }

    [Fact]
    public void A_block_that_swaps_two_states_reads_both_before_it_writes_either()
    {
        var (a, b, x) = (
            observer.State("a", Unit.One, 1, 0.25),
            observer.State("b", Unit.One, 1, -0.5),
            observer.Input("x", Unit.One, 1)
        );
        observer.When(x > 0, () => (a.Value, b.Value) = (b.Value, a.Value));
        observer.Output("y", Unit.One, 1, a.Previous);
        var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        machine.Step([0.5], y);

        Assert.Equal((0.25, -0.5, 0.25), (y[0], machine.State(0), machine.State(1)));
    }

    [Fact]
    public void Lasting_overflow_is_reported_and_then_restarts_the_observer()
    {
        var (mean, x) = (observer.State("mean", Unit.One, 1, 0.5), observer.Input("x", Unit.One, 1));
        mean.Value += 0.1 * (x - mean.Value);
        observer.Output("y", Unit.One, 1, mean.Value);
        var machine = new IntegerMachine(Compilation.Of(observer));

        for (var step = 1; step < IntegerProgram.RestartCount; step++)
        {
            Assert.Equal(Status.Limit, machine.Step([-50], new double[1]));
        }

        Assert.Equal(-2, machine.State(0), 1e-3);
        machine.Step([-50], new double[1]);
        Assert.Equal(0.5, machine.State(0));
        Assert.Equal(Status.None, machine.Step([0], new double[1]));
    }

    [Fact]
    public void A_base_from_the_motor_file_changes_the_counts_but_not_the_value()
    {
        var scaled = new Observer(
            "test",
            "",
            TestMotors.Horvath with
            {
                Bases = new Dictionary<Unit, double> { [Unit.Ampere] = 33, [Unit.Volt] = 5 },
            }
        );
        scaled.Output("v", Unit.Volt, 20, 1.9 * scaled.Input("i", Unit.Ampere, 10));
        var counts = new int[1];

        new IntegerMachine(Compilation.Of(scaled)).StepRaw([1 << 22], counts);

        Assert.Equal(1.9 * 33 / 4, 5 * Math.ScaleB(counts[0], -24), 1e-3);
    }

    [Theory]
    [FullData(1e-12, 10_000)]
    [InlineData(1.8e-4, 600)]
    public void Implausible_motor_data_is_not_blamed_on_the_arithmetic(double inertia, double sampleRate)
    {
        var ekf = SpecCatalog
            .BuiltIn.Observer("ekf")
            .Build(TestMotors.Horvath with { KnownInertia = inertia, SampleRate = sampleRate });

        Assert.Null(Record.Exception(() => Compilation.Of(ekf)));
    }

    [Theory]
    [InlineData("divisor", "OG210")]
    [InlineData("root", "OG210")]
    [InlineData("unstable", "OG211")]
    [InlineData("huge limit", "OG221")]
    [InlineData("huge gain", "OG221")]
    [InlineData("small port", "OG223")]
    [InlineData("no output", "OG200")]
    public void What_cannot_work_in_integers_is_refused(string fault, string code)
    {
        var x = observer.Input("x", Unit.One, 1);
        var state =
            fault == "huge limit" ? observer.State("s", Unit.One, 1e12) : observer.CalibratedState("s", Unit.One);
        state.Value = (fault == "unstable" ? 1.5 : 0.5) * state.Value + x;
        var y = fault switch
        {
            "divisor" => 1 / (x + 1.9),
            "root" => 1 / Expr.Sqrt(x.Squared()),
            "small port" => 500 * x,
            "huge gain" => 1e11 * (Expr.Sin(x + 1e-11) - Expr.Sin(x)),
            _ => state.Value,
        };
        if (fault != "no output")
        {
            observer.Output("y", Unit.One, 2, y);
        }

        Assert.Equal(code, Assert.Throws<DiagnosticException>(() => Compilation.Of(observer)).Diagnostics[0].Id);
    }
}
