namespace ObsGen.Specs;

/// <summary>Adds several sample periods up to one, so that the monitor need only run at the end of each.</summary>
internal sealed class GatheredSteps(Observer observer, int stride)
{
    private readonly List<Action> restarts = [];

    /// <summary>The periods since the monitor last ran, as one.</summary>
    public SamplePeriod Period(SamplePeriod latest)
    {
        // Only saliency needs the current at the start.
        var before = FluxObserver.Saliency(observer.Motor).IsZero ? latest.CurrentBefore : Held(latest.CurrentAfter);
        return new(before, latest.CurrentAfter, Flux("monitor_moved", latest.Increment)) { Stride = stride };
    }

    /// <summary>
    /// The same from the ports, for an observer that has no increment to share. Only the voltage is added up, and the
    /// current is taken to change evenly.
    /// </summary>
    public SamplePeriod Period(Vec2 voltage, Vec2 current)
    {
        var sum = observer.State2("monitor_v_sum", Unit.Volt, 2 * stride * observer.Motor.MaxVoltage);
        sum.Value += voltage;
        restarts.Add(() => sum.Value = Vec2.Zero);
        return SamplePeriod.Of(observer, sum.Value, Held(current), current, stride);
    }

    /// <summary>The sum of a change of flux over those periods.</summary>
    public Vec2 Flux(string name, Vec2 increment)
    {
        var sum = observer.State2(name, Unit.Weber, BackEmf.LargestChange(observer, stride).Largest);
        sum.Value += increment;
        restarts.Add(() => sum.Value = Vec2.Zero);
        return sum.Value;
    }

    /// <summary>The sum of a change of angle over those periods.</summary>
    public Expr Turn(Expr turned)
    {
        var sum = observer.Angle("monitor_turned");
        sum.Value += turned;
        restarts.Add(() => sum.Value = 0);
        return Expr.Wrap(sum.Value);
    }

    /// <summary>Runs the monitor when a stride is complete, and starts the next.</summary>
    public void WhenComplete(Action examine) =>
        observer.Every(
            stride,
            () =>
            {
                examine();
                restarts.ForEach(restart => restart());
            },
            "monitor_stride"
        );

    private Vec2 Held(Vec2 current)
    {
        var first = observer.State2("monitor_first_i", Unit.Ampere, observer.Motor.MaxCurrent);
        restarts.Add(() => first.Value = current);
        return first.Value;
    }
}
