namespace ObsGen.Specs;

/// <summary>
/// The auxiliary-flux observer. It integrates the stator flux, and compares it with what the flux map gives for the
/// current in the estimated frame. The miss along the auxiliary flux is the angle's error. The miss across it can
/// only be the integral's own error, and corrects that.
/// </summary>
internal static class FluxMapObserver
{
    // The share of a steady miss that is learnt in a radian of travel, and the most travel that counts in a step.
    private const double Learning = 0.2;
    private const double MostTravel = 0.5;

    [Observer("flux_map", "Stator flux and angle from a flux map, for saturated and reluctance motors")]
    public static void Build(Observer observer)
    {
        var (motor, period) = (observer.Motor, observer.Period);
        var model = new FluxModel(observer);
        observer.Require(
            model.Usual.Smallest > 0.01 * model.Largest,
            109,
            "this motor has next to no magnet and no saliency, so nothing shows where its rotor is. "
                + "Give its `flux`, or its `inductance_d` and `inductance_q`."
        );
        var (damping, restSpeed) = ReadGains(observer);

        // Feedback holds every state.
        using var waiver = observer.AllMayDrift();
        var drive = new FluxIncrement(observer, new DeadTime(observer));
        var fluxBound = 2 * model.Largest;
        var lastFlux = observer.State2("last_flux", Unit.Weber, fluxBound);
        var hasLastFlux = observer.Flag("has_last_flux");
        var miss = observer.State2("miss", Unit.Weber, fluxBound);
        var steadyMiss = observer.State("steady_miss", Unit.Weber, fluxBound);
        var predicted = observer.Angle("predicted");
        var pll = new SpeedPll(observer);

        observer.Stage("Predict the angle, and read the flux that goes with it");
        predicted.Value = pll.PreviousAngle + period * pll.PreviousSpeed;
        var axis = observer.Let("axis", Vec2.Direction(predicted.Value));
        var expected = model.At(observer.Let("i_dq", drive.Current * axis.Conjugate));
        var mapped = observer.Let("mapped", expected.Flux);
        var flux = observer.Let("flux", mapped * axis);
        var (direction, size) = (observer.Let("a_direction", expected.Direction * axis), expected.Size);

        observer.Stage("The miss: the integral of the voltage, less that flux");
        observer.When(!hasLastFlux.IsSet, () => lastFlux.Value = flux - drive.OfStator);
        var newMiss = observer.Let("new_miss", drive.OfStator - (flux - lastFlux.Value));
        var wholeMiss = observer.Let("whole_miss", miss.Value + newMiss);
        (lastFlux.Value, hasLastFlux.Value) = (flux, 1);

        // With constant inductances this is exact at any error, with a magnet alone or with saliency alone.
        observer.Stage("Its part along a is the angle's error");
        var along = observer.Let("along", direction.Dot(wholeMiss));
        var across = observer.Let("across", direction.Cross(wholeMiss));
        var theta = observer.Let("theta", predicted.Value + new Vec2(size - across, along).Angle);
        pll.Step(theta);

        // A wrong flux or resistance leaves a steady miss. To pull against that would turn the angle.
        observer.Stage("Its part across a, where that is not steady, is the integral's error");
        var travel = observer.Let("travel", Expr.Min(Expr.Abs(pll.Turned), MostTravel));
        var unsteady = observer.Let("unsteady", across - steadyMiss.Value);
        var exposed = observer.Let("exposed", (travel + restSpeed * period) * unsteady);
        var pull = observer.Let("pull", 2 * damping * exposed);

        // A flux that is taken to be much too long could circle beside the origin for ever.
        steadyMiss.Value = Expr.Clamp(steadyMiss.Value + Learning * exposed, -size / 4, size / 2);
        miss.Value = (wholeMiss - pull * direction.Perpendicular).Map(part => Expr.Limit(part, -fluxBound, fluxBound));

        observer.Stage("Outputs");
        observer.AngleOutput("theta", theta);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, pll.Speed);
        observer.Output("psi_d", Unit.Weber, model.Largest, mapped.X);
        observer.Output("psi_q", Unit.Weber, model.Largest, mapped.Y);
        var minSpeed = MinSpeed.Gain(observer.Settings, motor.MaxSpeed);
        observer.TooSlow(Expr.Abs(pll.Speed) < minSpeed | size < 1.1 * model.Faint);

        var monitor = new LockMonitor(observer, drive) { Flux = size };
        monitor.WatchMiss(newMiss, direction, predicted.Value - predicted.Previous, model.Usual);
        observer.OnSeed(
            (seedAngle, seedSpeed) =>
            {
                (predicted.Value, miss.Value, steadyMiss.Value, hasLastFlux.Value) = (seedAngle, Vec2.Zero, 0, 0);
                pll.Seed(seedAngle, seedSpeed);
                monitor.Reset();
            }
        );
    }

    private static (Expr Damping, Expr RestSpeed) ReadGains(Observer observer)
    {
        var (settings, period) = (observer.Settings, observer.Period.Largest);
        var damping = settings.Gain("damping", 0.4, "Damping ratio of the integral's error at speed");
        settings.Require("damping", damping.Largest <= 1, "more only makes it slower. Keep it at most 1.");

        var restSpeed = settings.Gain(
            "rest_speed",
            observer.Motor.MaxSpeed / 40,
            "Added to the speed for that damping, so that the integral does not drift at rest",
            Unit.RadianPerSecond
        );
        var most = MostTravel / 2 / period;
        settings.Require("rest_speed", restSpeed.Largest <= most, $"keep it at most {most:G4} rad/s.");
        return (damping, restSpeed);
    }
}
