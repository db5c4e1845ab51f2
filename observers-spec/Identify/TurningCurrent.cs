namespace ObsGen.Specs.Identify;

/// <summary>
/// Holds a current in a frame that turns, and finds the back-EMF in that frame. The rotor trails the current like a
/// weight on a spring. To slow the frame while it trails is what damps that spring.
/// </summary>
internal sealed class TurningCurrent(Rig rig, Findings found)
{
    // Of the back-EMF's filter, in rad/s.
    private const double Bandwidth = 400;

    private readonly State angle = rig.Observer.Angle("frame_angle");
    private readonly State2 integral = rig.Pair("turn_integral", 1);
    private readonly State2 emf = rig.Pair("emf", 2);
    private readonly State2 own = rig.Pair("own_current", 3);
    private readonly State loopRate = rig.Number("loop_rate", 0, 0.25);
    private readonly State seenInductance = rig.Number("seen_inductance", 0, 2 * Findings.MostInductance);
    private readonly State emfSize = rig.Number("emf_size", 0, 3);
    private readonly State trust = rig.Number("trust", 0, 1);
    private readonly State lag = rig.Number("lag", -2, 5);

    public State Wanted { get; } = rig.Number("turning_current", 0, 0.75);

    /// <summary>The current that pulls the rotor up to speed.</summary>
    public State Pull { get; } = rig.Number("pull", 0, 0.75);

    /// <summary>A smaller back-EMF cannot be told from noise and from errors in the dead time.</summary>
    public State Floor { get; } = rig.Number("emf_floor", 0.002, 0.25);

    /// <summary>The back-EMF to spin up to.</summary>
    public State Goal { get; } = rig.Number("emf_goal", 0, 0.3);

    /// <summary>The frame's speed, before the damping.</summary>
    public State Pace { get; } = rig.Number("pace", 0, 1);

    public State Speed { get; } = rig.Number("frame_speed", 0, 1);

    /// <summary>The current in the frame.</summary>
    public Vec2 Current => own.Value;

    public Vec2 Emf => emf.Value;

    public Expr EmfSize => emfSize.Value;

    /// <summary>From 0 to 1: how far the back-EMF stands out from the floor.</summary>
    public Expr Trust => trust.Value;

    /// <summary>The angle by which the rotor trails, as far as that can be trusted.</summary>
    public Expr Lag => lag.Value;

    /// <summary>The voltage that the current needs.</summary>
    public Vec2 Effort => integral.Value;

    private double Smoothing => Math.Min(0.1, Bandwidth / rig.Rate);

    /// <summary>Tunes it to what has been found, and takes over the current that is held along phase A.</summary>
    public void Prepare()
    {
        var (r, d, q) = (found.Resistance.Previous, found.InductanceD.Value, found.InductanceQ.Value);
        loopRate.Put(0.3 / (found.SeenDelay.Previous + 1.5));
        seenInductance.Put(q + r * Expr.Min(r / Expr.Max(q, Findings.LeastInductance), 3) / 12);
        var noise = 2 * Smoothing * seenInductance.Value * found.Noise.Previous;
        Floor.Put(0.002 + 0.1 * Expr.Abs(found.DeadVoltage.Previous) + noise);

        // When the lag changes, the back-EMF turns in the frame. With a small impedance the integral follows slowly,
        // and the current would stray.
        var integralRate = loopRate.Value * (r + loopRate.Value * d / 4) * rig.Rate;
        Goal.Put(Expr.Max(0.02 * integralRate, 20 * Floor.Value));

        // The current must leave voltage for the back-EMF, and room for the ripple of a small inductance. In a
        // salient motor it must not outweigh the magnet.
        var byVoltage = 0.4 / Expr.Max(r, 0.4);
        var byRipple = 0.25 + 0.4 * d;
        var byMagnet = 0.3 / Expr.Max(rig.FullStep * (q - d), 0.3);
        Pull.Put(Expr.Min(Expr.Min(0.8 * found.TopCurrent.Previous, byVoltage), Expr.Min(byRipple, byMagnet)));

        Wanted.Put(rig.SmoothCurrent.X);
        integral.X.Put(r * Wanted.Value);
        own.Put(rig.Current);
    }

    public void Control()
    {
        rig.Observer.Stage("Turn a current, and find the back-EMF");
        var (r, step) = (found.Resistance.Previous, rig.Let("frame_step", rig.FullStep * Speed.Previous));
        own.Put(rig.Current.Rotate(-angle.Previous));
        var error = rig.Let("turn_error", new Vec2(Wanted.Previous, 0) - Current);
        var push = rig.Let("turn_push", (loopRate.Previous * found.InductanceD.Previous * error).Within(1));
        integral.Add(loopRate.Previous * ((r * error).Within(1) + push / 4));
        var voltage = rig.Let("own_voltage", Effort + push);

        // The voltage is aimed at where the frame will be while it acts.
        var ahead = rig.Let("ahead", Vec2.Direction(angle.Previous + (found.SeenDelay.Previous + 0.5) * step));
        rig.Voltage = voltage * ahead + DeadTimeLoss(Wanted.Previous * ahead);
        angle.Value += step;

        var change = Current - own.Previous + step * Current.Perpendicular;
        var induced = (voltage - r * Current - seenInductance.Previous * change).Within(4);
        emf.Add(Smoothing * (induced - emf.Previous));
        emfSize.Put(Emf.Dot(rig.Let("emf_heading", Emf.Heading())));
        trust.Put(1 - 1 / (1 + Expr.Min(EmfSize / Floor.Previous, 30).Squared()));

        // It runs from a quarter turn ahead to three quarters behind, so a rotor that swings back counts as late.
        lag.Put(Trust * (Math.PI / 2 - Expr.Atan2(Emf.Y + Floor.Previous / 2, Emf.X)));
    }

    /// <summary>Sets the frame's speed from the pace.</summary>
    /// <param name="damping">The speed that one radian of lag takes away.</param>
    public void Damp(Expr damping) => Speed.Put(Pace.Value - damping * Lag);

    private Vec2 DeadTimeLoss(Vec2 current)
    {
        Expr Leg(Expr phaseCurrent)
        {
            var knees = (phaseCurrent / found.DeadKnee.Previous).Within(30);
            return (knees / Expr.Sqrt(1 + knees.Squared())).Within(1);
        }

        var across = Math.Sqrt(0.75) * current.Y;
        var (a, b, c) = (Leg(current.X), Leg(across - current.X / 2), Leg(-across - current.X / 2));
        return found.DeadVoltage.Previous * new Vec2((2 * a - b - c) / 3, (b - c) / Math.Sqrt(3));
    }
}
