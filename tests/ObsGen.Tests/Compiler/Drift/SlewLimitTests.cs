using ObsGen.Compiler.Reference;
using ObsGen.Runs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Drift;

public sealed class SlewLimitTests
{
    // The limit shares the state's loop, and is a thousand times finer than the distance that it bounds.
    [Fact]
    public void A_limit_that_follows_its_own_state_leaves_room_for_the_distance()
    {
        var observer = Spec.Built(o =>
        {
            var target = o.Input("target", Unit.One, 1);
            var level = o.ClampedState("level", Unit.One, 0.1, 1, 1);
            var most = 0.001 * level.Previous;
            level.Value += Expr.Clamp(target - level.Previous, -most, most);
            o.Output("y", Unit.One, 1, level.Value);
        });
        var (machine, y) = (new IntegerMachine(Compilation.Of(observer)), new double[1]);

        for (var step = 0; step < 1000; step++)
        {
            machine.Step([0.2], y);
        }

        Assert.Equal(Math.Pow(0.999, 1000), y[0], 1e-5);
        Assert.Equal(0, machine.Saturations);
    }
}
