namespace ObsGen.Drive.Loop;

/// <summary>
/// The usual I/f start: a current of fixed size aligns the rotor, then turns ever faster and pulls it along.
/// It uses only what firmware has, the voltages and the measured currents.
/// </summary>
internal sealed class OpenLoopStart
{
    // In radians of the rotor's own oscillation: about one period.
    private const double SwingPerAlignment = 6;

    private readonly Motor motor;
    private readonly double current;
    private readonly double speedStep;
    private readonly double swingRate;
    private readonly double damping;
    private readonly double poleAngle;
    private Phasor previousCurrent;
    private double slipVoltage;
    private double slipBias;
    private double lag;

    public OpenLoopStart(Motor motor)
    {
        var scale = new DriveScale(motor);

        this.motor = motor;

        // On a salient motor, d current takes from the magnet's flux that holds the rotor.
        var saliency = Math.Abs(motor.InductanceQ - motor.InductanceD);
        var hasMagnet = motor.Flux > 0;
        current = hasMagnet
            ? Math.Min(0.7 * scale.Current, 0.3 * motor.Flux / saliency)
            : Math.Abs(scale.MagnetisingCurrent);
        var pullOutAcceleration = motor.MaxSpeed / scale.RunUpTime * current / motor.MaxCurrent;
        swingRate = Math.Sqrt(pullOutAcceleration);

        // Without a magnet, the torque repeats every half turn and peaks at half the height.
        var period = hasMagnet ? 1 : 0.5;
        speedStep = 0.3 * period * pullOutAcceleration * motor.SampleTime;
        poleAngle = period * Math.PI;

        // More conductance than the winding's own would turn an error in the resistance into positive feedback.
        damping = hasMagnet ? Math.Min(1.4 * current / (swingRate * motor.Flux), 1 / motor.Resistance) : 0;
    }

    public double Theta { get; private set; }

    public double Omega { get; private set; }

    public bool IsAligned { get; private set; }

    /// <summary>When the rotor slipped a pole and so fell out of step, if it did. Firmware would not know.</summary>
    public double? PulledOutAt { get; private set; }

    /// <summary>The least time in which it reaches a speed.</summary>
    public double TimeTo(double speed) => 2 * SwingPerAlignment / swingRate + speed / speedStep * motor.SampleTime;

    /// <summary>Moves the forced angle on to the sample's time, and gives the controller's orders for it.</summary>
    public Feedback Step(in DriveSample sample, double demandedSpeed)
    {
        // Aligning takes two directions, since a rotor that faces away from one feels no torque from it.
        var swing = sample.Time * swingRate;
        IsAligned = swing >= 2 * SwingPerAlignment;
        if (IsAligned)
        {
            Omega += Math.Clamp(demandedSpeed - Omega, -speedStep, speedStep);
            Theta = PortableMath.Wrap(Theta + Omega * motor.SampleTime);
            lag += (Omega - sample.Omega) * motor.SampleTime;
            PulledOutAt ??= Math.Abs(lag) > poleAngle ? sample.Time : null;
        }
        else
        {
            Theta = swing < SwingPerAlignment ? poleAngle / 2 : 0;
        }

        // Held by a current source, the rotor would swing like a pendulum. A current against the back-EMF of its slip
        // damps it. Only the band around the swing is used: above lies noise, and below the errors of the parameters.
        var swingPerStep = swingRate * motor.SampleTime;
        slipVoltage += Math.Min(3 * swingPerStep, 0.2) * (Slip(sample) - slipVoltage);
        slipBias += Omega == 0 ? 0 : Math.Min(swingPerStep / 4, 0.02) * (slipVoltage - slipBias);
        previousCurrent = sample.Current;
        return new(Theta, Omega, CurrentReference: new Phasor(current, -damping * (slipVoltage - slipBias)));
    }

    // The back-EMF across the forced current, less what the forced speed would give. Along the current it is not to
    // be trusted, since dead time and an error in the resistance lie there.
    private double Slip(in DriveSample sample)
    {
        var drop =
            motor.Resistance / 2 * (sample.Current + previousCurrent)
            + motor.Inductance * motor.SampleRate * (sample.Current - previousCurrent);
        var backEmf = (sample.Voltage - drop).SeenFrom(Phasor.Direction(Theta - Omega * motor.SampleTime / 2));
        var expected = Omega * (motor.Flux + (motor.InductanceD - motor.InductanceQ) * current);
        return backEmf.Y - expected;
    }
}
