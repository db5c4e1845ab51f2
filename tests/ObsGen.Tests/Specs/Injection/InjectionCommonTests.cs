using System.Numerics;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Specs.Injection.InjectionTests;

namespace ObsGen.Tests.Specs.Injection;

/// <summary>The checks that every position observer passes, with the carrier in the loop.</summary>
public class InjectionCommonTests
{
    private static Motor[] FirstMotors => Motors[..Depth.Of(1, 3)];

    [Fact]
    public void At_rest_it_matches_a_tracker_on_the_second_difference_of_the_current()
    {
        var motor = TestMotors.Interior;
        var scenario = new Scenario
        {
            Duration = 0.1,
            Start = Start.Seeded,
            InitialAngle = 2,
            ImposedSpeed = true,
            Speed = new Profile((0.02, 0), (0.05, 40)),
            CurrentQ = new Profile((0.01, 0), (0.04, 10)),
        };
        var steps = InjectedDrive.Run(new RealMachine(Build(motor)), scenario.Saturating().Worn(motor));
        Complex[] i = [.. steps.Select(step => new Complex(step.Sample.Current.X, step.Sample.Current.Y))];
        Complex[] v = [.. steps.Select(step => new Complex(step.Sample.Voltage.X, step.Sample.Voltage.Y))];

        var (Ts, ratio) = (motor.SampleTime, motor.InductanceQ / motor.InductanceD);
        var swing = 2 * 0.1 * motor.MaxCurrent * motor.InductanceD;
        var torque = 1 + (motor.InductanceQ - motor.InductanceD) * motor.MaxCurrent / (2 * motor.Flux);
        var bandwidth = 0.2 * Math.Sqrt(torque * motor.MaxSpeed * motor.SampleRate);
        var (theta, omega) = (steps[1].Theta, 0.0);
        for (var k = 2; k < steps.Count; k++)
        {
            var frame = Complex.FromPolarCoordinates(1, theta + Ts / 2 * omega);
            var a = (i[k] - 2 * i[k - 1] + i[k - 2]) / frame;
            var b = Ts * (v[k] - v[k - 1] - motor.Resistance * (i[k] - i[k - 2]) / 2) / frame;
            var sign = Math.Clamp(Ts * ((v[k] - v[k - 1]) / frame).Real / swing, -1, 1);
            var error = Math.Clamp(
                (motor.InductanceQ * a.Imaginary - b.Imaginary) * sign / (swing * (ratio - 1)),
                -1,
                1
            );
            theta += Ts * (omega + 2 * bandwidth * error);
            omega += Ts * bandwidth * bandwidth * error;
            Assert.Equal(0, Math.IEEERemainder(steps[k].Theta - theta, Math.Tau), 1e-6);
        }
    }

    [Fact]
    public void Defaults_are_accurate_through_a_start_a_load_step_and_a_reversal() => Assert.All(Motors, motor =>
        {
            // Up to twice min_speed the angle is the tracker's, which lags an acceleration.
            var trial = Trial.Ordinary(motor);
            var steps = InjectedDrive.Run(Machine(motor), trial.Scenario with { Start = Start.Seeded });
            var scored = steps.Where(step => Math.Abs(step.Sample.Omega) > 0.1 * motor.MaxSpeed);
            Assert.InRange(AngleTracker.Rms(scored.Select(step => step.Error)), 0, 1.5);
        });

    [Fact]
    public void Integers_follow_double_and_never_saturate_in_ordinary_running() => Assert.All(FirstMotors, motor =>
        {
            var machine = Machine(motor);
            var steps = InjectedDrive.Run(machine, Trial.Ordinary(motor).Noisy().Scenario.Saturating());
            var real = new AngleTracker(new RealMachine(machine.Observer));
            foreach (var step in steps)
            {
                real.Step(step.Sample);
                Assert.Equal(0, Math.IEEERemainder(real.Theta - step.Theta, Math.Tau), 1e-3);
            }

            Assert.False(steps[^1].IsBusy);
            Assert.Equal(0, machine.Saturations);
        });

    [Fact]
    public void Locks_from_any_angle_on_a_spinning_rotor_in_both_directions() => Assert.All(FirstMotors, motor =>
        {
            foreach (var (index, share) in new[] { 1, -1, 0.25, -0.25, 0.08 }.Index())
            {
                for (var eighth = 0; eighth < 8; eighth += Depth.Of(4, 1))
                {
                    var angle = (eighth + index / 5.0) * Math.Tau / 8;
                    AssertLocks(Machine(motor), Trial.Spinning(motor, share, angle).Noisy(seed: eighth));
                }
            }
        });

    [Fact]
    public void Locks_again_after_random_full_range_inputs_without_init() => Assert.All(FirstMotors, motor =>
        {
            var random = new SeededRandom(1);
            var machine = Machine(motor);
            var outputs = new int[machine.Observer.Outputs.Count];
            foreach (var steps in new[] { 1, 3, 10, 30, 100, 200, 1000, 3000 })
            {
                for (var step = 0; step < steps; step++)
                {
                    machine.StepRaw([.. machine.Observer.Inputs.Select(_ => (int)random.NextBits())], outputs);
                }

                var share = random.Uniform(0.3, 1) * (random.Next(2) == 0 ? 1 : -1);
                AssertLocks(machine, Trial.Spinning(motor, share, random.Uniform(-3, 3), turnsToLock: 30));
            }
        });

    [Fact]
    public void It_is_right_throughout_a_minute_of_holding_torque_with_a_current_offset_and_after_it()
    {
        var motor = Motors[2];
        var trial = Trial.Restart(motor, standstill: 60, current: 0.3).Noisy(offset: 0.02);

        var steps = InjectedDrive.Run(Machine(motor), trial.Scenario.Saturating());

        Assert.DoesNotContain(steps.Skip(400), step => step.Error > 15 || step.Status != Status.None);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(-0.6)]
    public void A_seed_gives_the_angle_at_once_and_needs_no_start(double share) => Assert.All(FirstMotors, motor =>
        {
            var scenario = new Scenario
            {
                Duration = 1000 * motor.SampleTime,
                Start = Start.Seeded,
                InitialAngle = -2,
                ImposedSpeed = true,
                Speed = share * motor.MaxSpeed,
            };

            // The seed comes before the first step, which turns the angle on by one sample.
            var allowed =
                PositionObservers.Locked + double.RadiansToDegrees(Math.Abs(share) * motor.MaxSpeed * motor.SampleTime);
            var steps = InjectedDrive.Run(Machine(motor), scenario);
            Assert.DoesNotContain(steps, step => step.IsBusy || step.Error > allowed);
        });

    // Without saturation, so that only the rotation can give the polarity.
    private static void AssertLocks(IObserverMachine machine, Trial trial)
    {
        var steps = InjectedDrive.Run(machine, trial.Scenario);
        var judged = steps.Where(step => step.Sample.Time >= trial.LockedFrom).ToList();
        var rms = AngleTracker.Rms(judged.Select(step => step.Error));
        Assert.True(rms < PositionObservers.Locked, $"{trial}: the angle is {rms:G3} degrees wrong.");
        Assert.DoesNotContain(judged, step => step.Status != Status.None);
    }
}
