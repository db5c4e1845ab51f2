using ObsGen.Drive;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Mapped;

public class FluxMapObserverTests
{
    private const string Name = "flux_map";

    private static readonly Motor MadeUp = FluxMaps.Load([FluxMaps.Header, .. FluxMaps.Rows()]).Motor;
    private static readonly Lazy<Motor> Baldor = new(() => FluxMaps.Baldor);

    // The Baldor's rated torque is 29.7 N m. The reluctance motor's is 20 N m, and its current allows 32.
    [SkippableTheory]
    [InlineData(true, 59.4, 1)]
    [FullData(false, 30, 2)]
    public void On_a_published_map_it_is_accurate_far_into_saturation(bool isBaldor, double torque, double degrees)
    {
        var motor = isBaldor ? Baldor.Value : FluxMaps.Reluctance;
        var machine = CompiledObservers.Machine(Name, motor);
        foreach (var load in new[] { torque, -torque })
        {
            var speed = 0.6 * new DriveScale(motor).TopSpeed;
            var scenario = new Scenario
            {
                Duration = 2,
                Start = Start.Seeded,
                InitialSpeed = speed,
                Speed = speed,
                Load = new Profile((0.1, 0), (1.3, load)),
                MostTorquePerAmpere = true,
                Disturbances = Disturbances.Quiet(motor),
            };

            var result = new ClosedLoop(machine) { Worn = false }.Run(scenario, from: 0.1);

            Assert.True(result is { Held: true, FalseAlarms: < 0.02 } && result.Rms < degrees, $"{result}");
            Assert.Equal(0, machine.Saturations);
        }
    }

    [SkippableFact]
    public void On_the_measured_map_it_is_within_its_budget()
    {
        var workbench = new Workbench(Toolchains.For(Target.CortexM3), recorded: null, note: Assert.Fail);

        Assert.InRange(workbench.Measure(CompiledObservers.Program(Name, Baldor.Value)).MeanInstructions, 0, 550);
    }

    // The plant follows a formula of the simulator's, and the observer only a table of it.
    [Fact]
    public void With_a_map_of_a_saturating_plant_it_is_far_closer_than_with_constants()
    {
        const double Saturation = 0.5;
        var motor = TestMotors.Interior.Salient(2.5);
        var iron = new FormulaMagnetics(
            new(motor.InductanceD, motor.InductanceQ),
            motor.MaxCurrent,
            Saturation,
            hasMagnet: true
        );
        (double, double) FluxAt(double d, double q)
        {
            var flux = default(Phasor);
            for (var step = 0; step < 200; step++)
            {
                flux +=
                    0.2
                    * (new Phasor(d, q) - iron.Current(flux)).ScaledPerAxis(new(motor.InductanceD, motor.InductanceQ));
            }

            return (motor.Flux + flux.X, flux.Y);
        }

        var map = FluxMaps.Load([FluxMaps.Header, .. FluxMaps.Rows(FluxAt)]).Motor.FluxMap;
        var scenario = Trial.Spinning(motor, share: 0.5, angle: 2).Scenario with
        {
            Duration = 0.2,
            CurrentD = -5,
            CurrentQ = -14,
            Detuning = new(Saturation: Saturation),
        };
        var samples = DriveSimulator.Run(motor, scenario).ToList();
        double Error(Motor told) => AngleTracker.Rms(new AngleTracker(Machines.Real(Name, told)).Errors(samples, 0.1));

        Assert.InRange(Error(motor with { KnownFluxMap = map }), 0, 0.3);
        Assert.InRange(Error(motor), 3, 45);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Its_status_is_truthful_on_a_mapped_motor_and_on_one_without_a_magnet(bool isMapped)
    {
        var motor = isMapped ? MadeUp : MotorFile.Parse(HardMotors.Reluctance).Motor;
        var loop = new ClosedLoop(
            Depth.IsFull ? CompiledObservers.Machine(Name, motor) : Machines.Real(Name, motor),
            load: 0.5
        );
        LoopResult[] faults =
        [
            loop.Blocked(),
            loop.Open(OpenPhases.B),
            loop.Open(OpenPhases.All),
            loop.SlowReversal(ramps: 4),
            loop.Unseeded(2),
            loop.Windmilling(0.4, angle: 2.5),
        ];

        Assert.All(faults, result => Assert.InRange(result.LongestSilent, 0, 0.01));
        Assert.True(loop.Hold(0.4) is { Held: true, FalseAlarms: < 0.02 });
    }

    [Fact]
    public void The_outputs_are_the_stator_s_flux()
    {
        var machine = Machines.Real(Name, MadeUp);
        var scenario = Trial.Spinning(MadeUp, share: 0.4, angle: 1).Scenario with { CurrentD = -8, CurrentQ = -13 };
        var (feed, outputs) = (new DriveFeed(machine.Observer), new double[4]);

        foreach (var sample in DriveSimulator.Run(MadeUp, scenario))
        {
            machine.Step(feed.Inputs(sample), outputs);
        }

        Assert.Equal(FluxMaps.Formula(-8, -13).D, outputs[2], 0.005);
        Assert.Equal(FluxMaps.Formula(-8, -13).Q, outputs[3], 0.005);
    }

    [Fact]
    public void A_reluctance_motor_is_sent_to_it_and_starts_on_it()
    {
        using var folder = new TempFolder();
        folder.Write("motor.toml", HardMotors.Reluctance);

        CliRun.In(folder, "simulate", "kre", "--sensorless").IsRefused("OG109", "`flux_map`");
        var run = CliRun.In(folder, "simulate", Name, "--sensorless", "--json").Succeeds();

        Assert.True(run.Json.GetProperty("observers")[0].GetProperty("held_loop").GetBoolean());
    }

    [Fact]
    public void A_rotor_that_shows_nothing_is_refused()
    {
        var error = Assert.Throws<DiagnosticException>(() => Machines.Real(Name, TestMotors.Horvath with { Flux = 0 }));

        Assert.Contains("no magnet and no saliency", error.Diagnostics[0].Message);
    }
}
