namespace ObsGen.Specs;

/// <summary>
/// Decides whether the carrier still vouches for the angle. The carrier cannot tell north from south, so any doubt
/// that the tracker has kept to its axis is a doubt about the polarity.
/// </summary>
internal sealed class CarrierCheck
{
    // The tracker is about to slip at a mean error of so many radians.
    private const double LargestLag = 0.4;

    // The admittance falls from the d axis's to the q axis's with the square of the error's sine. This is 50 degrees.
    private const double LargestSineSquared = 0.6;

    // Until a start has measured the admittance, the motor file's inductance may be too low.
    private const double AssumedAdmittance = 0.85;

    // The back-EMF may miss by so many times that of min_speed, which is what errors of R and dead time can make.
    private const double LargestMiss = 1.5;

    // In a jam, the tracker is ahead of the flux by this many radians or more while the largest current pushes on.
    private const double JamLag = 0.08;

    // Enough for the few samples in which the first carrier after a seed is still on its way.
    private const double InitialSpare = 1;

    private readonly Observer observer;
    private readonly FluxIncrement drive;
    private readonly Carrier carrier;
    private readonly AxisTracker tracker;
    private readonly Expr minSpeed;
    private readonly State leastAdmittance;
    private readonly State leastPerAmpere;
    private readonly State spareAdmittance;
    private readonly State speedMiss;

    public CarrierCheck(Observer observer, FluxIncrement drive, Carrier carrier, AxisTracker tracker, Expr minSpeed)
    {
        var motor = observer.Motor;
        this.observer = observer;
        this.drive = drive;
        this.carrier = carrier;
        this.tracker = tracker;
        this.minSpeed = minSpeed;
        leastAdmittance = observer.State("least_admittance", Unit.One, 2, AssumedAdmittance * AllowedShare.Smallest);
        leastPerAmpere = observer.State("least_admittance_slope", new Unit("1/A"), 1 / motor.MaxCurrent);
        spareAdmittance = observer.State("spare_admittance", Unit.One, 4, initial: InitialSpare);
        speedMiss = observer.State("mean_speed_miss", Unit.RadianPerSecond, 4 * motor.MaxSpeed);
    }

    /// <summary>How the admittance rises with the d current: zero until a start has measured it.</summary>
    public Expr AdmittancePerAmpere => leastPerAmpere.Previous / AllowedShare;

    private Expr AllowedShare => 1 - LargestSineSquared * (1 - 1 / carrier.Ratio);

    /// <summary>Whether the tracker may have left its axis.</summary>
    public Condition Fails(Expr currentQ)
    {
        // Only under load is the margin for the saliency needed. Without it, the wrong pole shows at a lower speed.
        var motor = observer.Motor;
        var needed = ActiveFlux.Swell(motor, Expr.Abs(currentQ)) / ActiveFlux.Swell(motor, motor.MaxCurrent);
        return Expr.Abs(tracker.Lag) > LargestLag
            | spareAdmittance.Value < 0
            | Expr.Abs(speedMiss.Value) > LargestMiss * needed * minSpeed;
    }

    /// <summary>
    /// Whether the rotor is being stopped hard against the motor's own torque. The tracker then arrives at rest too
    /// fast for the carrier to catch it on the same pole.
    /// </summary>
    public Condition IsJamming(Expr error, Expr currentQ)
    {
        var isSlowing = error * tracker.Speed < 0;
        return isSlowing & error * currentQ < -JamLag * observer.Motor.MaxCurrent;
    }

    /// <summary>Takes the admittance along the true d axis, and how it rises with the d current.</summary>
    public void Expect(Expr admittance, Expr perAmpere)
    {
        var steepest = 1 / observer.Motor.MaxCurrent;
        leastAdmittance.Value = AllowedShare * admittance;
        leastPerAmpere.Value = Expr.Min(AllowedShare * perAmpere, steepest);
    }

    /// <summary>Takes a step in which the carrier is at its full amplitude.</summary>
    public void TakeReading(Reading reading, Vec2 axis)
    {
        var (motor, period) = (observer.Motor, observer.Period);
        var currentD = observer.Let("mean_i_d", drive.MeanCurrent.Dot(axis));

        // An axis far from d, an open phase and a carrier that is not applied all let too little current through.
        var spare = reading.Admittance - (leastAdmittance.Value + leastPerAmpere.Value * currentD);
        spareAdmittance.Value += carrier.Clarity.Squared() / 8 * (spare - spareAdmittance.Value);

        // The wrong pole, or a rotor that has run away from the tracker, shows in the back-EMF along q.
        var measured = axis.Cross(carrier.MeanMovement) / (motor.Tuned.Flux * period);
        var miss = measured - ActiveFlux.Share(motor, currentD) * tracker.QuickSpeed;
        speedMiss.Value += (1 - LowPass.Decay(motor.MaxSpeed / 2, period)) * (miss - speedMiss.Value);
    }

    public void Reset()
    {
        spareAdmittance.Value = InitialSpare;
        speedMiss.Value = 0;
    }
}
