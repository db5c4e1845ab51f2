using ObsGen.Drive;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>
/// One run that takes on a load at half the top speed, then steps down through ever lower speeds and stays at each. It
/// ends at the first that is not held, so every rung above the result was held too.
/// </summary>
internal sealed class SpeedLadder
{
    // Shares of the top speed.
    // csharpier-ignore
    private static readonly double[] Shares =
        [0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01, 0.005, Stay.Slowest, 0];

    private readonly List<Rung> plan = [];
    private readonly double topSpeed;
    private readonly double loadedAt;
    private int rung;
    private Stay stay = new();
    private bool lockedSoFar = true;

    /// <param name="conditions">Gives the plant, the disturbances and the control.</param>
    /// <param name="load">In N m. The motor drives a positive one, and brakes a negative one.</param>
    public SpeedLadder(Motor motor, Scenario conditions, double load)
    {
        var scale = new DriveScale(motor);
        var bandwidth = conditions.SpeedBandwidth ?? scale.SensorlessBandwidth;
        var settling = Math.Max(12 / bandwidth, 20 * Math.Tau / scale.TopSpeed);
        loadedAt = settling + scale.LoadTime * Math.Abs(load) / scale.Torque;
        topSpeed = scale.TopSpeed;

        List<(double Time, double Speed)> points = [];
        var time = loadedAt;
        var previous = Shares[0];
        foreach (var share in Shares)
        {
            // Drift shows only over a whole turn, so a slow rung takes longer.
            var speed = share * scale.TopSpeed;
            var arrival = time + Math.Max(settling, 2 * (previous - share) * scale.RampTime);
            time = arrival + Math.Max(2 * settling, Math.Tau / Math.Max(speed, Stay.Slowest * topSpeed));
            points.AddRange((arrival, speed), (time, speed));
            plan.Add(new(speed, JudgedFrom: arrival + settling, Until: time));
            previous = share;
        }

        Scenario = AtItsEnd(conditions) with
        {
            Duration = time + 2 * motor.SampleTime,
            Start = Start.Seeded,
            ImposedSpeed = false,
            InitialSpeed = points[0].Speed,
            Speed = new Profile([.. points]),
            Load = new Profile((settling, 0), (loadedAt, load)),
            SpeedBandwidth = bandwidth,
        };
    }

    public Scenario Scenario { get; }

    public bool Descending { get; private set; } = true;

    /// <summary>In rad/s. Null if not even the first rung was.</summary>
    public double? LowestHeld { get; private set; }

    /// <summary>The lowest rung down to which status bit 2 was clear as well.</summary>
    public double? LowestLocked { get; private set; }

    public void Add(in DriveSample sample, double angleError, bool unlocked)
    {
        var present = plan[rung];
        if (sample.Time >= loadedAt && Math.Abs(angleError) > StatusScore.WrongAngle)
        {
            Descending = false;
        }
        else if (sample.Time >= present.Until)
        {
            Leave(present.Speed);
        }
        else if (sample.Time >= present.JudgedFrom)
        {
            stay.Add(sample, flagged: unlocked);
        }
    }

    // What changes over the scenario is held at its last value, and nothing breaks.
    private static Scenario AtItsEnd(Scenario scenario)
    {
        Profile Last(Profile profile) => profile.At(scenario.Duration);
        return scenario with
        {
            Faults = new(),
            CurrentD = Last(scenario.CurrentD),
            Heating = scenario.Heating is { } heating ? Last(heating) : null,
            Inputs = scenario.Inputs.ToDictionary(entry => entry.Key, entry => Last(entry.Value)),
        };
    }

    private void Leave(double speed)
    {
        var held = stay.Holds(speed, topSpeed);
        lockedSoFar &= stay.IsClear;
        if (held)
        {
            LowestHeld = speed;
            LowestLocked = lockedSoFar ? speed : LowestLocked;
        }

        Descending = held && ++rung < plan.Count;
        stay = new();
    }

    private sealed record Rung(double Speed, double JudgedFrom, double Until);
}
