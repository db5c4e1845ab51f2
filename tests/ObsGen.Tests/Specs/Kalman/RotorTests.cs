using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Kalman;

public class RotorTests
{
    // While it drives, the filter takes the hot winding's drop for flux. Braking reverses that drop.
    [Theory]
    [InlineData("ekf", 10_000)]
    [InlineData("ekf_flux", 10_000)]
    [InlineData("ekf_flux", 3_000)]
    [InlineData("ekf_load_flux", 5_000)]
    [InlineData("ukf_flux", 5_000)]
    public void A_braking_step_at_low_speed_does_not_flip_the_estimate(string name, double sampleRate)
    {
        var motor = TestMotors.Horvath with { SampleRate = sampleRate };
        var (top, full) = (new DriveScale(motor).TopSpeed, 0.8 * motor.MaxCurrent);
        var scenario = new Scenario
        {
            Duration = 0.9,
            ImposedSpeed = true,
            Start = Start.Seeded,
            InitialSpeed = 0.3 * top,
            Speed = new Profile((0.1, 0.3 * top), (0.3, 0.09 * top)),
            CurrentQ = new Profile((0.4, 0.1 * full), (0.4, full), (0.7, full), (0.7, -full)),
            Detuning = new(Resistance: 1.3, InductanceD: 0.85, InductanceQ: 0.85, Flux: 0.95),
            Disturbances = new() { DeadTime = 400e-9, CurrentNoise = 0.005 * motor.MaxCurrent },
        };

        var result = new ClosedLoop(Machines.Real(name, motor)) { Worn = false }.Run(scenario, from: 0.35);

        Assert.InRange(result.Worst, 0, 30);
    }

    [Theory]
    [InlineData("ekf")]
    [InlineData("ukf_load_flux")]
    [InlineData("hybrid")]
    [InlineData("kkl")]
    [InlineData("kkl_full")]
    public void A_surface_motors_observer_holds_a_salient_one_or_warns(string name)
    {
        Motor WithSaliency(double share) =>
            TestMotors.Horvath with
            {
                InductanceD = 5e-3,
                InductanceQ = 5e-3 + share * 0.1 / 10,
            };

        var mild = Machines.Real(name, WithSaliency(0.38));
        Assert.Empty(mild.Observer.Warnings);
        Assert.InRange(
            new ClosedLoop(mild) { Worn = false }
                .Hold(0.3)
                .Worst,
            0,
            5
        );

        var warning = SpecCatalog.BuiltIn.Observer(name).Build(WithSaliency(0.8)).Warnings[0];
        Assert.Equal(110, warning.Code);
        Assert.Contains("`kre`", warning.Message);
    }

    [Theory]
    [InlineData("ekf")]
    [InlineData("ukf_load")]
    public void A_mirror_flip_sets_bit_3_in_its_own_step_and_is_never_trusted_before(string name)
    {
        var motor = PositionObservers.FinelySampled;
        var trial = Trial.Spinning(motor, share: 0.5, angle: 0);
        var machine = Machines.Real(name, motor);
        machine.Seed(Math.PI, -trial.Scenario.Speed.At(0));
        var tracker = new AngleTracker(machine);

        var (lastError, jumps) = (180.0, 0);
        foreach (var sample in trial.Samples)
        {
            var error = tracker.Step(sample);
            var jumped = Math.Abs(Math.IEEERemainder(error - lastError, 360)) > 90;
            Assert.Equal(jumped, tracker.Status.HasFlag(Status.Restarted));
            Assert.True(Math.Abs(error) < 45 || tracker.Status.HasFlag(Status.Unlocked));
            jumps += jumped ? 1 : 0;
            lastError = error;
        }

        Assert.Equal(1, jumps);
        Assert.Equal(Status.None, tracker.Status);
    }
}
