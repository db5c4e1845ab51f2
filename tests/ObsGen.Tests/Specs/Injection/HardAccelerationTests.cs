using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Specs.Injection.InjectionTests;

namespace ObsGen.Tests.Specs.Injection;

/// <summary>A load step at rest and a run-up at full torque, with defaults, on hot and saturated motors.</summary>
public class HardAccelerationTests
{
    /// <summary>A reluctance motor with a weak magnet: (Lq - Ld) I is over four times its flux.</summary>
    private static readonly Motor Assisted = new()
    {
        Name = "assisted",
        PolePairs = 2,
        Resistance = 0.5,
        InductanceD = 0.014,
        InductanceQ = 0.08,
        Flux = 0.4,
        KnownInertia = 0.014,
        SampleRate = 4000,
        MaxCurrent = 28,
        MaxVoltage = 320,
        MaxSpeed = 420,
    };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(16, Depth.Of(3, 24))];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_holds_a_reluctance_motor_with_a_weak_magnet(bool mostTorquePerAmpere) =>
        AssertHolds(Machine(Assisted), mostTorquePerAmpere);

    // Compiling takes far longer than these runs, so most motors run in double.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void It_holds_salient_motors_with_and_without_their_inertia(int seed)
    {
        var motor = Salient(seed);
        motor = seed % 4 == 3 ? motor with { KnownInertia = null } : motor;
        IObserverMachine machine = Depth.IsFull && seed % 5 == 1 ? Machine(motor) : new RealMachine(Build(motor));

        AssertHolds(machine, mostTorquePerAmpere: true);
        if ((motor.InductanceQ - motor.InductanceD) * motor.MaxCurrent < motor.Flux)
        {
            AssertHolds(machine, mostTorquePerAmpere: false);
        }

        Assert.InRange(
            new ClosedLoop(machine, load: 0.5) { Saturation = 0.2 }
                .Blocked()
                .LongestSilent,
            0,
            0.01
        );
    }

    // Lq is 1.5 to 6 times Ld, and the voltage is about enough for half the current at the largest speed.
    private static Motor Salient(int seed)
    {
        var (motor, random) = (PlausibleMotors.At(seed), new SeededRandom(1000 + seed));
        var inductanceQ = random.LogUniform(1.5, 6) * motor.InductanceD;
        var needed = motor.MaxSpeed * new Phasor(inductanceQ * motor.MaxCurrent / 2, motor.Flux).Length;
        return motor with
        {
            InductanceQ = inductanceQ,
            MaxVoltage = Math.Max(motor.MaxVoltage, random.Uniform(0.7, 1.1) * needed),
        };
    }

    private static void AssertHolds(IObserverMachine machine, bool mostTorquePerAmpere)
    {
        var motor = machine.Observer.Motor;
        var scale = new DriveScale(motor);
        var ready = Math.Max(1000 * motor.SampleTime, scale.RampTime / 2);
        var worn = new Scenario
        {
            Duration = ready + Math.Max(scale.RampTime, 20 / scale.SensorlessBandwidth),
            InitialAngle = 2,
            MostTorquePerAmpere = mostTorquePerAmpere,
        }.Worn(motor);

        // On such motors a wrong inductance alone would lose the flux's angle.
        var atRest = worn with { Detuning = worn.Detuning with { InductanceD = 1, InductanceQ = 1 } };

        // The step is less on a rotor so light that it would be thrown back beyond 70 % of the top speed.
        var dipAtFullTorque = 0.74 * motor.MaxSpeed / scale.RunUpTime / scale.SensorlessBandwidth;
        var load = Math.Min(0.6, 0.7 * scale.TopSpeed / dipAtFullTorque) * scale.Torque;
        Scenario[] scenarios =
        [
            atRest with
            {
                Load = Profile.Step(ready, load),
            },
            atRest with
            {
                Speed = Profile.Step(ready, 0.6 * scale.TopSpeed),
                SpeedBandwidth = 2 * scale.SensorlessBandwidth,
            },
        ];
        foreach (var scenario in scenarios)
        {
            var result = new ClosedLoop(machine) { Worn = false, Saturation = 0.2 }.Run(scenario, ready);
            Assert.True(result is { Held: true, FalseAlarms: < 0.02 }, $"{motor}: {result}");
        }
    }
}
