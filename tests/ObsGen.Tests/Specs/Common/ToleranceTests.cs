using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Files;
using ObsGen.Frontend.Motors;
using ObsGen.Lab.Logs;
using ObsGen.Tests.Specs.Monitor;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Common;

/// <summary>The observers at a tolerance of 0.05 degrees, on the core that takes the most short forms.</summary>
public class ToleranceTests
{
    private static readonly CodeOptions Code = Tolerances.On(CodeOptions.CortexM0Plus);

    private static readonly string[] OrdinaryLogs =
    [
        "enroute_prop_steps",
        "enroute_reversals",
        "lab449_load_step",
        "lab449_speed_step",
        "scorpion_slow_reversals",
        "scorpion_steps_reversals",
    ];

    public static TheoryData<string> Names => ["hybrid", "kre", "ekf", "adaptive"];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void It_passes_the_common_checks(string name) =>
        Run(
            () => new AccuracyTests().Defaults_are_accurate_on_the_example_motor_and_the_extremes(name),
            () => new RecoveryTests().Locks_from_any_angle_on_a_spinning_rotor_in_both_directions(name),
            () => new RecoveryTests().Locks_again_after_random_full_range_inputs_without_init(name),
            () => new SeedTests().A_seed_gives_the_angle_from_the_very_next_step(name),
            () => new StandstillTests().Locks_after_a_long_time_of_noisy_standstill(name),
            () => new StandstillTests().Locks_after_a_long_time_of_holding_torque_with_a_current_offset(name),
            () => new StandstillTests().The_too_slow_bit_is_set_at_standstill_and_clear_at_speed(name)
        );

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void It_passes_the_checks_of_the_monitor(string name)
    {
        var checks = new ClosedLoopTests();
        Run(
            () => checks.A_wrong_angle_is_never_silent_for_long_and_a_right_one_is_seldom_flagged(name, seed: 2),
            () => checks.An_open_phase_stays_flagged_until_it_is_mended(name, OpenPhases.B, current: 0.3),
            () => checks.An_open_phase_stays_flagged_until_it_is_mended(name, OpenPhases.All, current: 0.2),
            () => checks.Steps_of_the_torque_to_zero_and_through_it_raise_no_alarm(name)
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void Its_angle_keeps_the_tolerance_in_a_run_that_it_was_not_compiled_on(string name) =>
        Run(() => Assert.All(PositionObservers.Motors, motor =>
            {
                var trial = Trial.Ordinary(motor).Noisy();
                var machine = CompiledObservers.Machine(name, motor);
                var (integer, real) = (new AngleTracker(machine), new AngleTracker(new RealMachine(machine.Observer)));
                var worst = 0.0;
                foreach (var sample in trial.Samples)
                {
                    var distance = Math.Abs(integer.Step(sample) - real.Step(sample));
                    var counts = sample.Time > trial.LockedFrom && integer.Status == Status.None;
                    worst = counts ? Math.Max(worst, distance) : worst;
                }

                Assert.InRange(worst, double.Epsilon, 0.05);
                Assert.Equal(0, machine.Saturations);
            }));

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void Its_error_on_measured_logs_is_at_most_a_tenth_of_a_degree_above_that_of_double(string name) =>
        Run(() => Assert.All(OrdinaryLogs, logName =>
            {
                // Without their names, the logs of one motor share its compiled observer.
                var path = $"logs/measured/{logName}";
                var motor = MotorFile.Load(Repository.ReferenceData($"{path}.toml")).Motor with { Name = "logged" };
                using var log = new MotorLog(UserPath.Of(Repository.ReferenceData($"{path}.csv")), motor, new());
                var samples = log.Samples().Select(row => row.Sample).ToList();
                double ErrorOf(IObserverMachine machine) =>
                    AngleTracker.Rms(new AngleTracker(machine).Errors(samples, from: 0.1));

                var rise = ErrorOf(CompiledObservers.Machine(name, motor)) - ErrorOf(Machines.Real(name, motor));

                Assert.InRange(rise, -1, 0.1);
            }));

    private static void Run(params Action[] checks)
    {
        Depth.SkipUnlessFull();
        CompiledObservers.With(Code, () => Assert.Multiple(checks));
    }
}
