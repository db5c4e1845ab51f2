using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>
/// Decides whether a sensorless drive held, and if not, why. It held if the loop closed, the estimate never made
/// torque the wrong way, and the speed ended near its reference.
/// </summary>
internal sealed class LoopJudge
{
    // Below the scored speeds, wrong torque counts once this share of the current has flowed for so many seconds.
    private const double LoadedShare = 0.25;
    private const double ToleratedWrongTorque = 0.02;

    private readonly ObserverLoop loop;
    private readonly ScoreWindow window;
    private readonly DriveScale scale;
    private readonly SpeedWatch speed;
    private (double Time, double Speed, bool Flagged)? firstWrong;
    private double wrongTorqueTime;
    private bool lostEstimate;

    public LoopJudge(ObserverLoop loop, ScoreWindow window)
    {
        this.loop = loop;
        this.window = window;
        scale = new DriveScale(loop.Motor);
        speed = new SpeedWatch(loop.Scenario, scale.TopSpeed);
    }

    /// <summary>
    /// Whether the present sample is fast enough to be scored. Nothing is before the loop is closed. After that, a
    /// motor that stalls against its reference still is.
    /// </summary>
    public bool IsMoving
    {
        get
        {
            var demand = loop.Scenario.Speed.At(loop.Sample.Time);
            return loop.IsClosed && Math.Max(Math.Abs(loop.Sample.Omega), Math.Abs(demand)) >= window.MinSpeed;
        }
    }

    /// <summary>Takes the loop's present sample, and the observer's outputs for it.</summary>
    /// <param name="flagged">Whether any status bit is set.</param>
    public void Add(ReadOnlySpan<double> outputs, bool flagged)
    {
        ref readonly var sample = ref loop.Sample;
        speed.Add(sample);
        if (!loop.IsClosed || sample.Time <= window.After || !loop.MisleadsController(outputs))
        {
            return;
        }

        var loaded = sample.TrueCurrent.Length > LoadedShare * scale.Current;
        if (IsMoving || loaded)
        {
            firstWrong ??= (sample.Time, sample.Omega, flagged);
            wrongTorqueTime += loop.Motor.SampleTime;
            lostEstimate |= IsMoving || wrongTorqueTime > ToleratedWrongTorque;
        }
    }

    /// <summary>Call it after the last sample. After a loss it runs the scenario again, on an encoder.</summary>
    public LoopVerdict Verdict() => Outcome() with { ClosedAt = loop.ClosedAt, ClosedUnlocked = loop.ClosedUnlocked };

    private LoopVerdict Outcome()
    {
        if (loop.IsClosed && !lostEstimate && speed.OffSince is null)
        {
            return new(null, null);
        }

        // The drive is to blame only for what went wrong after it would itself have failed.
        var lostAt = lostEstimate ? firstWrong!.Value.Time : double.PositiveInfinity;
        if (FailureOnEncoder() is var (time, cause) && time <= lostAt + scale.RampTime / 10)
        {
            return new(Loss.Drive, cause);
        }

        if (loop.PulledOutAt is { } pulledOut)
        {
            return new(
                Loss.Start,
                $"the rotor fell out of step at {Figures.Plain(pulledOut)} s, while the start was still in open loop. "
                    + "Bring the load later, or lower handover_speed"
            );
        }

        if (!loop.IsClosed)
        {
            return new(Loss.Start, loop.WhyNotClosed);
        }

        if (lostEstimate)
        {
            var where = $"at {Figures.Plain(lostAt)} s and {Figures.Plain(firstWrong!.Value.Speed)} rad/s";
            var status = firstWrong.Value.Flagged ? "and the status said so" : "with status 0";
            return new(Loss.Estimate, $"{loop.WhatMisleads} {where}, {status}");
        }

        var remedy = "On an encoder it follows; a lower speed_bandwidth may calm a loop that swings";
        return new(Loss.Speed, $"the estimate held, but {Ending(speed)}. {remedy}");
    }

    private static string Ending(SpeedWatch watch) =>
        $"the speed ends at {Figures.Plain(watch.Speed)} rad/s, not {Figures.Plain(watch.Demand)}";

    private (double Time, string Cause)? FailureOnEncoder()
    {
        var faults = loop.Scenario.Faults;
        var encoder = SpeedWatch.OnEncoder(loop.Motor, loop.Scenario);
        var failures = new List<(double Time, string Cause)>();
        if (faults.BlockedAt is { } blocked && blocked < loop.Scenario.Duration)
        {
            failures.Add((blocked, $"the rotor jams at {Figures.Plain(blocked)} s, which stops any drive"));
        }

        if (faults.OpenAt is { } open && encoder.OffSince is not null && open < loop.Scenario.Duration)
        {
            failures.Add(
                (open, $"{faults.Opening} at {Figures.Plain(open)} s, and even on an encoder {Ending(encoder)}")
            );
        }

        if (faults.CoastAt is { } coast && faults.IsCoasting(loop.Scenario.Duration))
        {
            failures.Add((coast, $"the PWM goes off at {Figures.Plain(coast)} s, and stays off"));
        }

        if (encoder.ReversedAt is { } reversed)
        {
            var mend = "Lower the load, or raise speed_bandwidth";
            failures.Add(
                (
                    reversed,
                    $"the load turns the rotor backwards at {Figures.Plain(reversed)} s, even on an encoder. {mend}"
                )
            );
        }
        else if (encoder.OffSince is { } off)
        {
            failures.Add((off, $"even on an encoder {Ending(encoder)}. Ask for less, or allow more time"));
        }

        return failures.Count > 0 ? failures.MinBy(failure => failure.Time) : null;
    }
}
