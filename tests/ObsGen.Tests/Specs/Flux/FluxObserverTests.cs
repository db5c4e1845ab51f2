using System.Numerics;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Flux;

public class FluxObserverTests
{
    private static readonly Scenario NoisyReversal = new()
    {
        Duration = 0.3,
        InitialAngle = 2,
        ImposedSpeed = true,
        Speed = new Profile((0.05, 200), (0.2, -200)),
        CurrentD = new Profile((0, -1)) { Ripple = new(Amplitude: 1, Frequency: 300) },
        CurrentQ = Profile.Step(0.1, 4, from: 1),
        Disturbances = new() { CurrentNoise = 0.02, CurrentOffset = 0.05 },
    };

    [Theory]
    [InlineData("kre", false)]
    [InlineData("kre", true)]
    [InlineData("gradient", false)]
    [InlineData("gradient", true)]
    [InlineData("gradient_plain", true)]
    public void Yis_observers_match_the_papers_equations_written_out(string name, bool salient)
    {
        var motor = (salient ? FluxRig.SalientYi : FluxRig.Yi).Changed(
            name,
            ("gamma", 2.0),
            ("lambda0", new[] { 0.05, -0.1 })
        );

        AssertSame(
            name,
            motor,
            new TextbookYi(motor, name, alpha: 628.3185, a: 62.83185, gamma: 2, new Complex(0.05, -0.1))
        );
    }

    [Fact]
    public void Hybrid_matches_the_papers_equations_written_out_from_beyond_its_dead_zone()
    {
        var motor = FluxRig.Bosso.Changed("hybrid", ("lambda0", new[] { 2.0, -2.0 }));

        AssertSame(
            "hybrid",
            motor,
            new TextbookBosso(motor, sigma: 10, gamma: 0.1, r: 2.25, tau: 0.01, new Complex(2, -2))
        );
    }

    [Theory]
    [InlineData("kre", "alpha", 40_000, "pi * sample_rate")]
    [InlineData("kre", "a", 1e-3, "never settle")]
    [InlineData("kre", "gamma", -1, "above zero")]
    [InlineData("kre", "lambda0", 1, "kept within 0.4 Wb")]
    [InlineData("gradient", "gamma", 1e-7, "suits this motor")]
    [InlineData("gradient", "pll_bandwidth", 9000, "at most 5000 rad/s")]
    [InlineData("hybrid", "tau", 0.01, "aliases at omega*tau = pi, here 314.2 rad/s")]
    [InlineData("hybrid", "tau", 1e-5, "faster than the samples")]
    [InlineData("hybrid", "gamma", 1e-4, "about 400 suits")]
    [InlineData("hybrid", "r", 0.09, "above 0.1 Wb")]
    [InlineData("hybrid", "r", 1000, "too few bits")]
    [InlineData("hybrid", "sigma", 20_000, "overshoot")]
    public void A_gain_that_cannot_work_is_refused_with_the_reason(
        string name,
        string setting,
        double value,
        string reason
    )
    {
        var refusal = Assert.Throws<DiagnosticException>(() =>
            FluxRig.Build(name, TestMotors.Horvath.WithSettings(name, (setting, value)))
        );

        Assert.Contains($"`{setting}`", refusal.Message);
        Assert.Contains(reason, refusal.Message);
    }

    [Theory]
    [InlineData("kre", 3)]
    [InlineData("gradient", 3)]
    [InlineData("gradient_plain", 2)]
    public void The_saliency_filters_vanish_on_a_surface_motor(string name, int filters) =>
        Assert.Equal(
            FluxRig.Build(name, FluxRig.SalientYi.Changed(name, ("monitor", false))).States.Count - filters,
            FluxRig.Build(name, FluxRig.Yi.Changed(name, ("monitor", false))).States.Count
        );

    [Theory]
    [InlineData("kre")]
    [InlineData("gradient")]
    [InlineData("hybrid")]
    public void Seeding_a_salient_motor_under_d_current_causes_no_transient(string name)
    {
        var motor = FluxRig.SalientYi.WithSettings(name);
        var machine = new RealMachine(FluxRig.Build(name, motor));
        var tracker = new AngleTracker(machine);
        var samples = DriveSimulator
            .Run(
                motor,
                new Scenario
                {
                    Duration = 0.1,
                    InitialAngle = 2,
                    ImposedSpeed = true,
                    Speed = 40,
                    CurrentD = 4,
                }
            )
            .ToList();
        var before = samples.Take(100).Select(sample => tracker.Step(sample)).ToList();

        machine.Seed(samples[99].Theta, samples[99].Omega);

        Assert.InRange(Math.Abs(before[^1]), 10, 180);
        Assert.All(samples.Skip(100), sample => Assert.Equal(0, tracker.Step(sample), 0.05));
    }

    [Fact]
    public void A_slow_speed_loop_pulls_in_on_a_fast_rotor_without_slipping()
    {
        var motor = PlausibleMotors.Drone.WithSettings("hybrid", ("pll_bandwidth", 126.0));
        var tracker = new AngleTracker(CompiledObservers.Machine("hybrid", motor));

        tracker.Errors(
            DriveSimulator.Run(
                motor,
                new Scenario
                {
                    Duration = 0.06,
                    ImposedSpeed = true,
                    Speed = 6000,
                }
            ),
            from: 0
        );

        Assert.Equal(6000, tracker.Omega, 60.0);
    }

    private static void AssertSame(string name, Motor motor, TextbookObserver textbook)
    {
        var tracker = new AngleTracker(new RealMachine(FluxRig.Build(name, motor)));
        foreach (var sample in DriveSimulator.Run(motor, NoisyReversal))
        {
            tracker.Step(sample);
            textbook.Step(sample);
            Assert.Equal(
                0,
                (Complex.FromPolarCoordinates(tracker.Output("psi"), tracker.Theta) - textbook.Flux).Magnitude,
                1e-9
            );
            Assert.Equal(textbook.Speed, tracker.Omega, 1e-6);
        }
    }
}
