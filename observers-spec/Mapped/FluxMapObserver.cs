namespace ObsGen.Specs;

/// <summary>
/// The auxiliary-flux observer. It integrates the stator flux, and compares it with what the flux map gives for the
/// current in the estimated frame. The miss along the auxiliary flux is the angle's error. The miss across it can
/// only be the integral's own error, and corrects that.
/// </summary>
internal static class FluxMapObserver
{
    // Of the usual auxiliary flux. With less, the rotor hardly shows.
    private const double Faint = 0.2;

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
        var (bandwidth, damping, pullAtRest) = ReadGains(observer);

        // Feedback holds every state.
        using var waiver = observer.AllMayDrift();
        var drive = new FluxIncrement(observer, new DeadTime(observer));
        var fluxBound = 2 * model.Largest;
        var lastFlux = observer.State2("last_flux", Unit.Weber, fluxBound);
        var miss = observer.State2("miss", Unit.Weber, fluxBound);
        var angle = observer.Angle("angle");
        var speed = observer.State("speed", Unit.RadianPerSecond, motor.MaxSpeed);
        var hasLastFlux = observer.Flag("has_last_flux");
        var correction = observer.State("correction", Unit.Radian, 1);

        observer.Stage("Predict the angle, and read the flux that goes with it");
        var turned = observer.Let("turned", period * speed.Value + correction.Value);
        angle.Value += turned;
        var axis = observer.Let("axis", Vec2.Direction(angle.Value));
        Vec2 ToRotor(Vec2 stator) => new(axis.Dot(stator), axis.Cross(stator));
        Vec2 ToStator(Vec2 rotor) => rotor.X * axis + rotor.Y * axis.Perpendicular;
        var expected = model.At(observer.Let("i_dq", ToRotor(drive.Current)));
        var mapped = observer.Let("mapped", expected.Flux);
        var flux = observer.Let("flux", ToStator(mapped));
        var auxiliary = observer.Let("auxiliary", ToStator(observer.Let("a_dq", expected.PerRadian)));
        var size = observer.Let("a_size", Expr.Max(expected.PerRadian.Length, Faint * model.Usual));
        var direction = observer.Let("a_direction", auxiliary / size);

        observer.Stage("The miss: the integral of the voltage, less that flux");
        var moved = drive.OfStator - (flux - lastFlux.Value);
        var newMiss = observer.Let("new_miss", moved.Map(part => Expr.Select(hasLastFlux.IsSet, part, 0)));
        var wholeMiss = observer.Let("whole_miss", miss.Value + newMiss);
        (lastFlux.Value, hasLastFlux.Value) = (flux, 1);

        observer.Stage("Correct the angle and speed by its part along a, and the integral by its part across");
        var error = observer.Let("error", Expr.Clamp(direction.Dot(wholeMiss) / size, -1, 1));
        var across = observer.Let("across", direction.Cross(wholeMiss));
        var pace = observer.Let("pace", Expr.Abs(speed.Value));
        var pull = observer.Let("pull", (pullAtRest * period + 2 * damping * period * pace) * across);
        miss.Value = (wholeMiss - pull * direction.Perpendicular).Map(part => Expr.Limit(part, -fluxBound, fluxBound));
        correction.Value = 2 * bandwidth * period * error;
        speed.Value += bandwidth * bandwidth * period * error;

        // The tracked angle lags an acceleration, by just the error that was found.
        observer.Stage("Outputs");
        var fluxDq = observer.Let("psi_dq", mapped + ToRotor(wholeMiss));
        observer.AngleOutput("theta", angle.Value + error);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, speed.Value);
        observer.Output("psi_d", Unit.Weber, model.Largest, fluxDq.X);
        observer.Output("psi_q", Unit.Weber, model.Largest, fluxDq.Y);
        observer.TooSlow(pace < MinSpeed.Gain(observer.Settings, motor.MaxSpeed) | size <= Faint * model.Usual);

        var monitor = new LockMonitor(observer, drive) { Flux = size };
        monitor.WatchMiss(newMiss, direction, turned, model.Usual);
        observer.OnSeed(
            (theta, omega) =>
            {
                (angle.Value, speed.Value, correction.Value) = (theta, omega, 0);
                (miss.Value, hasLastFlux.Value) = (Vec2.Zero, 0);
                monitor.Reset();
            }
        );
    }

    private static (Expr Bandwidth, Expr Damping, Expr PullAtRest) ReadGains(Observer observer)
    {
        var (settings, maxSpeed, period) = (observer.Settings, observer.Motor.MaxSpeed, observer.Period.Largest);
        var bandwidth = settings.Gain(
            "bandwidth",
            Math.Min(maxSpeed, 0.15 / period),
            "Bandwidth of the angle and the speed",
            Unit.RadianPerSecond
        );
        settings.Require(
            "bandwidth",
            bandwidth.Largest * period <= 0.4,
            $"the sampled loop rings, then diverges. Keep it at most {0.4 / period:G4} rad/s."
        );

        var damping = settings.Gain("damping", 0.2, "Damping ratio of the flux's error at speed");
        var pullAtRest = settings.Gain(
            "pull",
            0.02 * maxSpeed,
            "Rate at which the flux's error decays at rest",
            Unit.RadianPerSecond
        );
        var mostDamping = Math.Max(0.4 / (maxSpeed * period), 0.2);
        settings.Require("damping", damping.Largest <= mostDamping, $"keep it at most {mostDamping:G3}.");
        settings.Require("pull", pullAtRest.Largest * period <= 0.2, $"keep it at most {0.2 / period:G4} rad/s.");
        return (bandwidth, damping, pullAtRest);
    }
}
