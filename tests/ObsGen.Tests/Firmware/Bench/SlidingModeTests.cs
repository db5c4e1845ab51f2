using ObsGen.Drive;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Bench;

public sealed class SlidingModeTests
{
    [SkippableTheory]
    [InlineData("horvath", 1)]
    [FullData("interior", 1)]
    [FullData("bosso", 5)]
    [FullData("yi", 2)]
    [FullData("0", 1)]
    [FullData("1", 1)]
    [FullData("2", 1)]
    [FullData("3", 1)]
    public void It_follows_a_shipped_or_plausible_motor_through_a_reversal(string name, double degrees)
    {
        var motor = int.TryParse(name, out var index) ? PlausibleMotors.At(index) : MotorFile.Shipped(name).Motor;
        var (baseline, drive) = (new SlidingModeBaseline(motor), Reversal(motor));

        var measured = baseline.Measure(For(Target.CortexM3), drive, withCycles: false);

        var errors = baseline.AngleErrors(measured, drive);
        Assert.InRange(errors.Count, 30, 45);
        Assert.InRange(double.RadiansToDegrees(Math.Sqrt(errors.Average(error => error * error))), 0, degrees);

        // The state starts with the speed, as the angle of one step.
        var speed = Math.ScaleB(measured.Segments[0].Samples[^1].Words[0], -32) * Math.Tau * motor.SampleRate;
        Assert.Equal(1, speed / drive[^1].Omega, 0.02);
    }

    [SkippableFact]
    public void It_gives_the_same_bits_on_both_cores_and_is_at_most_a_tenth_slower_than_TIs()
    {
        var (baseline, drive) = (new SlidingModeBaseline(TestMotors.Horvath), Reversal(TestMotors.Horvath));

        var m3 = baseline.Measure(For(Target.CortexM3), drive, withCycles: false).Segments[0];
        var m0 = baseline.Measure(For(Target.CortexM0Plus), drive, withCycles: false).Segments[0];

        Assert.Equal(m3.Outputs, m0.Outputs);
        Assert.True(m3.Mean <= 1.1 * 164 && m0.Mean <= 1.1 * 483, $"{m3.Mean} and {m0.Mean}");
    }

    [SkippableTheory]
    [InlineData(true, 30)]
    [FullData(false, 30)]
    public void It_is_left_out_where_a_log_shows_that_it_loses_the_rotor(bool hasEncoder, double inductanceFactor)
    {
        var motor = TestMotors.Horvath;
        var wrong = motor with { InductanceQ = inductanceFactor * motor.InductanceQ };
        var log = Workloads
            .TypicalDrive(motor)
            .Select(row => hasEncoder ? row : row with { Theta = double.NaN, Omega = double.NaN })
            .ToList();
        List<string> notes = [];

        var row = new Workbench(For(Target.CortexM3), log, notes.Add).MeasureBaseline("fixed_smo", wrong);

        Assert.Equal(hasEncoder, row is null);
        Assert.Equal(hasEncoder, notes.Exists(note => note.Contains("left out", StringComparison.Ordinal)));
    }

    private static List<DriveSample> Reversal(Motor motor)
    {
        var (scale, end) = (new DriveScale(motor), 6000 * motor.SampleTime);
        var speed = 0.6 * scale.TopSpeed;
        var scenario = new Scenario
        {
            Duration = end,
            ImposedSpeed = true,
            Speed = new Profile((0, 0), (0.2 * end, speed), (0.4 * end, speed), (0.8 * end, -speed)),
            CurrentQ = Profile.Step(0.3 * end, 0.5 * scale.Current, from: 0.2 * scale.Current),
            Disturbances = Disturbances.Quiet(motor),
        };
        return [.. DriveSimulator.Run(motor, scenario)];
    }
}
