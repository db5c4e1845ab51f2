namespace ObsGen.Specs.Identify;

/// <summary>
/// Speeds the frame up, and the more slowly the further the rotor trails. So a heavy rotor sets its own pace.
/// </summary>
internal sealed class Spin(Rig rig, TurningCurrent turning)
    : Stage(new("Speed up as fast as the rotor follows", (int)Math.Ceiling(LongestSeconds * rig.Rate)))
{
    private const double LongestSeconds = 4;
    private const double UsualSeconds = 2;

    // The ramp stops at this lag, in rad.
    private const double MostLag = 0.7;

    // The speed grows by this much in a second, and by a factor of e in this time.
    private const double FirstPush = 0.05;
    private const double GrowthSeconds = 0.12;

    // A start and a gain in each second that any rotor can follow, if it reaches max_speed in some ten seconds.
    private const double Creep = 0.15;
    private const double LeastPush = 0.025;

    /// <summary>How fast the pace rises while the rotor keeps up, per second.</summary>
    private static Expr Push(TurningCurrent turning) =>
        FirstPush + turning.Pace.Previous * (0.25 + 0.75 * turning.Trust) / GrowthSeconds;

    /// <summary>What damps the loop from the lag to the pace well, up to what the back-EMF's filter allows.</summary>
    public static Expr Damping(Rig rig, TurningCurrent turning)
    {
        var maxSpeed = rig.Observer.Motor.MaxSpeed;
        return Expr.Min(1.6 * Expr.Sqrt(Push(turning) / (MostLag * maxSpeed)), 100 / maxSpeed);
    }

    public override void Step()
    {
        rig.Slew(turning.Wanted, turning.Pull.Previous);
        turning.Pace.Add(Push(turning) * (1 - turning.Lag / MostLag) / rig.Rate);
        turning.Damp(Damping(rig, turning));

        // An error in the dead time looks like a lag, and so does a rotor that cogging rocks to and fro. Neither may
        // hold the frame back for good.
        var least = Creep / Math.Sqrt(rig.Observer.Motor.MaxSpeed) + LeastPush / rig.Rate * Clock.Elapsed;
        turning.Pace.Put(Expr.Max(turning.Pace.Value, least));
        turning.Speed.Put(Expr.Max(turning.Speed.Value, least));

        var floor = turning.Floor.Previous;
        var isFast = turning.Speed.Value > Math.Min(0.4, 0.2 / rig.FullStep) | turning.Emf.Y > turning.Goal.Previous;
        var isOutOfVoltage = turning.Effort.LengthSquared > 0.7 * 0.7;
        var error = new Vec2(turning.Wanted.Previous, 0) - turning.Current;
        var isLosingTheCurrent = error.LengthSquared > 0.25 * 0.25 & turning.EmfSize > 10 * floor;
        var isFastEnough = Clock.Elapsed > UsualSeconds * rig.Rate & turning.EmfSize > 15 * floor;
        rig.When(isFast | isOutOfVoltage | isLosingTheCurrent | isFastEnough, MoveOn);
    }
}
