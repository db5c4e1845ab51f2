using ObsGen.Drive;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Choosing;

/// <summary>What a drive must do in one run, and from when the observer must be right and say so.</summary>
/// <param name="Doing">What that is, in words.</param>
/// <param name="SteadyFrom">From when the speed should be at its last value.</param>
internal sealed record Exercise(string Doing, Scenario Scenario, double JudgedFrom, double SteadyFrom)
{
    // Of the top speed and of the torque.
    private const double Fast = 0.9;
    private const double Middling = 0.4;
    private const double Loading = 0.6;
    private const double UsualLoad = 0.5;
    private const double SlowestTurning = 0.01;

    // The speed controller's gain, in largest currents per top speed. A stiffer one can swing on any estimate.
    private const double Stiffest = 5;

    /// <summary>On a dynamometer: near the top speed, then slower with nearly all of a share of the current.</summary>
    public static Exercise AtSpeed(Motor motor, double currentShare, int sign)
    {
        var scale = new DriveScale(motor);
        var (top, ramp) = (scale.TopSpeed, scale.RampTime);
        var (light, heavy) = (sign * Math.Min(Middling, currentShare), sign * Fast * currentShare);
        var scenario = new Scenario
        {
            Duration = 3.5 * ramp,
            Start = Start.Seeded,
            ImposedSpeed = true,
            Speed = new Profile((ramp, Fast * top), (1.75 * ramp, Middling * top)),
            CurrentQ = new Profile(
                (0.25 * ramp, 0),
                (0.5 * ramp, light),
                (1.75 * ramp, light),
                (2.5 * ramp, heavy)
            ).Times(scale.Current),
        };
        return new(
            $"{Verb(sign)} at speed with up to {Figures.Plain(Math.Abs(heavy) * scale.Current)} A",
            scenario,
            0.5 * ramp,
            2.5 * ramp
        );
    }

    /// <summary>Under speed control: takes on half the torque, slows down to a speed and stays for a turn.</summary>
    public static Exercise Slowly(Motor motor, double speed, double currentShare, int sign)
    {
        var scale = new DriveScale(motor);
        var (ramp, load) = (scale.RampTime, Math.Min(UsualLoad, Fast * currentShare));
        var first = Math.Max(Loading * scale.TopSpeed, speed);
        var loaded = 0.5 * ramp + load * scale.LoadTime;
        var arrived = loaded + 4 * ramp;
        var steady = arrived + ramp;
        var scenario = new Scenario
        {
            Duration = steady + Math.Max(2 * ramp, Math.Tau / Math.Max(speed, SlowestTurning * scale.TopSpeed)),
            Start = Start.Seeded,
            InitialSpeed = first,

            // With no d current, a few degrees of error can take all the torque of a very salient motor.
            MostTorquePerAmpere = true,
            SpeedBandwidth = Math.Min(scale.SensorlessBandwidth, Stiffest / scale.RunUpTime),

            // The last stretch is the slowest, so that the speed does not undershoot through zero.
            Speed = new Profile(
                (loaded + ramp, first),
                (loaded + 2.5 * ramp, speed + (first - speed) / 10),
                (arrived, speed)
            ),
            Load = new Profile((0.5 * ramp, 0), (loaded, sign * load * scale.Torque)),
        };
        return new($"{Verb(sign)} at {Figures.Plain(100 * speed / scale.TopSpeed)} %", scenario, loaded, steady);
    }

    private static string Verb(int sign) => sign > 0 ? "driving" : "braking";
}
