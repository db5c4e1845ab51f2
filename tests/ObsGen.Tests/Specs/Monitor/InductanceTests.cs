using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Frontend.Motors;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Monitor;

/// <summary>A wrong inductance, on motors whose current makes far more flux than their magnet.</summary>
public partial class InductanceTests
{
    [Theory]
    [InlineData("kre", 40)]
    [FullData("kre", 41)]
    [FullData("hybrid", 42)]
    [FullData("ekf_flux", 43)]
    [FullData("adaptive", 49)]
    [FullData("flux_map", 45)]
    public void A_wrong_inductance_is_not_silent_and_a_right_one_raises_no_alarm(string name, int seed)
    {
        var motor = HardMotors.At(seed);
        var machine = CompiledObservers.Machine(name, motor);

        // Each turns the angle by 55 degrees at the end of the pull.
        var error = 0.82 * motor.Flux / (0.9 * motor.MaxCurrent * motor.Inductance);
        foreach (var (sign, worn) in new[] { (1, false), (-1, false), (1, true), (-1, true) })
        {
            var current = sign * 0.9 * motor.MaxCurrent;
            foreach (var factor in new[] { 1 - error, 1 + error })
            {
                Assert.InRange(Pull(machine, factor, current, worn).LongestSilent, 0, 0.01);
            }

            // On some of these motors, wear alone turns the angle far enough for an alarm.
            var right = Pull(machine, 1, current, worn);
            Assert.True(right.FalseAlarms <= 0.02 || (worn && right.Worst > 45), $"{right}");
        }
    }

    [Fact]
    public void Told_that_the_inductance_is_right_the_monitor_leaves_the_check_out_and_misses_it()
    {
        var motor = HardMotors.At(40).WithSettings("kre", ("inductance_error", 0.05));
        var machine = Machines.Real("kre", motor);

        var error = 0.8 * motor.Flux / (0.9 * motor.MaxCurrent * motor.Inductance);
        Assert.Empty(machine.Observer.Warnings);
        Assert.DoesNotContain(machine.Observer.States, state => state.Quantity.Name == "monitor_excess");
        Assert.InRange(Pull(machine, 1 - error, 0.9 * motor.MaxCurrent, worn: false).LongestSilent, 0.02, 10);
    }

    [Theory]
    [InlineData(46, 2)]
    [InlineData(47, 3)]
    [InlineData(48, 2.5)]
    public void An_adaptive_filter_does_not_learn_its_way_silently_to_a_false_angle(int seed, double saliency)
    {
        var machine = Machines.Real("adaptive", HardMotors.At(seed, saliency));
        var full = machine.Observer.Motor.MaxCurrent;

        foreach (var (factor, current) in new[] { (0.9, full), (0.9, -full), (1.1, full), (1.1, -full) })
        {
            Assert.InRange(Pull(machine, factor, current, worn: true).LongestSilent, 0, 0.01);
        }
    }

    [Theory]
    [InlineData(50, 1)]
    [InlineData(51, 1.5)]
    [InlineData(52, 3)]
    public void The_warning_s_figures_hold_in_closed_loop(int seed, double saliency)
    {
        var machine = Machines.Real("kre", HardMotors.At(seed, saliency));
        var warning = Assert.Single(machine.Observer.Warnings);
        var figures = Figures().Match(warning.Message).Groups;
        var (needed, safe) = (Number(figures[1]) / 100, Number(figures[2]));
        var full = machine.Observer.Motor.MaxCurrent;

        Assert.Equal(119, warning.Code);
        foreach (var sign in new[] { 1, -1 })
        {
            Assert.InRange(Pull(machine, 1 + sign * 0.8 * needed, full, worn: false).Worst, 0, 33);
            Assert.InRange(Pull(machine, 1 + sign * 0.3, safe, worn: false).Worst, 0, 33);
        }

        Assert.InRange(Pull(machine, 1 - 1.5 * needed, full, worn: false).Worst, 33, 180);

        static double Number(Group group) => double.Parse(group.Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void No_warning_recommends_an_observer_that_fails_on_the_motor()
    {
        var motor = MotorFile.Parse(HardMotors.Traction).Motor;

        var advice = SpecCatalog.BuiltIn.Observer("ekf").Build(motor).Warnings.Single(warning => warning.Code == 110);

        Assert.Contains("Use `flux_map`", advice.Message);
        Assert.False(Pull(Machines.Real("kre", motor), 0.9, -0.9 * motor.MaxCurrent, worn: false).Held);
        Assert.True(Pull(Machines.Real("flux_map", motor), 0.9, -0.9 * motor.MaxCurrent, worn: false).Held);
    }

    [Fact]
    public void Ordinary_motors_get_no_warning()
    {
        var motors = PlausibleMotors
            .Take(30)
            .Concat(MotorFile.ShippedNames.Select(name => MotorFile.Shipped(name).Motor));

        Assert.All(motors, motor => Assert.Empty(SpecCatalog.BuiltIn.Observer("kre").Build(motor).Warnings));
    }

    private static LoopResult Pull(IObserverMachine machine, double inductance, double current, bool worn)
    {
        var motor = machine.Observer.Motor;
        var scale = new DriveScale(motor);
        var time = Math.Max(0.03, 10 * Math.Tau / scale.TopSpeed);
        var scenario = new Scenario
        {
            Duration = 4 * time,
            ImposedSpeed = true,
            Start = Start.Seeded,
            Speed = 0.4 * scale.TopSpeed,
            CurrentQ = new Profile((time, 0), (2 * time, current)),
        };
        scenario = worn ? scenario.Worn(motor) : scenario;
        var plant = scenario.Detuning with { InductanceD = inductance, InductanceQ = inductance };
        return new ClosedLoop(machine) { Worn = false }.Run(scenario with { Detuning = plant }, time);
    }

    [GeneratedRegex(@"right to ([\d.]+)%.* up to ([\d.]+) A is safe")]
    private static partial Regex Figures();
}
