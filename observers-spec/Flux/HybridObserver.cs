namespace ObsGen.Specs;

/// <summary>
/// The hybrid observer of Bosso et al., equation (19). The rotor flux is lambda + chi: where it was at the clock's last
/// tick, which is estimated, plus how far it has moved since, which is measured.
/// </summary>
internal static class HybridObserver
{
    /// <summary>The rotor flux, by an integrator that a clock resets.</summary>
    [Observer("hybrid", "Rotor flux by a clock-reset integrator and a gradient identifier (Bosso et al.)")]
    public static void Build(Observer observer)
    {
        SurfaceMotor.Check(observer);
        using var waiver = observer.AllMayDrift();
        var (samples, gamma, r, sigma) = HybridGains.Read(observer);
        var (motor, period) = (observer.Motor, observer.Period);
        var increment = new FluxIncrement(observer, new DeadTime(observer));
        var lambda = FluxObserver.Estimate(observer, "lambda", r.Largest);
        var chi = observer.State2("chi", Unit.Weber, 2 * FluxObserver.LargestActiveFlux(motor));
        var clock = observer.Counter("rho", (int)Math.Ceiling(samples.Largest));

        observer.Stage("Flow: chi integrates, and the dead zone (20) draws lambda back within r");
        chi.Value += increment.Value;
        clock.Value += 1;
        var lengthSquared = observer.Let("lambda_squared", lambda.Value.LengthSquared);
        observer.When(lengthSquared > r * r, () =>
        {
            var beyond = observer.Let("share_beyond_r", 1 - r / Expr.Sqrt(Expr.Max(lengthSquared, r * r)));
            lambda.Value -= sigma * period * beyond * lambda.Value;
        });

        observer.Stage("Jump, every tau: a gradient step on the regression (18)");
        var lastSample = samples.Constant is null ? samples - 0.5 : samples; // A tuned period is rounded here.
        observer.When(clock.Value >= lastSample, () =>
        {
            var moved = observer.Let("chi_squared", chi.Value.LengthSquared);
            var residual = observer.Let("residual", moved + 2 * chi.Value.Dot(lambda.Value));
            var descent = observer.Let("descent", residual / (1 / gamma + 2 * moved));
            lambda.Value += chi.Value - descent * chi.Value;
            (chi.Value, clock.Value) = (Vec2.Zero, 0);
        });

        var pll = FluxObserver.Finish(observer, increment, observer.Let("flux", lambda.Value + chi.Value), direction =>
        {
            var currentD = increment.CurrentAtSeed.Dot(direction);
            lambda.Value = (motor.Tuned.Flux + FluxObserver.Saliency(motor) * currentD) * direction;
            (chi.Value, clock.Value) = (Vec2.Zero, 0);
        });

        // Two successive chords of the flux's circle, as in the proof of Theorem 2.
        var cosine = Expr.Cos(samples * period * pll.PreviousSpeed);
        observer.Excitation(
            "Smallest eigenvalue of chi chi' / psi^2 over two jumps",
            2 * (1 - cosine) * (1 - Expr.Abs(cosine))
        );
    }
}
