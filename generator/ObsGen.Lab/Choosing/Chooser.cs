using ObsGen.Compiler.Integer;
using ObsGen.Drive;
using ObsGen.Drive.Loop;

namespace ObsGen.Lab.Choosing;

/// <summary>Tries observers in the order given, on several rough plants, in closed loop.</summary>
/// <param name="deadTime">The inverter's uncompensated dead time in s, if it is known.</param>
/// <param name="whyTooSlow">Null for an observer that fits the core, and else why it does not.</param>
/// <param name="progress">Told the share that is done, and what is going on.</param>
public sealed class Chooser(
    Motor motor,
    double? deadTime,
    Func<IntegerProgram, string?> whyTooSlow,
    Action<double, string> progress
)
{
    // In samples. A heavier rotor only makes the runs longer, and the control calmer.
    private const double LongestRunUp = 1500;

    private static readonly double[] EasedSpeeds = [0.02, 0.03, 0.05, 0.1, 0.2, 0.4];
    private static readonly double[] EasedCurrents = [0.7, 0.5, 0.35, 0.2];

    private readonly IReadOnlyList<RoughPlant> plants = RoughPlant.For(motor, deadTime);
    private readonly Dictionary<(string Name, double CurrentShare), Finding> atSpeed = [];

    /// <summary>The motor to build candidates for: its own values and settings, but nothing that costs time.</summary>
    public static Motor StandIn(Motor motor)
    {
        var excess = new DriveScale(motor).RunUpTime * motor.SampleRate / LongestRunUp;
        return motor with
        {
            KnownInertia = motor.KnownInertia / Math.Max(excess, 1),
            Code = new(),
            TunableValues = new Dictionary<string, TunableRange>(),
            TunableSettings = new Dictionary<string, IReadOnlyDictionary<string, TunableRange>>(),
        };
    }

    /// <summary>Whether a sensorless drive can run on the observer's angle and speed alone.</summary>
    public static bool CanTry(Observer observer) =>
        ObserverLoop.GivesRotor(observer)
        && !observer.DrivesMotor
        && DriveFeed.IsDrive(observer)
        && observer.SampleTime == observer.Motor.SampleTime
        && !observer.Inputs.Any(port => port.Name is "theta" or "omega");

    public Choice Choose(IReadOnlyList<IntegerProgram> candidates, Demand demand)
    {
        List<Rejection> rejected = [];
        Holder? onFasterCore = null;
        foreach (var (index, program) in candidates.Index())
        {
            progress((double)index / candidates.Count, $"trying {program.Observer.Name}");
            var finding = Try(program, demand);
            var holder = new Holder(program, demand, finding.WorstAngle);
            if ((finding.Failure ?? whyTooSlow(program)) is not { } why)
            {
                return new(holder, rejected);
            }

            rejected.Add(new(program.Observer.Name, why));
            onFasterCore ??= finding.Holds ? holder : null;
        }

        return new(null, rejected) { OnFasterCore = onFasterCore, WithLessDemand = Eased(candidates, demand) };
    }

    // First the current, until some observer holds at speed. Then the speed, for those that do.
    private Holder? Eased(IReadOnlyList<IntegerProgram> candidates, Demand demand)
    {
        var topSpeed = new DriveScale(motor).TopSpeed;
        var faster = EasedSpeeds.Select(share => share * topSpeed).Where(speed => speed > 1.01 * demand.LowestSpeed);
        var left = candidates.ToList();
        foreach (var current in EasedCurrents.Prepend(demand.CurrentShare))
        {
            foreach (var speed in current == demand.CurrentShare ? faster : faster.Prepend(demand.LowestSpeed))
            {
                var eased = new Demand(speed, current);
                foreach (var program in left.ToArray())
                {
                    progress(1, $"looking for what {program.Observer.Name} would hold");
                    if (Try(program, eased) is not { Holds: true } finding)
                    {
                        continue;
                    }

                    if (whyTooSlow(program) is null)
                    {
                        return new(program, eased, finding.WorstAngle);
                    }

                    // The candidates come by rising cost, so none after this one fits either.
                    left = [.. left.TakeWhile(other => !ReferenceEquals(other, program))];
                    break;
                }
            }
        }

        return null;
    }

    private Finding Try(IntegerProgram program, Demand demand)
    {
        var audition = new Audition(program, plants);
        var key = (program.Observer.Name, demand.CurrentShare);
        if (!atSpeed.TryGetValue(key, out var fast))
        {
            fast = atSpeed[key] = audition.Try(sign => Exercise.AtSpeed(motor, demand.CurrentShare, sign));
        }

        if (!fast.Holds)
        {
            return fast;
        }

        var slow = audition.Try(sign => Exercise.Slowly(motor, demand.LowestSpeed, demand.CurrentShare, sign));
        return slow with { WorstAngle = Math.Max(slow.WorstAngle, fast.WorstAngle) };
    }
}
