using ObsGen.Drive;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Drive;

/// <summary>Saturation, open phases, a jam, heat and a missing magnet, against physics written out here.</summary>
public class PlantFaultTests
{
    private static readonly Motor Salient = TestMotors.Horvath with { InductanceQ = 4.5e-3, Friction = 0 };
    private static readonly Motor Reluctance = Salient with { Flux = 0, InductanceD = 20e-3 };

    [Theory]
    [InlineData(OpenPhases.A)]
    [InlineData(OpenPhases.B)]
    [InlineData(OpenPhases.C)]
    public void With_one_phase_open_the_other_two_are_a_series_circuit(OpenPhases open)
    {
        const double Speed = 900;
        const double Step = 1e-4 / 400;
        var (first, second) = ((int)open % 3, ((int)open + 1) % 3);
        var plant = new MotorPlant(Salient, new Detuning(), theta: 0, Speed) { Open = open };
        var random = new SeededRandom(3);

        // The textbook's self and mutual inductances of a salient three-phase winding.
        static double Axis(int phase) => phase * Math.Tau / 3;
        static double Mutual(int a, int b, double theta) =>
            (3e-3 + 4.5e-3) / 3 * Math.Cos(Axis(a) - Axis(b))
            + (3e-3 - 4.5e-3) / 3 * Math.Cos(2 * theta - Axis(a) - Axis(b));
        double Magnet(double theta) => 0.1 * (Math.Cos(theta - Axis(first)) - Math.Cos(theta - Axis(second)));
        double Current(double flux, double theta) =>
            (flux - Magnet(theta))
            / (Mutual(first, first, theta) + Mutual(second, second, theta) - 2 * Mutual(first, second, theta));

        var (loopFlux, angle) = (Magnet(0), 0.0);
        for (var period = 0; period < 200; period++)
        {
            var voltage = new Phasor(random.Uniform(-200, 200), random.Uniform(-200, 200));
            plant.Advance(voltage, 1e-4, load: 0, imposedAcceleration: 0);
            for (var substep = 0; substep < 400; substep++, angle += Speed * Step)
            {
                loopFlux += Step * (voltage.Phase(first) - voltage.Phase(second) - 2 * 1.9 * Current(loopFlux, angle));
            }

            Assert.Equal(0, plant.Current.Phase(open - OpenPhases.A), 1e-6);
            Assert.Equal(Current(loopFlux, angle), plant.Current.Phase(first), 0.01);
        }
    }

    [Theory]
    [InlineData(true, OpenPhases.None)]
    [InlineData(true, OpenPhases.B)]
    [InlineData(false, OpenPhases.None)]
    public void A_saturated_motor_neither_makes_nor_loses_energy(bool hasMagnet, OpenPhases open)
    {
        const double Step = 2e-6;
        var motor = hasMagnet ? Salient : Reluctance;
        var plant = new MotorPlant(motor, new Detuning(Saturation: 0.4), theta: 0, omega: 0) { Open = open };
        var (supplied, heat, work) = (0.0, 0.0, 0.0);

        // The rotor speeds up and stops again, and then the current dies away, so no energy is left in the field.
        for (var time = 0.0; time < 0.12; time += Step)
        {
            var voltage = time < 0.02 ? 60 * Phasor.Direction(500 * time + 1) : default;
            var acceleration = time < 0.02 ? 4e4 * Math.Sign(0.01 - time) : -plant.Omega / Step;
            var (currentBefore, powerBefore) = (plant.Current, plant.LoadFor(0) * plant.Omega / 4);
            plant.Advance(voltage, Step, load: 0, acceleration);
            var current = 0.5 * (currentBefore + plant.Current);
            supplied += Step * 1.5 * voltage.Dot(current);
            heat += Step * 1.5 * 1.9 * current.Dot(current);
            work += Step * (powerBefore + plant.LoadFor(0) * plant.Omega / 4) / 2;
        }

        Assert.InRange(Math.Abs(work) / supplied, 0.01, 1);
        Assert.Equal(1, (heat + work) / supplied, 1e-4);
    }

    [Fact]
    public void Saturation_takes_its_share_of_each_inductance_tells_north_from_south_and_couples_the_axes()
    {
        var (north, south, across) = (Response(new(10, 0)), Response(new(-10, 0)), Response(new(0, 10)));
        Assert.Equal(0.8 * 3e-3, 1 / north.ToD.X, 3e-6);
        Assert.InRange(1 / south.ToD.X, 1.2 * 3e-3, 1.4 * 3e-3);
        Assert.Equal(0.8 * 4.5e-3, 1 / across.ToQ.Y, 3e-5);

        var (toD, toQ) = Response(new(0, 20.0 / 3));
        Assert.Equal(1, toD.Y / toQ.X, 0.01);
        Assert.InRange(double.RadiansToDegrees(Math.Atan2(2 * toD.Y, toD.X - toQ.Y) / 2), 7, 8.5);
    }

    [Fact]
    public void More_flux_always_takes_more_current()
    {
        var random = new SeededRandom(5);
        for (var draw = 0; draw < 20_000; draw++)
        {
            var inductance = new Phasor(random.LogUniform(0.1, 10), 1);
            var magnetics = new FormulaMagnetics(inductance, 1, random.Uniform(0, 0.6), hasMagnet: draw % 2 == 0);
            var flux = (random.LogUniform(0.1, 100) * Phasor.Direction(random.Uniform(0, 7))).ScaledPerAxis(inductance);
            var change = 1e-4 * Phasor.Direction(random.Uniform(0, 7));

            Assert.True((magnetics.Current(flux + change) - magnetics.Current(flux)).Dot(change) > 0, $"{flux}");
        }
    }

    [Fact]
    public void A_jammed_rotor_stands_until_it_is_cleared_and_an_unplugged_one_coasts()
    {
        var running = new Scenario
        {
            Duration = 0.3,
            InitialSpeed = 500,
            Speed = 500,
        };
        var jammed = DriveSimulator
            .Run(
                Salient,
                running with
                {
                    Faults = new() { BlockedAt = 0.05, ClearedAt = 0.1 },
                }
            )
            .ToList();
        var unplugged = DriveSimulator
            .Run(
                TestMotors.Horvath,
                running with
                {
                    Faults = new() { OpenAt = 0.2, OpenPhases = OpenPhases.All },
                }
            )
            .Last();

        Assert.Equal(250, jammed[525].Omega, 1.0);
        Assert.All(jammed[551..1000], sample => Assert.Equal(jammed[551].Theta, sample.Theta, 1e-9));
        Assert.Equal(1.5 * 4 * 0.1 * jammed[999].TrueCurrentDq.Y, jammed[999].Load, 0.01);
        Assert.Equal(500, jammed[^1].Omega, 1.0);
        Assert.Equal(0, unplugged.TrueCurrent.Length);
        Assert.Equal(500 * Math.Exp(-0.1 * 0.005 / 1.8e-4), unplugged.Omega, 0.2);
    }

    [Fact]
    public void A_winding_100_kelvin_warmer_takes_39_percent_more_voltage()
    {
        var scenario = new Scenario
        {
            Duration = 1,
            ImposedSpeed = true,
            CurrentQ = 5,
            Heating = new((0.1, 0), (0.9, 100)),
        };
        var samples = DriveSimulator.Run(Salient, scenario).ToList();

        Assert.Equal(5 * 1.9, samples[900].Voltage.Length, 1e-3);
        Assert.Equal(5 * 1.9 * 1.393, samples[^1].Voltage.Length, 1e-3);
        Assert.Equal(1.9 * 1.393, samples[^1].Resistance, 1e-9);
    }

    [Fact]
    public void A_motor_without_a_magnet_carries_its_load_on_reluctance_torque()
    {
        var scale = new DriveScale(Reluctance);
        var scenario = new Scenario
        {
            Duration = 4 * scale.RampTime,
            Speed = new((0, 0), (scale.RampTime, 0.7 * scale.TopSpeed)),
            Load = Profile.Step(2 * scale.RampTime, 0.4 * scale.Torque),
        };
        var last = DriveSimulator.Run(Reluctance, scenario).Last();

        Assert.Equal(0.7, last.Omega / scale.TopSpeed, 0.005);
        Assert.Equal(last.Load, 1.5 * 4 * (20e-3 - 4.5e-3) * last.TrueCurrentDq.X * last.TrueCurrentDq.Y, 0.01);
    }

    // The current per volt-second of a short pulse on each axis, on top of a steady current at standstill.
    private static (Phasor ToD, Phasor ToQ) Response(Phasor current)
    {
        return (Pulse(new(1, 0)), Pulse(new(0, 1)));

        Phasor Pulse(Phasor axis)
        {
            var plant = new MotorPlant(Salient, new Detuning(Saturation: 0.2), theta: 0, omega: 0);
            plant.Advance(1.9 * current, time: 0.06, load: 0, imposedAcceleration: 0);
            var before = plant.Current;
            plant.Advance(1.9 * current + 10 * axis, time: 1e-7, load: 0, imposedAcceleration: 0);
            return 1e6 * (plant.Current - before);
        }
    }
}
