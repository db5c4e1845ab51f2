using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Adaptive;

/// <summary>A run on a rough drive.</summary>
/// <param name="Alarms">The share of the samples above a tenth of the speed limit that have a status bit set.</param>
internal sealed record RoughResult(Motor Motor, LoopResult Loop, double Alarms);

/// <summary>A worn drive that also has harmonics in its back-EMF and ripple on its bus.</summary>
internal static class RoughDrive
{
    /// <summary>The seventh harmonic is half the fifth.</summary>
    public static Scenario Rough(this Scenario scenario, Motor motor, double fifth, double ripple)
    {
        var worn = scenario.Worn(motor);
        return worn with
        {
            Detuning = worn.Detuning with { FifthHarmonic = fifth, SeventhHarmonic = fifth / 2 },
            Disturbances = worn.Disturbances with { BusRipple = ripple },
        };
    }

    /// <summary>
    /// Takes on a load at speed and runs there for at least 1.2 s. Then it slows down to 2 % of the top speed, and
    /// stays for a turn or more. The speed and the load are shares of the top speed and of the full torque.
    /// </summary>
    public static Manoeuvre FastThenSlow(Motor motor, double speed, double load)
    {
        var scale = new DriveScale(motor);
        var (ramp, fast, slow) = (scale.RampTime, speed * scale.TopSpeed, 0.02 * scale.TopSpeed);
        var loaded = ramp / 2 + Math.Abs(load) * scale.LoadTime;
        var leaves = Math.Max(loaded + ramp, 1.2);
        var arrives = leaves + 3 * ramp;
        var scenario = new Scenario
        {
            Duration = arrives + Math.Max(3 * ramp, Math.Tau / slow),
            Start = Start.Seeded,
            InitialSpeed = fast,
            Speed = new Profile((leaves, fast), (leaves + 1.5 * ramp, slow + (fast - slow) / 10), (arrives, slow)),
            Load = new Profile((ramp / 2, 0), (loaded, load * scale.Torque)),
        };
        return new(scenario, From: ramp / 2);
    }

    public static RoughResult Run(IObserverMachine machine, Scenario scenario, double from)
    {
        var motor = machine.Observer.Motor;
        var (judged, flagged) = (0, 0);
        var result = new ClosedLoop(machine) { Worn = false, Watch = Count }.Run(scenario, from);
        return new(motor, result, (double)flagged / judged);

        void Count(in DriveSample sample, ReadOnlySpan<double> outputs, Status status)
        {
            if (sample.Time > from && Math.Abs(sample.Omega) > 0.1 * motor.MaxSpeed)
            {
                judged++;
                flagged += status == Status.None ? 0 : 1;
            }
        }
    }
}
