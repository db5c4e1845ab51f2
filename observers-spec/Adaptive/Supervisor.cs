namespace ObsGen.Specs;

/// <summary>
/// Decides whether <see cref="Kre"/> or the filter runs. A Kalman filter must start near the truth, or it writes its
/// own error into what it learns. So kre searches for the rotor first, and again after each loss or rest.
/// </summary>
internal sealed class Supervisor
{
    // The filter starts once kre's magnet has been within this share of the motor file's for so many radians, in
    // steps that count for at most so many, and the speed has caught up to this share of the largest.
    private const double MagnetTolerance = 0.35;
    private const double Proof = 0.75 * Math.PI;
    private const double LongestStride = 0.2;
    private const double SpeedTolerance = 0.05;

    // At rest the angle drifts unseen. That is a mean speed below this share of the largest, over so many radians at
    // the largest.
    private const double RestingShare = 0.002;
    private const double RestingMemory = 128;

    // It has lost the rotor at a mismatch of this share of psi, or when its corrections keep stretching the flux at
    // this share of the estimated back-EMF plus that share of the largest.
    private const double LargestMismatch = 0.5;
    private const double StretchPerSpeed = 0.7;
    private const double StretchAtRest = 0.15;
    private const double StretchMemory = 4.5;

    // With the PWM off there is no voltage and no current, as shares of their limits. The filter gives up once the
    // rotor should have turned by so many radians unseen.
    private const double NoVoltage = 0.001;
    private const double NoCurrent = 0.05;
    private const double LongestCoast = 0.25;

    // A rest and a coast are looked for once in so many steps.
    private const int Interval = 4;

    private readonly Observer observer;
    private readonly FluxIncrement drive;
    private readonly FluxFilter filter;
    private readonly Lessons lessons;
    private readonly Kre kre;
    private readonly State tracking;
    private readonly State travel;
    private readonly State stretch;
    private readonly State meanSpeed;

    public Supervisor(Observer observer, FluxIncrement drive, FluxFilter filter, Lessons lessons)
    {
        this.observer = observer;
        this.drive = drive;
        this.filter = filter;
        this.lessons = lessons;
        kre = new Kre(observer, drive);
        tracking = observer.Flag("tracking");
        travel = observer.State("search_travel", Unit.Radian, Math.PI);
        stretch = observer.State("mean_stretch", Unit.Weber, observer.Motor.Tuned.Flux.Largest);
        meanSpeed = observer.State("mean_speed", Unit.RadianPerSecond, 2 * observer.Motor.MaxSpeed);
    }

    /// <summary>Whether the filter has the rotor.</summary>
    public Condition IsTracking => tracking.IsSet;

    /// <summary>Whether the filter gave up in this step.</summary>
    public Condition HasJustLost => tracking.Value < tracking.Previous;

    private Condition WasTracking => tracking.WasSet;

    private Condition IsAtRest => meanSpeed.Value < RestingShare * observer.Motor.MaxSpeed;

    // While the filter tracks, the travel counts how far the rotor has coasted.
    private Condition HasCoasted => travel.Value > LongestCoast;

    /// <summary>Moves the filter's flux on, by the filter or by kre.</summary>
    public void Step(Expr speed)
    {
        var movement = filter.Movement;
        observer.Every(Interval, () => observer.When(WasTracking, () => WatchMotion(speed)), "motion_clock");
        var isDue = observer.Every(
            filter.Interval,
            () => observer.When(WasTracking, () => Watch(filter.Step(speed), speed)),
            "filter_clock"
        );
        if (filter.Interval > 1)
        {
            observer.When(WasTracking & !isDue, filter.Move);
        }

        observer.Stage("Cap the variance of the flux");
        filter.CapVariance();

        observer.Stage("While the filter has not found the rotor, kre searches");
        observer.When(!WasTracking, () =>
        {
            kre.Step(movement);
            filter.Follow(kre.Flux);
            filter.Age();
            lessons.Recall();
        });
    }

    /// <summary>Starts the filter when kre has found the rotor, and clears up when it has lost it.</summary>
    public void HandOver(Expr theta, SpeedPll pll)
    {
        observer.Stage("Drop what a loss taught");
        observer.When(HasJustLost, () =>
        {
            filter.Stop();
            lessons.Recall();
            lessons.RecallVariances();
            observer.When(!IsAtRest & !HasCoasted, filter.Distrust);
            travel.Value = 0;
        });

        observer.Stage("Start the filter once kre has seen a magnet of the right size for long enough");
        observer.When(!WasTracking, () =>
        {
            // Both sides are times the flux's length, which saves a division.
            var length = filter.Length;
            var magnet = length.Squared() - FluxObserver.Saliency(observer.Motor) * drive.Current.Dot(filter.Flux);
            var expected = observer.Motor.Tuned.Flux * length;
            var isPlausible = Expr.Abs(magnet - expected) < MagnetTolerance * expected;
            var stride = Expr.Clamp(pll.Turned, -LongestStride, LongestStride);
            travel.Value = Expr.Select(isPlausible, Expr.Clamp(travel.Value + stride, -Math.PI, Math.PI), 0);

            var speedError = Expr.Abs(pll.Turned - observer.Period * pll.Speed);
            var hasSpeed = speedError < SpeedTolerance * observer.Motor.MaxSpeed * observer.Period;
            observer.When(Expr.Abs(travel.Value) > Proof & hasSpeed, () => Start(theta, pll.Speed));
        });
    }

    public void Seed(Expr theta, Expr omega)
    {
        kre.Seed(Vec2.Direction(theta));
        filter.Follow(kre.Flux);
        filter.Stop();
        filter.Distrust();
        lessons.Recall();
        Start(theta, omega);
    }

    private void Start(Expr theta, Expr omega)
    {
        filter.Start(theta, omega);
        lessons.Doubt();
        tracking.Value = 1;
        travel.Value = 0;
        stretch.Value = 0;
        meanSpeed.Value = 0.1 * observer.Motor.MaxSpeed;
    }

    private void Watch(FilterStep step, Expr speed)
    {
        var (motor, period) = (observer.Motor, observer.Period);
        observer.Stage("Has the filter lost the rotor?");
        SlowMean.Step(observer, stretch, step.Stretch / filter.Interval, StretchMemory / filter.Interval);

        var allowed = motor.Tuned.Flux * period * (StretchPerSpeed * Expr.Abs(speed) + StretchAtRest * motor.MaxSpeed);
        var isTorn = Expr.Abs(step.Mismatch) > LargestMismatch * motor.Tuned.Flux;
        var isAstray = Expr.Abs(stretch.Value) > allowed;
        observer.When(isTorn | isAstray | step.IsBroken | IsAtRest | HasCoasted, () =>
        {
            tracking.Value = 0;
            kre.Seed(step.Axis);
        });
    }

    private void WatchMotion(Expr speed)
    {
        var motor = observer.Motor;
        SlowMean.Step(observer, meanSpeed, Expr.Abs(speed), RestingMemory / Interval);

        var (noVoltage, noCurrent) = (NoVoltage * motor.MaxVoltage, NoCurrent * motor.MaxCurrent);
        var hasNoVoltage = Expr.Abs(drive.Voltage.X) + Expr.Abs(drive.Voltage.Y) < noVoltage;
        var isOff = hasNoVoltage & drive.Current.LengthSquared < noCurrent * noCurrent;
        travel.Value = Expr.Select(isOff, travel.Value + Interval * observer.Period * Expr.Abs(speed), 0);
    }
}
