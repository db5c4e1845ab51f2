using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Runs;
using ObsGen.Specs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Modeling;

public class BoundTests
{
    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(3, 1)]
    public void A_clamped_state_keeps_its_range_whatever_a_block_has_clamped_it_to(double cap, double expected)
    {
        var observer = Spec.Built(o =>
        {
            var (u, x) = (o.Input("u", Unit.One, 4), o.ClampedState("x", Unit.One, 0, 1, 0));
            o.When(u > 0, () => x.Value = Expr.Clamp(u, 0, cap));
            o.Output("y", Unit.One, 1, x.Previous);
        });
        var machine = new RealMachine(observer);

        machine.Step([2], new double[1]);

        Assert.Equal(expected, machine.State(0));
    }

    [Fact]
    public void A_state_that_rests_on_either_bound_sets_no_bit_and_one_that_passes_it_does()
    {
        var random = new Random(1);
        for (var trial = 0; trial < Depth.Of(8, 60); trial++)
        {
            var scale = Math.Pow(10, random.Next(-4, 5));
            var min = scale * (random.NextDouble() - 0.4);
            var max = min + scale * (0.1 + random.NextDouble());
            var (start, outward) = trial % 2 == 0 ? (min, -1) : (max, 1);
            var observer = Spec.Built(o =>
            {
                var x = o.BoundedState("x", Unit.One, min, max, start);
                x.Value += 0.3 * o.Input("u", Unit.One, scale);
                o.Output("y", Unit.One, 2 * scale, x.Value);
                if (trial % 4 > 1)
                {
                    o.MayDrift(x);
                }
            });
            var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

            for (var step = 0; step < 500; step++)
            {
                Assert.True(machine.Step([0], y) == Status.None, $"Trial {trial}, step {step}.");
            }

            Assert.Equal(Status.Limit, machine.Step([1e-3 * outward * scale], y));
            Assert.Equal(start, machine.State(0), 1e-5 * scale);
        }
    }

    [Fact]
    public void A_clamped_state_is_held_with_no_bit()
    {
        var observer = Spec.Built(o =>
        {
            var integral = o.ClampedState("integral", Unit.Volt, -0.7, 12.3, 0);
            integral.Value += 0.1 * o.Input("error", Unit.Volt, 5);
            o.Output("y", Unit.Volt, 15, integral.Previous);
        });
        var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        foreach (var (error, bound) in new[] { (4.0, 12.3), (-4.0, -0.7) })
        {
            for (var step = 0; step < 1000; step++)
            {
                Assert.Equal(Status.None, machine.Step([error], y));
            }

            Assert.Equal(bound, y[0], 1e-5);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_filter_holds_a_clamped_state_of_its_model_with_no_bit(bool hasConstantGain)
    {
        var observer = Spec.Built(o =>
        {
            var model = new Model();
            var level = model.ClampedState("level", Unit.One, 0, 1, 0.5);
            model.Rate(level, 0);
            model.Measure("gauge", Unit.Volt, 5, 2 * level);
            var filter = new KalmanFilter(o, model);
            _ = hasConstantGain ? filter.SteadyState() : filter.Extended();
        });
        var (machine, estimate) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        for (var step = 0; step < 2000; step++)
        {
            Assert.Equal(Status.None, machine.Step([2.2], estimate));
        }

        Assert.Equal(1, estimate[0], 1e-5);
    }
}
