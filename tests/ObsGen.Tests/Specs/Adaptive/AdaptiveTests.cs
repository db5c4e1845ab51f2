using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Adaptive;

public class AdaptiveTests
{
    // What the scenario `worn` makes of the example motor: R is 30 % up, and each leg loses 1 us of the bus.
    private const double HotResistance = 1.3 * 1.9;
    private const double DeadVoltage = 1e-6 * 10_000 * 200 * 1.732;

    public static TheoryData<string> Names => [.. Depth.Of<string[]>(["adaptive"], ["adaptive", "adaptive_full"])];

    internal static Motor[] Motors =>
        Depth.Of<Motor[]>(
            [TestMotors.Horvath],
            [.. PositionObservers.Motors, TestMotors.Interior, PlausibleMotors.At(2), PlausibleMotors.At(5)]
        );

    [Theory]
    [InlineData("adaptive", 6)]
    [InlineData("adaptive_full", 10)]
    public void It_matches_a_dense_filter_on_the_stator_flux_with_jacobians_by_hand(string name, int states)
    {
        var motor = TestMotors.Interior;
        var scenario = new Scenario
        {
            Duration = 0.25,
            InitialAngle = 2,
            ImposedSpeed = true,
            Speed = new Profile((0.03, 900), (0.1, 0), (0.17, 0), (0.2, -500)),
            CurrentD = -3,
            CurrentQ = Profile.Step(0.05, 9, from: 1),
        };
        var samples = DriveSimulator.Run(motor, scenario.Rough(motor, fifth: 0.04, ripple: 0)).ToArray();
        var machine = new RealMachine(Build(name, motor));
        var tracker = new AngleTracker(machine);
        tracker.Step(samples[0]);
        machine.Seed(samples[0].Theta, samples[0].Omega);
        var textbook = new TextbookAdaptive(motor, states, samples[0]);

        // The smaller filter keeps its divisor from zero with a term that shortens its axis by 1e-4.
        var tolerance = states == 10 ? 1e-8 : 1e-3;
        foreach (var sample in samples[1..])
        {
            tracker.Step(sample);
            textbook.Step(sample);
            Assert.Equal(0, Math.IEEERemainder(tracker.Theta - textbook.Angle, Math.Tau), tolerance);
            Assert.Equal(textbook.Speed, tracker.Omega, tolerance * motor.MaxSpeed);
            Assert.Equal(textbook.MagnetFlux, tracker.Output("psi"), tolerance * motor.Flux);
            Assert.Equal(textbook.Resistance, tracker.Output("resistance"), tolerance * motor.Resistance);
            Assert.Equal(textbook.DeadVoltage, tracker.Output("dead_voltage"), tolerance * 3);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_holds_two_percent_of_top_speed_on_a_worn_drive_driving_and_braking(string name) =>
        Assert.All(Motors, motor =>
        {
            foreach (var speed in new[] { 0.02, -0.02 })
            {
                var result = new ClosedLoop(CompiledObservers.Machine(name, motor)).Hold(speed);
                Assert.True(result is { Held: true, Worst: < 15 }, $"{motor} at {speed}: {result}");
                Assert.True(result.FalseAlarms < 0.02, $"{motor} at {speed} is not trusted: {result}");
            }
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void It_stays_within_30_degrees_through_a_slow_reversal_on_a_worn_drive(string name) =>
        Assert.All(Motors.Index(), each =>
        {
            var load = each.Index % 2 == 0 ? 2.0 / 3 : -2.0 / 3;
            var result = new ClosedLoop(CompiledObservers.Machine(name, each.Item), load).SlowReversal();
            Assert.True(result is { Held: true, Worst: < 30 }, $"{each.Item} under {load}: {result}");
        });

    // The dead time takes a tenth of this motor's back-EMF, and fades over a third of its largest current.
    [Theory]
    [MemberData(nameof(Names))]
    public void A_reversal_that_begins_in_braking_has_margin_on_a_motor_of_very_small_inductance(string name)
    {
        var machine = new RealMachine(Build(name, PlausibleMotors.At(29).Salient(2.7)));

        Assert.InRange(new ClosedLoop(machine, load: -2.0 / 3).SlowReversal().Worst, 0, 15);
    }

    // This motor's resistance is still unlearnt when it jams, and it stays jammed for long enough to count as at rest.
    [Theory]
    [MemberData(nameof(Names))]
    public void The_certainty_that_a_jam_brings_is_not_trusted_even_after_a_restart(string name)
    {
        var machine = new RealMachine(Build(name, PlausibleMotors.At(10)));

        Assert.InRange(new ClosedLoop(machine).Blocked().LongestSilent, 0, 0.01);
    }

    [Fact]
    public void The_same_hold_is_beyond_kre() =>
        Assert.False(new ClosedLoop(CompiledObservers.Machine("kre", TestMotors.Horvath)).Hold(-0.02).Held);

    [Theory]
    [MemberData(nameof(Names))]
    public void It_learns_the_resistance_the_dead_time_and_the_flux(string name)
    {
        var tracker = new AngleTracker(CompiledObservers.Machine(name, TestMotors.Horvath));
        var drive = new Manoeuvres(TestMotors.Horvath).Hold(0.05, load: 0.5).Scenario.Worn(TestMotors.Horvath);

        tracker.Errors(DriveSimulator.Run(TestMotors.Horvath, drive), from: 0);

        AssertKnowsTheDrive(tracker);
        Assert.Equal(0.095, tracker.Output("psi"), 0.005);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_rotor_that_is_moved_unseen_during_a_stop_does_not_spoil_what_was_learnt(string name)
    {
        var tracker = new AngleTracker(Taught(name));
        tracker.Errors(new DriveSample[10_000], from: 0);

        var errors = tracker.Errors(Worn(share: 0.15).Samples, from: 0.05);

        Assert.InRange(AngleTracker.Rms(errors), 0, 2);
        AssertKnowsTheDrive(tracker);
    }

    [Theory]
    [InlineData("adaptive", 20)]
    [InlineData("adaptive", 2000)]
    [InlineData("adaptive_full", 20)]
    [InlineData("adaptive_full", 2000)]
    public void What_it_has_learnt_outlasts_wild_inputs_and_the_restarts_that_they_cause(string name, int steps)
    {
        var machine = Taught(name);
        var random = new SeededRandom(steps);
        var outputs = new int[machine.Observer.Outputs.Count];
        var seen = Status.None;
        for (var step = 0; step < steps; step++)
        {
            seen |= machine.StepRaw(
                [.. machine.Observer.Inputs.Select(_ => unchecked((int)random.NextBits()))],
                outputs
            );
        }

        var tracker = new AngleTracker(machine);
        tracker.Step(default);

        Assert.True(seen.HasFlag(Status.Restarted));
        AssertKnowsTheDrive(tracker);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seed_keeps_what_was_learnt_and_drops_what_an_open_phase_taught(string name)
    {
        var machine = Taught(name);
        var tracker = new AngleTracker(machine);
        var trial = Worn(share: 0.3);
        var broken = trial.Scenario with { Faults = new() { OpenAt = 0 } };
        tracker.Errors(DriveSimulator.Run(trial.Motor, broken), from: 0);

        machine.Seed(0, 0);
        tracker.Step(default);

        AssertKnowsTheDrive(tracker);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_winding_that_has_cooled_before_a_seed_is_learnt_anew(string name)
    {
        var machine = Taught(name);
        var tracker = new AngleTracker(machine);

        machine.Seed(1, 0);
        tracker.Errors(Trial.Ordinary(TestMotors.Horvath).Noisy().Samples, from: 0);

        Assert.Equal(1.9, tracker.Output("resistance"), 0.1);
        Assert.Equal(0, tracker.Output("dead_voltage"), 0.3);
    }

    [Fact]
    public void A_known_dead_time_is_where_the_estimate_starts()
    {
        var motor = TestMotors.Horvath.WithSettings("adaptive", ("dead_time", 1e-6));
        var tracker = new AngleTracker(new RealMachine(Build("adaptive", motor)));

        tracker.Step(default);

        Assert.Equal(DeadVoltage, tracker.Output("dead_voltage"), 1e-3);
    }

    [Theory]
    [InlineData("dead_time", -1e-6, "from 0 to 1E-05 s")]
    [InlineData("dead_band", 20, "from 0.01 to 10 A")]
    [InlineData("Q", 1, "entry for flux")]
    [InlineData("R", 0, "entry for d")]
    public void A_setting_that_cannot_work_is_refused_with_the_reason(string setting, double value, string reason)
    {
        var motor = TestMotors.Horvath.WithSettings("adaptive", (setting, value));

        Assert.Contains(reason, Assert.Throws<DiagnosticException>(() => Build("adaptive", motor)).Message);
    }

    [Fact]
    public void Observability_says_that_a_changing_current_or_the_ripple_of_the_dead_time_tells_it_from_R()
    {
        var text = CliRun.Of("observability", "adaptive", "--rows", "1-6").Succeeds().Out;

        Assert.Contains("-omega^2*psi^2*(s_d*(i_q*omega + i_d_dot) + 2*i_q_dot*s_q)/L^4", text);
    }

    private static Observer Build(string name, Motor motor) => SpecCatalog.BuiltIn.Observer(name).Build(motor);

    private static Trial Worn(double share)
    {
        var trial = Trial.Spinning(TestMotors.Horvath, share, angle: 1);
        return trial with { Scenario = trial.Scenario.Worn(trial.Motor) };
    }

    private static IntegerMachine Taught(string name)
    {
        var machine = CompiledObservers.Machine(name, TestMotors.Horvath);
        Assert.True(new ClosedLoop(machine).Hold(0.05).Held);
        return machine;
    }

    private static void AssertKnowsTheDrive(AngleTracker tracker)
    {
        Assert.Equal(HotResistance, tracker.Output("resistance"), 0.05 * HotResistance);
        Assert.Equal(DeadVoltage, tracker.Output("dead_voltage"), 0.15 * DeadVoltage);
    }
}
