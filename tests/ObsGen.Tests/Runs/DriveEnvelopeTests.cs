using ObsGen.Compiler.Checking;
using ObsGen.Firmware.Verify;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;
using ObsGen.Specs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Runs;

public class DriveEnvelopeTests
{
    private static readonly Motor Salient = TestMotors.Horvath with { InductanceQ = 5e-3 };

    [Fact]
    public void Every_built_in_observer_is_calibrated_on_the_drive() =>
        Assert.All(BuiltInObservers.Watching, name =>
            Assert.True(Envelope.UsesDrive(SpecCatalog.BuiltIn.Observer(name).Build(Salient)), name)
        );

    [Fact]
    public void An_observer_that_reads_nothing_of_the_motor_is_not()
    {
        Observer Meter(Func<Motor, double> limit) =>
            Spec.Built(o => o.Output("size", Unit.Ampere, 50, o.Input2("i", Unit.Ampere, limit(o.Motor)).Length));

        Assert.True(Envelope.UsesDrive(Meter(motor => motor.MaxCurrent)));
        Assert.False(Envelope.UsesDrive(Meter(_ => 40)));
    }

    [Fact]
    public void A_plant_that_saturates_is_run_as_well_as_the_drive()
    {
        List<string> RunsOf(double saturation) =>
            [
                .. Envelope
                    .Runs(
                        Spec.Built(o =>
                        {
                            var model = MotorModels.InfiniteInertia(o.Motor);
                            model.Rate(
                                model["i_alpha"],
                                model.Rates[0] * (1 + saturation * model["i_alpha"].Squared())
                            );
                            KalmanFilter.ForMotor(o, model).Extended();
                        }),
                        0
                    )
                    .Select(run => run.Name),
            ];

        Assert.DoesNotContain("steady 1", RunsOf(0));
        Assert.Superset(new HashSet<string> { "steady 1", "holding torque" }, RunsOf(0.005).ToHashSet());
    }

    [Fact]
    public void An_input_that_is_wrong_when_negative_is_named_as_a_cause_of_divergence()
    {
        var observer = Spec.Built(o => FluxObserver(o, o.Input("period", Unit.Second, limit: 3e-4)));
        var message = Assert.Throws<DiagnosticException>(() => Compilation.Of(observer)).Message;
        Assert.All(["OG211", "`flux_", "`period` both signs", "BoundedInput"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void Once_it_is_bounded_the_observer_locks_on_the_drive_and_follows_double()
    {
        var observer = Spec.Built(o => FluxObserver(o, o.BoundedInput("period", Unit.Second, 8e-5, 1.3e-4)));
        var runs = Envelope.Runs(observer, 1).ToList();
        var accuracy = Accuracy.Measure(Compilation.Of(observer), runs);

        Assert.InRange(accuracy.Errors[0].Worst, 0, 1e-3);
        Assert.Equal(0, accuracy.Saturations);
        var periods = runs.SelectMany(run => run.Rows).Select(row => row[0]).ToList();
        Assert.InRange(periods.Min(), 8e-5, 8.3e-5);
        Assert.InRange(periods.Max(), 1.27e-4, 1.3e-4);
    }

    [Fact]
    public void A_motor_without_a_magnet_turns_and_carries_current()
    {
        var motor = TestMotors.Horvath with { Flux = 0, InductanceD = 12e-3 };
        var observer = Spec.Built(o => FluxObserver(o, o.Period), motor);
        var runs = Envelope.Runs(observer, 0).ToList();

        Assert.All(runs.SelectMany(run => run.Rows), row => Assert.True(row.All(double.IsFinite)));
        Assert.All(runs.Where(run => run.IsSteady), run =>
            Assert.InRange(
                double.Hypot(run.Rows[^1][2], run.Rows[^1][3]),
                0.3 * motor.MaxCurrent,
                1.5 * motor.MaxCurrent
            )
        );
    }

    [Fact]
    public void An_injected_carrier_reaches_the_motor_and_saturation_shows_the_polarity()
    {
        const double Volts = 20;
        var observer = Spec.Built(o => Carrier(o, Volts), Salient);
        var start = Envelope
            .Runs(observer, 0)
            .First(run => run.Name.StartsWith("steady at 0", StringComparison.Ordinal));
        var along = start.Seed!.Value.Theta;

        // The mean size of the current's second difference along the d axis, where each test current has settled.
        double Ripple(int from)
        {
            double D(int step) => start.Rows[step][0] * Math.Cos(along) + start.Rows[step][1] * Math.Sin(along);
            return Enumerable.Range(from, 100).Average(step => Math.Abs(D(step) - 2 * D(step - 1) + D(step - 2)));
        }

        var unsaturated = 2 * Volts * Salient.SampleTime / Salient.InductanceD;
        Assert.InRange(Ripple(300) / unsaturated, 0.75, 1.25);
        Assert.InRange(Ripple(100) / Ripple(300), 1.05, 1.5);
        Assert.NotNull(Workloads.Typical(observer).Loop);
    }

    [Fact]
    public void Faults_are_run_but_do_not_count_for_accuracy()
    {
        var runs = Workloads.All(SpecCatalog.BuiltIn.Observer("hybrid").Build(TestMotors.Horvath));
        string[] faults = ["scenario blocked", "scenario open_phase", "scenario unplugged", "jammed rotor"];

        Assert.All(faults, name =>
            Assert.True(runs.Single(run => run.Name == name) is { IsSteady: false, IsExtreme: true })
        );
        Assert.True(runs.Single(run => run.Name == "scenario worn").IsSteady);
    }

    private static void FluxObserver(Observer observer, Expr period)
    {
        var motor = observer.Motor;
        var v = observer.Input2("v", Unit.Volt, motor.MaxVoltage);
        var i = observer.Input2("i", Unit.Ampere, motor.MaxCurrent);
        var flux = observer.State2("flux", Unit.Weber, 0.2);
        var magnet = flux.Value - motor.Inductance * i;
        flux.Value +=
            period * (v - motor.Resistance * i + 2e4 * (motor.Flux * motor.Flux - magnet.LengthSquared) * magnet);
        observer.AngleOutput("theta", (flux.Value - motor.Inductance * i).Angle);
    }

    // It keeps its seed as the angle, and asks for 200 steps of each sign of d current under a square wave.
    private static void Carrier(Observer observer, double volts)
    {
        var motor = observer.Motor;
        observer.Input2("i", Unit.Ampere, motor.MaxCurrent);
        var angle = observer.Angle("angle");
        var odd = observer.Counter("odd", 1);
        var steps = observer.Counter("steps", 100_000);
        odd.Value = 1 - odd.Value;
        steps.Value += 1;
        observer.OnSeed((theta, _) => angle.Value = theta);
        observer.AngleOutput("theta", angle.Value);
        observer.Output("v_inject", Unit.Volt, motor.MaxVoltage, volts * (2 * odd.Value - 1));
        observer.Output("i_inject", Unit.Ampere, motor.MaxCurrent, Expr.Select(steps.Value < 205, 5, -5));
        observer.Output("busy", Unit.One, 1, 1);
    }
}
