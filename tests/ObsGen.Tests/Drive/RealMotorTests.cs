using System.Numerics;
using ObsGen.Drive;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Drive;

public class RealMotorTests
{
    private static readonly Motor Example = TestMotors.Horvath;

    [Theory]
    [InlineData(0.06, 0.03)]
    [InlineData(-0.04, 0.02)]
    public void A_shorted_motor_draws_each_harmonic_through_its_own_impedance(double fifth, double seventh)
    {
        const int StepsPerTurn = 100;
        var omega = Math.Tau * Example.SampleRate / StepsPerTurn;
        var plant = new MotorPlant(Example, new(FifthHarmonic: fifth, SeventhHarmonic: seventh), theta: 0, omega);
        var (torque, heat) = (0.0, 0.0);
        for (var step = 0; step < 5 * StepsPerTurn; step++)
        {
            plant.Advance(default, Example.SampleTime, load: 0, imposedAcceleration: 0);
            if (step < 4 * StepsPerTurn)
            {
                continue;
            }

            // Phase A's magnet flux is psi (cos t + h5/5 cos 5t + h7/7 cos 7t).
            double Drawn(int order, double share) =>
                (
                    -new Complex(0, omega * share)
                    * Complex.FromPolarCoordinates(Example.Flux, order * plant.Theta)
                    / new Complex(Example.Resistance, order * omega * Example.Inductance)
                ).Real;
            Assert.Equal(Drawn(1, 1) + Drawn(5, fifth) + Drawn(7, seventh), plant.Current.X, 1e-3);
            torque += plant.LoadFor(0) + Example.Friction * omega / Example.PolePairs;
            heat += 1.5 * Example.Resistance * plant.Current.Dot(plant.Current);
        }

        Assert.Equal(1, -torque * omega / Example.PolePairs / heat, 1e-5);
    }

    [Fact]
    public void Bus_ripple_scales_the_voltage_and_observers_are_not_told()
    {
        var scenario = Held(speed: 0, 5) with { Disturbances = new() { BusRipple = 0.05 } };
        var samples = DriveSimulator.Run(Example, scenario).Skip(100).ToList();

        foreach (var (before, after) in samples.Zip(samples.Skip(1)))
        {
            var decay = Math.Exp(-Example.Resistance * Example.SampleTime / Example.Inductance);
            var applied = Example.Resistance * (after.Current.Y - decay * before.Current.Y) / (1 - decay);
            var ripple = 0.05 * Math.Sin(Math.Tau * 100 * (before.Time + after.Time) / 2);
            Assert.Equal(1 + ripple, applied / after.Voltage.Y, 1e-5);
        }
    }

    [Fact]
    public void In_a_coast_the_bus_ends_the_current_and_the_drive_takes_up_again()
    {
        var motor = Example with { InductanceD = 0.1, InductanceQ = 0.1 };
        var scenario = Held(speed: 0, 8) with
        {
            Faults = new() { CoastAt = 0.03, ClearedAt = 0.05 },
        };
        var samples = DriveSimulator.Run(motor, scenario).ToList();

        var toZero = 0.1 / motor.Resistance * Math.Log(1 + 8 * motor.Resistance / motor.MaxVoltage);
        var ended = samples.First(sample => sample.Time > 0.03 && sample.TrueCurrent.Length == 0).Time;
        Assert.Equal(0.03 + motor.SampleTime + toZero, ended, 1.5 * motor.SampleTime);
        Assert.All(samples.Where(sample => sample.Time is > 0.0302 and < 0.05), sample =>
            Assert.Equal(0, sample.Voltage.Length)
        );
        Assert.Equal(8, samples[^1].TrueCurrentDq.Y, 0.01);
    }

    [Theory]
    [InlineData(0.95, false)]
    [InlineData(1.2, true)]
    public void A_coasting_motor_brakes_only_while_its_back_EMF_is_above_the_bus(double share, bool brakes)
    {
        var scenario = Held(share * Example.MaxVoltage / Example.Flux, 0) with { Faults = new() { CoastAt = 0 } };

        var current = DriveSimulator.Run(Example, scenario).Last().TrueCurrentDq;

        Assert.True(brakes ? current.Y < -1 : current.Length == 0, $"{current}");
    }

    [Theory]
    [InlineData(5)]
    [InlineData(-12)]
    public void The_d_current_is_that_of_the_most_torque_per_ampere(double q)
    {
        var motor = TestMotors.Interior.Salient(4);

        var current = DriveSimulator.Run(motor, Held(300, q) with { MostTorquePerAmpere = true }).Last().TrueCurrentDq;

        var half = motor.Flux / (2 * (motor.InductanceQ - motor.InductanceD));
        Assert.Equal(half - Math.Sqrt(half * half + q * q), current.X, 0.01);
        Assert.Equal(q, current.Y, 0.01);
    }

    [Theory]
    [InlineData(0.09, 2.2e-3, 3.6e-3, false)]
    [InlineData(0.09, 8e-3, 24e-3, false)]
    [InlineData(0.09, 8e-3, 24e-3, true)]
    [InlineData(0, 30e-3, 6e-3, false)]
    [InlineData(0, 30e-3, 6e-3, true)]
    public void Above_base_speed_the_field_is_weakened_and_the_torque_keeps_its_sign(
        double flux,
        double d,
        double q,
        bool mtpa
    )
    {
        var motor = TestMotors.Interior with { Flux = flux, InductanceD = d, InductanceQ = q };
        var scenario = Held(0, 12) with
        {
            Duration = 0.4,
            Speed = new Profile((0, 0), (0.3, 2400)),
            MostTorquePerAmpere = mtpa,
        };

        var last = DriveSimulator.Run(motor, scenario).Last();

        Assert.InRange(last.Voltage.Length / motor.MaxVoltage, 0.85, 0.999);
        Assert.InRange(last.TrueCurrent.Length, 0, 1.01 * motor.MaxCurrent);
        Assert.True(last.Load > 0.2, $"{last}");
    }

    [Fact]
    public void A_mapped_motor_needs_the_voltage_and_makes_the_torque_of_its_flux()
    {
        var motor = FluxMaps.Load([FluxMaps.Header, .. FluxMaps.Rows()]).Motor;
        var random = new SeededRandom(5);
        for (var draw = 0; draw < 6; draw++)
        {
            var (d, q, omega) = (random.Uniform(-13, 5), random.Uniform(-15, 15), random.Uniform(-250, 250));

            var last = DriveSimulator.Run(motor, Held(omega, q) with { CurrentD = d }).Last();

            var flux = FluxMaps.Formula(d, q);
            var voltage = new Phasor(motor.Resistance * d - omega * flux.Q, motor.Resistance * q + omega * flux.D);
            Assert.InRange((last.TrueCurrentDq - new Phasor(d, q)).Length, 0, 0.01);
            Assert.Equal(voltage.Length, last.Voltage.Length, 0.6);
            Assert.Equal(3 * (flux.D * q - flux.Q * d), last.Load, 0.1);
        }
    }

    private static Scenario Held(double speed, double currentQ) =>
        new()
        {
            Duration = 0.08,
            ImposedSpeed = true,
            Speed = speed,
            CurrentQ = currentQ,
        };
}
