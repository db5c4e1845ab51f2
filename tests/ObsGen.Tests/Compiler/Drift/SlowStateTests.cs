using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Runs;
using ObsGen.Specs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Drift;

public class SlowStateTests
{
    // Only these may be refused, and only when they are very slow.
    private static readonly string[] BeyondThirtyTwoBits = ["exponential weight", "direct form", "kalman"];

    private readonly Observer observer = new("test", "", TestMotors.Horvath);

    public static TheoryData<string> Forms => [.. SlowSpecs.Names.Where((_, index) => index % Depth.Of(3, 1) == 0)];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_random_filter_of_ten_to_ten_million_steps_follows_double_or_is_refused(string form)
    {
        var random = new Random(form.Sum(letter => letter));
        var faults = new List<string>();
        foreach (var (fewest, most) in new[] { (1.0, 3.0), (3.0, 4.5), (4.5, 6.0), (6.0, 7.0) })
        {
            var steps = Math.Pow(10, fewest + (most - fewest) * random.NextDouble());
            var limit = Math.Pow(10, 6 * random.NextDouble() - 3);
            var level = Math.Pow(10, -2 * random.NextDouble()) * (random.Next(2) == 0 ? 0.7 : -0.7);
            try
            {
                var program = Compilation.Of(SlowSpecs.Build(form, steps, limit));
                var (moved, error, saturations) = LongRun(program, steps, level, limit);
                if (error > 0.005 * moved + 2e-5 || saturations > 0)
                {
                    faults.Add($"{steps:G3} steps: off by {error:G3} of {moved:G3}, with {saturations} saturations");
                }
            }
            catch (DiagnosticException refusal) when (steps > 1e4 && BeyondThirtyTwoBits.Contains(form))
            {
                Assert.Matches("OG22[14-7]", refusal.Diagnostics[0].Id);
            }
        }

        Assert.Empty(faults);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(-0.004)]
    public void A_charge_counter_counts_a_trickle_in_either_direction(double current)
    {
        const double Capacity = 80 * 3600;
        var charge = observer.BoundedState("charge", Unit.One, 0, 1, 0.25);
        charge.Value += 0.02 / Capacity * observer.Input("i", Unit.Ampere, 150);
        observer.Output("charge", Unit.One, 1, charge.Value);

        var counted = After(180_000, [current])[0] - 0.25;

        Assert.Equal(1, counted / (current * 3600 / Capacity), 0.01);
    }

    [Fact]
    public void A_thermal_model_of_half_an_hour_warms_in_a_fast_interrupt()
    {
        var (rise, current) = (observer.State("rise", new Unit("K"), 120), observer.Input("i", Unit.Ampere, 20));
        rise.Value += 1e-4 / 1800 * (0.25 * current * current - rise.Value);
        observer.Output("rise", new Unit("K"), 120, rise.Value);

        Assert.Equal(1, After(600_000, [3])[0] / (2.25 * (1 - Math.Exp(-60.0 / 1800))), 0.002);
    }

    [Fact]
    public void A_process_noise_below_one_count_still_sets_the_gain()
    {
        const double Drift = 2e-7,
            Noise = 0.01,
            Slope = 0.8;
        var model = new Model();
        var level = model.BoundedState("level", Unit.One, 0, 1, 0.5);
        model.Rate(level, 0);
        model.Measure("y", Unit.Volt, 2, 0.3 + Slope * level);
        new KalmanFilter(observer, model).ProcessNoise(level, Drift).SensorNoise("y", Noise).Extended();
        var machine = new IntegerMachine(Compilation.Of(observer));

        // Once settled, the estimate follows a step with the time constant of the steady Kalman gain.
        var timeConstant = (int)(Noise / Slope / Drift);
        Run(machine, 3 * timeConstant, [0.3 + Slope * 0.4]);
        var estimate = Run(machine, timeConstant, [0.3 + Slope * 0.6])[0];

        Assert.Equal(0.6 - 0.2 / Math.E, estimate, 0.002);
    }

    [Fact]
    public void A_state_that_calibration_hardly_moves_keeps_its_declared_range()
    {
        // No calibration run has an input that follows the carrier, as the real one does.
        var (carrier, sum) = (observer.State("carrier", Unit.One, 1, 1), observer.State("sum", Unit.One, 4096));
        carrier.Value = -carrier.Value;
        sum.Value = 0.999 * sum.Value + 3 * carrier.Value * observer.Input("u", Unit.One, 1);
        observer.Output("y", Unit.One, 1, sum.Value / Expr.Sqrt(1e6 + sum.Value.Squared()));
        var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        for (var step = 0; step < 20_000; step++)
        {
            Assert.Equal(Status.None, machine.Step([step % 2 == 0 ? -1 : 1], y));
        }

        Assert.Equal(3000, machine.State(1), 0.5);
        Assert.Equal(3 / Math.Sqrt(10), y[0], 1e-4);
    }

    [Fact]
    public void A_variance_and_its_gain_have_room_for_a_cap_that_calibration_never_reaches()
    {
        var (variance, u) = (observer.CalibratedState("variance", Unit.One, 1e-6), observer.Input("u", Unit.One, 1));
        observer.MayReach(variance, 0.5);
        var prior = Expr.Min(variance.Value + 1e-6, 0.5);
        var gain = prior / Expr.Max(prior * u * u + 1e-3, 1e-3);
        variance.Value = prior - gain * (prior * u * u);
        observer.Output("gain", Unit.One, 500, gain);
        var machine = new IntegerMachine(Compilation.Of(observer));

        Assert.Equal(500, Run(machine, 600_000, [0])[0], 0.5);
        Assert.Equal(0, machine.Saturations);
    }

    [Fact]
    public void A_slow_state_times_an_inexact_factor_is_refused_with_the_remedy()
    {
        var spec = SlowSpecs.Build("exponential weight", steps: 5e6, limit: 1);

        var refusal = Assert.Throws<DiagnosticException>(() => Compilation.Of(spec));

        Assert.Contains("OG224: `x`", refusal.Message);
        Assert.Contains("x.Value += gain * (u - x.Value)", refusal.Message);
    }

    [Fact]
    public void An_integrator_with_no_limit_is_refused_where_its_drift_leaves_it_too_coarse()
    {
        var total = observer.CalibratedState("total", Unit.One);
        total.Value += 1e-3 * observer.Input("u", Unit.One, 1);
        observer.Output("y", Unit.One, 1, Expr.Sin(1000 * total.Value));

        var refusal = Assert.Throws<DiagnosticException>(() => Compilation.Of(observer));

        Assert.Contains("OG226: `total`", refusal.Message);
    }

    [Fact]
    public void A_slow_double_pole_in_direct_form_is_refused()
    {
        var spec = SlowSpecs.Build("direct form", steps: 2e6, limit: 1);

        Assert.Contains("OG227", Assert.Throws<DiagnosticException>(() => Compilation.Of(spec)).Message);
    }

    [Fact]
    public void A_state_that_may_drift_keeps_no_remainder()
    {
        var (mean, u) = (observer.State("mean", Unit.One, 1), observer.Input("u", Unit.One, 1));
        mean.Value += (u - mean.Value) / 20_000;
        observer.Output("y", Unit.One, 1, mean.Value);
        var carried = Compilation.Of(observer);

        observer.MayDrift(mean);

        Assert.Equal(carried.States.Count - 1, Compilation.Of(observer).States.Count);
    }

    [Fact]
    public void A_variance_that_would_fall_below_one_count_is_refused_with_the_remedy()
    {
        var model = new Model();
        var level = model.BoundedState("level", Unit.One, 0, 1, 0.5);
        model.Rate(level, 0);
        model.Measure("y", Unit.Volt, 2, 0.3 + level);
        new KalmanFilter(observer, model).ProcessNoise(level, 1e-9).SensorNoise("y", 2e-3).Extended();

        var refusal = Assert.Throws<DiagnosticException>(() => Compilation.Of(observer));

        Assert.Contains("OG225: 32 bits cannot hold `P_level_level`", refusal.Message);
        Assert.Contains("ProcessNoise", refusal.Message);
    }

    [Fact]
    public void A_tilt_filter_that_trusts_its_gyroscope_follows_double_for_minutes()
    {
        observer.SampleTime = 2.5e-3;
        var model = new Model();
        var (tilt, bias) = (model.Angle("tilt"), model.State("bias", Unit.RadianPerSecond, limit: 0.2));
        model.Rate(tilt, model.Input("gyro", Unit.RadianPerSecond, limit: 10) - bias);
        model.Rate(bias, 0);
        model.Measure("across", Unit.One, 2, Expr.Sin(tilt));
        model.Measure("along", Unit.One, 2, Expr.Cos(tilt));
        new KalmanFilter(observer, model).ProcessNoise(tilt, 1.5e-5).ProcessNoise(bias, 5e-7).Extended();
        var (real, integer) = (new RealMachine(observer), new IntegerMachine(Compilation.Of(observer)));

        var (exact, rounded) = (new double[2], new double[2]);
        for (var step = 0; step < 100_000; step++)
        {
            var time = step * observer.SampleTime;
            var angle = 0.5 * Math.Sin(time) + 0.02 * Math.Sin(37 * time);
            double[] inputs = [0.5 * Math.Cos(time) + 0.01 + 1e-4 * time, Math.Sin(angle), Math.Cos(angle)];
            real.Step(inputs, exact);
            integer.Step(inputs, rounded);
            Assert.Equal(exact[0], rounded[0], 1e-4);
            Assert.Equal(exact[1], rounded[1], 1e-4);
        }
    }

    [Fact]
    public void A_filter_that_is_slow_only_at_one_end_of_its_tuning_keeps_its_remainder()
    {
        var (mean, gain) = (observer.State("mean", Unit.One, 1), observer.Tunable("gain", Unit.One, 4e-7, 1e-3, 5e-5));
        mean.Value += gain * (observer.Input("u", Unit.One, 1) - mean.Value);
        observer.Output("y", Unit.One, 0.001, mean.Value / 100);
        var machine = new IntegerMachine(Compilation.Of(observer));

        machine.Tune([4e-7]);

        Assert.Equal(1, Run(machine, 200_000, [0.003])[0] / (0.00003 * (1 - Math.Exp(-0.08))), 0.01);
    }

    [Fact]
    public void A_tunable_factor_within_a_millionth_of_one_is_refused()
    {
        var (mean, gain) = (observer.State("mean", Unit.One, 1), observer.Tunable("gain", Unit.One, 4e-7, 1e-3, 5e-5));
        mean.Value = (1 - gain) * mean.Value + gain * observer.Input("u", Unit.One, 1);
        observer.Output("y", Unit.One, 1, mean.Value);

        Assert.Contains("OG224", Assert.Throws<DiagnosticException>(() => Compilation.Of(observer)).Message);
    }

    [SkippableTheory]
    [InlineData("kalman")]
    [InlineData("angle")]
    [InlineData("attack and decay")]
    public void The_C_carries_its_remainders_as_the_reference_does(string form)
    {
        const int Steps = 6000;
        var program = Compilation.Of(SlowSpecs.Build(form, steps: 2e4, limit: 3));
        Toolchain[] builds = [Toolchains.For(Target.Host, "gcc", $"{Toolchains.Sanitized} {Toolchains.NoWarnings}")];
        var script = Toolchains.ExerciseOf(program).Segments(Steps).ToList();

        var results = BitComparison.Run(program, "slow", Toolchains.Code([program]), script, builds);

        Assert.Contains(program.States, state => state.Name.StartsWith("obsgen_rest", StringComparison.Ordinal));
        Assert.Equal([new BuildResult(Steps)], results);
    }

    [Theory]
    [InlineData("hybrid")]
    [InlineData("kre")]
    [InlineData("ekf")]
    [InlineData("ekf_load_flux")]
    public void An_observer_with_no_slow_state_pays_for_no_remainder(string name)
    {
        var program = CompiledObservers.Program(name, TestMotors.Horvath);

        Assert.Equal(program.Observer.States.Count + 1, program.States.Count);
    }

    [Fact]
    public void A_gradient_law_does_not_drift_while_its_regressor_is_only_noise()
    {
        var regressor = observer.Input("regressor", Unit.One, 1);
        var measured = observer.Input("measured", Unit.One, 1);
        var gain = observer.State("gain", Unit.One, 1, initial: 0.5);
        gain.Value += 0.1 * regressor * (measured - gain.Value * regressor);
        observer.Output("gain", Unit.One, 1, gain.Value);
        var machine = new IntegerMachine(Compilation.Of(observer));

        var random = new Random(1);
        var estimate = new double[1];
        for (var step = 0; step < 300_000; step++)
        {
            machine.Step([2e-5 * (random.NextDouble() - 0.5), 2e-5 * (random.NextDouble() - 0.5)], estimate);
        }

        // Half a count lost in each step would be 3e-4.
        Assert.Equal(0.5, estimate[0], 2e-5);
    }

    private static double[] Run(IntegerMachine machine, int steps, double[] inputs)
    {
        var outputs = new double[machine.Observer.Outputs.Count];
        for (var step = 0; step < steps; step++)
        {
            machine.Step(inputs, outputs);
        }

        return outputs;
    }

    /// <summary>
    /// How far the output moved in double, and how far the integers strayed, both as shares of the limit.
    /// </summary>
    private static (double Moved, double Error, long Saturations) LongRun(
        IntegerProgram program,
        double timeConstant,
        double level,
        double limit
    )
    {
        var (real, integer) = (new RealMachine(program.Observer), new IntegerMachine(program));
        var (exact, rounded) = (new double[1], new double[1]);
        var (first, moved, error) = (0.0, 0.0, 0.0);
        var steps = (int)Math.Clamp(5 * timeConstant, 30_000, 300_000);
        for (var step = 0; step < steps; step++)
        {
            // A ripple on a level that drops after a while.
            ReadOnlySpan<double> input = [limit * level * ((step < 0.6 * steps ? 1 : 0.3) + 0.01 * (step % 7))];
            real.Step(input, exact);
            integer.Step(input, rounded);
            first = step == 0 ? exact[0] : first;
            moved = Math.Max(moved, Math.Abs(exact[0] - first));
            error = Math.Max(error, Math.Abs(rounded[0] - exact[0]));
        }

        return (moved / limit, error / limit, integer.Saturations);
    }

    private double[] After(int steps, double[] inputs) =>
        Run(new IntegerMachine(Compilation.Of(observer)), steps, inputs);
}
