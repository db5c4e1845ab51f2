using System.Numerics;

namespace ObsGen.Tests.Specs.Identify;

/// <summary>
/// Simulates a <see cref="BenchMotor"/> by the midpoint rule, on its flux in the stator's frame. It shares nothing with
/// the simulator that the module is calibrated on.
/// </summary>
internal sealed class BenchPlant
{
    private static readonly Complex[] Axes = [.. Enumerable.Range(0, 3).Select(phase => Turn(phase * Math.Tau / 3))];

    private readonly BenchMotor motor;
    private readonly SeededRandom random;
    private readonly Complex[] commands;
    private readonly double substepsPerSample;
    private Complex flux;
    private double angle;
    private double speed;
    private double elapsed;

    public BenchPlant(BenchMotor motor)
    {
        this.motor = motor;
        random = new SeededRandom(motor.Seed);
        commands = new Complex[(int)motor.Delay + 2];
        (angle, speed) = (motor.StartAngle, motor.StartSpeed);
        flux = motor.Flux * Turn(angle);
        var steepest = motor.Resistance + motor.DeadVoltage / motor.DeadKnee;
        substepsPerSample = 0.5 + 2 * steepest / motor.InductanceD / motor.Drive.SampleRate;
    }

    /// <summary>The longest that the current vector has been, also between samples.</summary>
    public double PeakCurrent { get; private set; }

    /// <summary>Alpha and beta from two 12-bit converters that span twice max_current either way.</summary>
    public double[] Measure()
    {
        var count = motor.Drive.MaxCurrent / 1024;
        double Convert(double value) =>
            Math.Clamp(Math.Round((value + motor.Noise * random.Gaussian()) / count), -2048, 2047) * count;

        var current = CurrentAt(flux, Turn(angle));
        var (first, second) = motor.Sensors(Along(current, 0), Along(current, 1), Along(current, 2));
        var (a, b) = (Convert(first + motor.Offsets.A), Convert(second + motor.Offsets.B));
        return [a, (a + 2 * b) / Math.Sqrt(3)];
    }

    /// <summary>One sample. The voltage is delayed, but the switch that enables the inverter is not.</summary>
    public void Advance(double alpha, double beta, bool isEnabled)
    {
        Array.Copy(commands, 0, commands, 1, commands.Length - 1);
        commands[0] = new(alpha, beta);
        var late = motor.Delay % 1;
        Hold(isEnabled ? commands[^1] : null, late);
        Hold(isEnabled ? commands[^2] : null, 1 - late);
    }

    private static Complex Turn(double by) => Complex.FromPolarCoordinates(1, by);

    private static double Along(Complex vector, int phase) => (vector * Complex.Conjugate(Axes[phase])).Real;

    private void Hold(Complex? voltage, double samples)
    {
        var substeps = (int)Math.Ceiling(samples * substepsPerSample);
        var step = samples / motor.Drive.SampleRate / substeps;
        for (var substep = 0; substep < substeps; substep++)
        {
            var (start, halfStep) = (Turn(angle), Turn(speed * step / 2));
            var middle = start * halfStep;
            var current = CurrentAt(flux, start);
            PeakCurrent = Math.Max(PeakCurrent, Math.Sqrt((current * Complex.Conjugate(current)).Real));
            var halfway = Next(flux, current, voltage, step / 2, start, middle);
            current = CurrentAt(halfway, middle);
            var torque = (Complex.Conjugate(halfway) * current).Imaginary / motor.Flux;
            angle += speed * step;
            flux = Next(flux, current, voltage, step, start, middle * halfStep);
            Accelerate(torque, step);
        }
    }

    private Complex Next(Complex from, Complex current, Complex? voltage, double time, Complex before, Complex rotor)
    {
        if (voltage is null || motor.OpenPhase == 3)
        {
            // The diodes put the bus against what is left of the current.
            var winding = from - motor.Flux * before;
            var left = Math.Max(winding.Magnitude - motor.Drive.MaxVoltage * time, 0);
            return motor.Flux * rotor + left * Turn(winding.Phase);
        }

        var next = from + time * (voltage.Value - motor.Resistance * current - Loss(current));
        for (var pass = 0; motor.OpenPhase is { } open && pass < 3; pass++)
        {
            // The open terminal floats to the voltage that stops its current.
            var axis = Axes[open] * Complex.Conjugate(rotor);
            var slope = axis.Real * axis.Real / motor.InductanceD + axis.Imaginary * axis.Imaginary / motor.InductanceQ;
            next -= Along(CurrentAt(next, rotor), open) / slope * Axes[open];
        }

        return next;
    }

    private Complex CurrentAt(Complex statorFlux, Complex rotor)
    {
        var own = statorFlux * Complex.Conjugate(rotor) - motor.Flux;
        var most = motor.Drive.MaxCurrent;
        var (d, q) = (own.Real / motor.InductanceD / most, own.Imaginary / motor.InductanceQ / most);
        var rise = motor.Saturation / (1 - motor.Saturation);
        var coupling = 0.3 * rise;
        var bend = motor.SaturatesLate ? d * d * d / 3 : d * d / 2;
        var currentD = d + rise * bend + coupling * d * q * q;
        var currentQ = q + rise * q * q * q / 3 + coupling * motor.InductanceD / motor.InductanceQ * d * d * q;
        return most * new Complex(currentD, currentQ) * rotor;
    }

    private Complex Loss(Complex current)
    {
        var sum = Complex.Zero;
        for (var phase = 0; phase < 3; phase++)
        {
            var knees = Along(current, phase) / motor.DeadKnee;
            sum += Math.Sign(knees) * LossShare(Math.Abs(knees)) * Axes[phase];
        }

        return 2.0 / 3 * motor.DeadVoltage * sum;
    }

    private double LossShare(double knees) =>
        motor.DeadCurve switch
        {
            DeadCurve.Tanh => Math.Tanh(knees),
            DeadCurve.Clamp => Math.Min(knees, 1),
            DeadCurve.Rational => knees / (1 + knees),
            DeadCurve.Arctangent => Math.Atan(knees * Math.PI / 2) * 2 / Math.PI,
            DeadCurve.Exponential => 1 - Math.Exp(-knees),

            // The current charges the switches' capacitance during the dead time.
            _ => knees < 0.5 ? knees : 1 - 0.25 / knees,
        };

    private void Accelerate(double torque, double time)
    {
        var share = speed / motor.Drive.MaxSpeed;
        var cogging = motor.Torques.Cogging * Math.Sin(motor.CoggingWave.Order * angle + motor.CoggingWave.Phase);
        var gain = motor.Drive.MaxSpeed / motor.Drive.MaxCurrent / motor.RunUpTime * time;
        var free = speed + gain * (torque - cogging - motor.Torques.Fan * share * Math.Abs(share));
        elapsed += time;
        speed =
            elapsed >= motor.BlockedAt
                ? 0
                : Math.Sign(free) * Math.Max(Math.Abs(free) - gain * motor.Torques.Friction, 0);
    }
}
