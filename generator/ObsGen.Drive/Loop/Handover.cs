namespace ObsGen.Drive.Loop;

/// <summary>
/// Brings a drive onto an estimated angle as firmware would. A rotor at rest is pulled up in open loop, unless the
/// observer injects; one that turns is left to coast. Then it waits for the observer to lock, but not for ever, since
/// a user wants to see how an observer does even at a speed where it vouches for nothing.
/// </summary>
internal sealed class Handover
{
    private const double UsualSpeed = 0.2;

    // Coasting is counted in turns at the top speed.
    private const double ShortestCoast = 6;
    private const double LongestCoast = 24;
    private const double TurnsAllowedToLock = 3;

    private readonly Scenario scenario;
    private readonly Action<double, double> seed;
    private readonly OpenLoopStart openLoop;
    private readonly double sampleTime;
    private readonly double turnTime;
    private readonly double handoverSpeed;
    private Stage stage;
    private bool reportsLock;
    private double turnsWaited;
    private double coastingSince;

    public Handover(Motor motor, Scenario scenario, bool injects, Action<double, double> seed)
    {
        var topSpeed = new DriveScale(motor).TopSpeed;
        this.scenario = scenario;
        this.seed = seed;
        openLoop = new OpenLoopStart(motor);
        sampleTime = motor.SampleTime;
        turnTime = Math.Tau / topSpeed;
        handoverSpeed = scenario.HandoverSpeed ?? Math.Min(UsualSpeed * topSpeed, scenario.Speed.Peak / 2);
        stage = FirstStage(scenario, injects);
    }

    private enum Stage
    {
        Coasting,
        PullingUp,
        AwaitingLock,
        OnEstimate,
    }

    /// <summary>When the drive first made torque on the estimate.</summary>
    public double? ClosedAt { get; private set; }

    /// <summary>False before that, and again from a coast until the observer has the rotor back.</summary>
    public bool IsClosed => ClosedAt is not null && stage == Stage.OnEstimate;

    public bool ClosedUnlocked { get; private set; }

    public double? PulledOutAt => openLoop.PulledOutAt;

    public string WhyNotClosed =>
        stage switch
        {
            Stage.Coasting => "the run ended while the rotor was still coasting for the observer to lock",
            Stage.PullingUp => $"the open-loop start never reached its handover_speed of {handoverSpeed:G4} rad/s",
            Stage.AwaitingLock => "the run ended in open loop, before the observer had locked",
            _ when scenario.Detuning.Saturation == 0 =>
                "the observer stayed busy. Only saturation shows the magnet's polarity: try --saturation 20%",
            _ => "the observer stayed busy, so the drive made no torque",
        };

    /// <summary>About how long a start from rest stays in open loop.</summary>
    public static double UsualTime(Motor motor)
    {
        var speed = UsualSpeed * new DriveScale(motor).TopSpeed;
        return new OpenLoopStart(motor).TimeTo(speed) + Math.Tau / speed;
    }

    /// <summary>The controller's orders, after the observer's step on the sample.</summary>
    public Feedback Step(in DriveSample sample, (double Theta, double Omega) estimate, bool unlocked, bool busy)
    {
        reportsLock |= unlocked;
        if (scenario.Faults.IsCoasting(sample.Time))
        {
            (stage, coastingSince) = (Stage.Coasting, sample.Time);
        }

        if (stage == Stage.Coasting && HasCoasted((sample.Time - coastingSince) / turnTime, unlocked))
        {
            GoOver(unlocked);
        }

        if (stage == Stage.AwaitingLock && (!unlocked || turnsWaited >= TurnsAllowedToLock))
        {
            GoOver(unlocked);
        }

        switch (stage)
        {
            // Zero current on the true angle stands in for an open inverter whose terminal voltages are measured.
            case Stage.Coasting:
                return new(CurrentReference: default(Phasor));
            case Stage.PullingUp or Stage.AwaitingLock:
                return Pull(sample, unlocked);
            default:
                ClosedAt ??= busy ? null : sample.Time;
                return new(estimate.Theta, estimate.Omega);
        }
    }

    private static Stage FirstStage(Scenario scenario, bool injects)
    {
        var atRest = scenario.SpeedAtStart == 0;
        if (scenario.Start != Start.Automatic || (atRest && injects))
        {
            return Stage.OnEstimate;
        }

        return atRest && !scenario.ImposedSpeed ? Stage.PullingUp : Stage.Coasting;
    }

    private static bool HasCoasted(double turns, bool unlocked) => turns >= (unlocked ? LongestCoast : ShortestCoast);

    private void GoOver(bool unlocked)
    {
        stage = Stage.OnEstimate;
        ClosedUnlocked = unlocked;
    }

    private Feedback Pull(in DriveSample sample, bool unlocked)
    {
        var speedBefore = Math.Abs(openLoop.Omega);
        var forced = openLoop.Step(sample, scenario.Speed.At(sample.Time));
        if (stage == Stage.AwaitingLock)
        {
            // A hot motor may need more speed to lock, so the wait has no limit while the speed still rises.
            var isRising = Math.Abs(openLoop.Omega) > speedBefore;
            turnsWaited += isRising ? 0 : Math.Max(speedBefore, handoverSpeed) * sampleTime / Math.Tau;
        }
        else if (openLoop.IsAligned && Math.Abs(openLoop.Omega) >= handoverSpeed)
        {
            // The rotor lags the forced angle, so an observer that has locked by itself knows better.
            if (unlocked || !reportsLock)
            {
                seed(openLoop.Theta, openLoop.Omega);
            }

            // At standstill there is no lock to wait for.
            turnsWaited = handoverSpeed == 0 ? TurnsAllowedToLock : 0;
            stage = Stage.AwaitingLock;
        }

        return forced;
    }
}
