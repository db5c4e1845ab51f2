using System.Runtime.CompilerServices;

namespace ObsGen.Drive;

/// <summary>
/// A salient synchronous motor and its shaft, integrated in the rotor's frame by the classical Runge-Kutta method.
/// </summary>
internal sealed class MotorPlant
{
    // Radians of the fastest motion per substep. The local error is about its fifth power over 120.
    private const double SubstepAngle = 0.12;
    private const int MaxSubsteps = 1000;

    // Of copper, per kelvin.
    private const double TemperatureCoefficient = 0.00393;

    private readonly Magnetics magnetics;
    private readonly double startResistance;
    private readonly double inductanceQ;
    private readonly double torquePerFluxAmpere;
    private readonly double accelerationPerTorque;
    private readonly double frictionPerSpeed;
    private readonly double decayPerResistance;
    private readonly double fastestMechanicalRate;

    // The amplitudes of the ripple in the back-EMF per rad/s: of a sine along d, and a cosine along q.
    private readonly Phasor harmonics;
    private readonly bool hasHarmonics;

    // What the currents make, without the magnet's.
    private Phasor windingFlux;

    public MotorPlant(Motor motor, Detuning detuning, double theta, double omega)
    {
        var inductance = new Phasor(motor.InductanceD * detuning.InductanceD, motor.InductanceQ * detuning.InductanceQ);
        Resistance = startResistance = motor.Resistance * detuning.Resistance;
        Flux = (motor.KnownFluxMap?.At(0, 0).D ?? motor.Flux) * detuning.Flux;
        inductanceQ = inductance.Y;
        magnetics = motor.KnownFluxMap is { } map
            ? new MappedMagnetics(map, new(detuning.InductanceD, detuning.InductanceQ), motor.MaxCurrent)
            : new FormulaMagnetics(inductance, motor.MaxCurrent, detuning.Saturation, hasMagnet: Flux > 0);

        // The fifth harmonic turns backwards and the seventh forwards, so the rotor sees both six times a turn.
        var (fifth, seventh) = (detuning.FifthHarmonic, detuning.SeventhHarmonic);
        harmonics = Flux * new Phasor(-seventh - fifth, seventh - fifth);
        hasHarmonics = harmonics != default;

        var scale = new DriveScale(motor);
        torquePerFluxAmpere = 1.5 * motor.PolePairs;
        accelerationPerTorque = motor.PolePairs / (scale.Inertia * detuning.Inertia);
        frictionPerSpeed = motor.Friction / motor.PolePairs;

        decayPerResistance = 1 / magnetics.SmallestInductance;
        var stiffness = torquePerFluxAmpere * accelerationPerTorque / inductanceQ;
        var resonance = scale.TorqueFlux * detuning.Flux * Math.Sqrt(stiffness);
        fastestMechanicalRate = Math.Max(resonance, frictionPerSpeed * accelerationPerTorque);

        Theta = PortableMath.Wrap(theta);
        Omega = omega;
        Direction = Phasor.Direction(theta);
    }

    public double Resistance { get; private set; }

    public double Flux { get; }

    public double Theta { get; private set; }

    public double Omega { get; private set; }

    /// <summary>The d axis in the stator's frame.</summary>
    public Phasor Direction { get; private set; }

    public Phasor CurrentDq { get; private set; }

    public Phasor Current => CurrentDq.Turned(Direction);

    /// <summary>The stator's whole flux in the rotor's frame, harmonics apart.</summary>
    public Phasor FluxDq => new(Flux + windingFlux.X, windingFlux.Y);

    public double ActiveFlux => FluxDq.X - inductanceQ * CurrentDq.X;

    /// <summary>The terminals that are cut off. Their current stops at once.</summary>
    public OpenPhases Open { get; set; }

    /// <summary>Makes the winding so many kelvin warmer than it was at the start.</summary>
    public void Heat(double rise) => Resistance = startResistance * (1 + TemperatureCoefficient * rise);

    /// <summary>The load under which the rotor would now accelerate at that rate.</summary>
    public double LoadFor(double acceleration) =>
        ShaftTorque(EmfPerSpeed(windingFlux, Theta), CurrentDq, Omega) - acceleration / accelerationPerTorque;

    /// <summary>
    /// Holds a stator voltage for a time. An imposed acceleration replaces the mechanics and the load.
    /// </summary>
    public void Advance(Phasor voltage, double time, double load, double? imposedAcceleration = null)
    {
        var fastestTurning = (hasHarmonics ? 3 : 1) * Math.Abs(Omega);
        var rate = Math.Max(fastestTurning, Math.Max(Resistance * decayPerResistance, fastestMechanicalRate));
        var substeps = 1 + (int)Math.Min(rate * time * (1 / SubstepAngle), MaxSubsteps);
        var h = time / substeps;
        var gain = imposedAcceleration is null ? accelerationPerTorque : 0;
        var bias = imposedAcceleration ?? -accelerationPerTorque * load;

        // Carrying the voltage as a state that turns against the rotor saves a sine and cosine at every stage.
        var x = new Motion(windingFlux, voltage.SeenFrom(Direction), Omega, Theta);
        for (var n = 0; n < substeps; n++)
        {
            var k1 = Rate(x, gain, bias);
            var k2 = Rate(x.Plus(h / 2, k1), gain, bias);
            var k3 = Rate(x.Plus(h / 2, k2), gain, bias);
            var k4 = Rate(x.Plus(h, k3), gain, bias);
            x = x.Plus(h * (1.0 / 6), k1.Plus(2, k2).Plus(2, k3).Plus(1, k4));
        }

        windingFlux = AllowedFlux(x);
        CurrentDq = magnetics.Current(windingFlux);
        Omega = x.Omega;
        Theta = PortableMath.Wrap(x.Theta);
        Direction = Phasor.Direction(Theta);
    }

    /// <summary>
    /// Lets a time pass with every switch off. The diodes put the bus against the current until none is left, and let
    /// current flow again while the back-EMF is above the bus.
    /// </summary>
    /// <param name="busLimit">The longest voltage vector that the bus allows in every direction.</param>
    public void Coast(double busLimit, double time, double load, double? imposedAcceleration = null)
    {
        const int Parts = 4;
        var (part, open) = (time / Parts, Open);
        for (var n = 0; n < Parts; n++)
        {
            var midway = Theta + Omega * part / 2;
            var backEmf = (Omega * EmfPerSpeed(default, midway)).Turned(Phasor.Direction(midway));
            var stopping = backEmf - 1 / part * windingFlux.Turned(Direction);
            Open = stopping.Length <= busLimit ? OpenPhases.All : open;
            Advance(stopping.LimitedTo(busLimit), part, load, imposedAcceleration);
        }

        Open = open;
    }

    private double ShaftTorque(Phasor emfPerSpeed, Phasor current, double omega) =>
        torquePerFluxAmpere * emfPerSpeed.Dot(current) - frictionPerSpeed * omega;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Phasor EmfPerSpeed(Phasor winding, double theta)
    {
        var smooth = new Phasor(-winding.Y, Flux + winding.X);
        if (!hasHarmonics)
        {
            return smooth;
        }

        var (sin, cos) = PortableMath.SinCos(6 * theta);
        return smooth + harmonics.ScaledPerAxis(new(sin, cos));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Motion Rate(in Motion x, double gain, double bias)
    {
        var allowed = AllowedFlux(x);
        var current = magnetics.Current(allowed);
        var emfPerSpeed = EmfPerSpeed(allowed, x.Theta);
        var torque = ShaftTorque(emfPerSpeed, current, x.Omega);
        var induced = x.Omega * (Open == OpenPhases.None ? emfPerSpeed : EmfPerSpeed(x.WindingFlux, x.Theta));
        var voltageRate = x.Omega * new Phasor(x.Voltage.Y, -x.Voltage.X);
        return new(x.Voltage - Resistance * current - induced, voltageRate, gain * torque + bias, x.Omega);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Phasor AllowedFlux(in Motion x) =>
        Open == OpenPhases.None ? x.WindingFlux : Floated(x.WindingFlux, x.Theta);

    // An open terminal floats to whatever voltage keeps its current at zero, which moves the flux along that phase's
    // axis alone.
    private Phasor Floated(Phasor flux, double theta)
    {
        if (Open == OpenPhases.All)
        {
            return default;
        }

        var axis = (Open - OpenPhases.A) * Math.Tau / 3;
        return magnetics.WithoutCurrentAlong(Phasor.Direction(axis - theta), flux);
    }

    private readonly record struct Motion(Phasor WindingFlux, Phasor Voltage, double Omega, double Theta)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Motion Plus(double h, in Motion rate) =>
            new(
                WindingFlux + h * rate.WindingFlux,
                Voltage + h * rate.Voltage,
                Omega + h * rate.Omega,
                Theta + h * rate.Theta
            );
    }
}
