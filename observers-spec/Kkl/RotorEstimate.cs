namespace ObsGen.Specs;

/// <summary>T*, the inverse of a KKL transformation: follows the rotor that minimises criterion (17), and reports it.</summary>
internal sealed class RotorEstimate
{
    private const double MagnetLimit = 1.5;

    private readonly Observer observer;
    private readonly KklUnits units;
    private readonly State2 magnet;
    private readonly State speed;
    private readonly State load;
    private readonly double speedLimit;
    private readonly double loadLimit;

    public RotorEstimate(Observer observer, KklUnits units)
    {
        (this.observer, this.units) = (observer, units);
        speedLimit = 2 * observer.Motor.MaxSpeed / units.Speed;
        loadLimit = Math.Max(4, 2 * observer.Motor.MaxTorque / units.Load);
        magnet = new(observer.State("magnet_alpha", Unit.One, 1, initial: 1), observer.State("magnet_beta", Unit.One, 1));
        speed = observer.State("speed", Unit.One, speedLimit / 2);
        load = observer.State("load", Unit.One, loadLimit / 2);
    }

    public Rotor Value
    {
        get => new(magnet.Value, speed.Value, load.Value);
        set => (magnet.Value, speed.Value, load.Value) = value;
    }

    /// <summary>The sampled model's inputs for the period that just ended.</summary>
    public SampledMotion Motion(FluxIncrement increment) => new(
        observer.Let("turn", increment.Value / observer.Motor.Flux),
        observer.Let("torque", -units.Period * units.TorqueRate * increment.PreviousCurrent.Perpendicular),
        units.Period,
        units.Period * units.LoadRate);

    /// <summary>Moves the estimate along the model, then towards the minimum: the two terms of (19).</summary>
    /// <param name="motion">The period that just ended.</param>
    /// <param name="mismatches">For each pole, the real components of z - T.</param>
    public void Update(SampledMotion motion, IReadOnlyList<Func<Rotor, Vector>> mismatches)
    {
        var (settings, rate) = (observer.Settings, observer.Motor.SampleRate);
        var p = settings.Numbers("p", [.. mismatches.Select(_ => 1.0)], "Weight of each pole in the criterion, per unit");
        var p0 = settings.Positive("p0", 0.0025, "Weight of the flux constraint in the criterion, per unit");
        var k = settings.Numbers("k_x", [rate, rate, rate, rate], "Diagonal of M: how fast x1 to x4 approach the minimum, in 1/s");
        settings.Require("p", p.All(weight => weight is >= 0.01 and <= 100), "a weight outside 0.01 to 100 drowns in the damping or swamps it. The residuals are per unit, so stay near 1.");
        settings.Require("p0", p0 <= 100, "above 100 the constraint swamps the poles. The residuals are per unit, so stay below the weights `p`.");
        settings.Require("k_x", k.All(each => each > 0 && each < 2 * rate), "each step would not approach the minimum. Keep every rate above zero and below twice the sample rate.");

        observer.Stage("Predict the rotor");
        var guess = motion.Advance(Value).Unknowns;
        var step = GaussNewton.Step(observer, Criterion, guess, damping: [0.01, 0.01, 0.01, 0.1]);
        var (m, w, a) = Rotor.From(guess + Vector.Build(step.Count, index => k[index] / rate * step[index]));
        Value = new(
            m.Map(part => Expr.Limit(part, -MagnetLimit, MagnetLimit)),
            Expr.Limit(w, -speedLimit, speedLimit),
            Expr.Clamp(a, -loadLimit, loadLimit));
        LeaveMirror();

        Vector Criterion(Vector unknowns)
        {
            var rotor = Rotor.From(unknowns);
            var constraint = rotor.Magnet.LengthSquared - 1;
            return [.. mismatches.SelectMany((mismatch, pole) => Math.Sqrt(p[pole]) * mismatch(rotor)), Math.Sqrt(p0) * constraint];
        }
    }

    /// <summary>Declares the outputs theta, omega and load.</summary>
    public void Report()
    {
        var motor = observer.Motor;
        observer.Stage("Outputs");

        // The sampled speed is (2/Ts) tan(omega Ts/2). A Pade approximant of the arctangent undoes that.
        var tangent = units.Period / 2 * speed.Value;
        var omega = observer.Let("omega", units.Speed * (speed.Value * (4.0 / 9 + 5.0 / 9 / (1 + 0.6 * tangent.Squared()))));
        observer.AngleOutput("theta", magnet.Value.Angle);
        observer.Output("omega", Unit.RadianPerSecond, motor.MaxSpeed, omega);
        observer.Output("load", Unit.NewtonMetre, motor.MaxTorque, units.Load * load.Value - motor.Friction / motor.PolePairs * omega);
        observer.TooSlow(Expr.Abs(omega) < 0.03 * motor.MaxSpeed);
        observer.Excitation("Speed as a fraction of max_speed; T is injective only away from zero", units.Speed / motor.MaxSpeed * Expr.Abs(speed.Previous));
    }

    /// <summary>Sets the angle and the speed, with a load that the present current holds in balance.</summary>
    public void Seed(Expr theta, Expr omega, Vec2 current)
    {
        var direction = Vec2.Direction(theta);
        Value = new(direction, omega / units.Speed, units.TorqueRate / units.LoadRate * direction.Cross(current));
    }

    private void LeaveMirror()
    {
        observer.Stage("Mirror guard");
        var agreement = observer.State("agreement", Unit.One, speedLimit / 2);
        var size = Expr.Abs(speed.Value);
        var turned = Expr.Clamp(magnet.Previous.Cross(magnet.Value) / units.Period, -size, size);
        agreement.Value += units.Period / 4 * (Expr.Select(speed.Value < 0, -turned, turned) - agreement.Value);
        observer.When(agreement.Value < -0.03, () =>
        {
            Value = Rotor.From(-Value.Unknowns);
            agreement.Value = 0;
        });
    }
}
