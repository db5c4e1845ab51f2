namespace ObsGen.Drive.Control;

/// <summary>
/// Field-oriented current control, designed on the sampled flux balance so that it stays stable at a few samples per
/// turn, where a PI with decoupling does not. It predicts across the voltages that are still on their way, and takes
/// its integral action from an estimate of the model's voltage error, which cannot wind up.
/// </summary>
internal sealed class CurrentController
{
    public const double UsableVoltage = 0.95;

    // Above the usable share, so that field weakening acts first.
    private const double LastVoltage = 0.97;

    private readonly Motor motor;
    private readonly double sampleTime;
    private readonly double currentLimit;
    private readonly double voltageLimit;
    private readonly double gain;
    private readonly double delayRemainder;
    private readonly Phasor magnet;
    private readonly Phasor endImpedance;
    private readonly Phasor endAdmittance;
    private readonly Phasor startImpedance;
    private readonly Phasor[] pending;
    private Phasor planned;
    private Phasor expectedCurrent;
    private Phasor voltageError;
    private double weakening;

    /// <param name="latency">Samples from a measurement until its command takes effect; at least 1.</param>
    public CurrentController(Motor motor, Scenario scenario, double latency, double theta, double omega)
    {
        this.motor = motor;
        sampleTime = motor.SampleTime;
        currentLimit = scenario.CurrentLimit ?? motor.MaxCurrent;
        voltageLimit = scenario.VoltageLimit ?? motor.MaxVoltage;
        gain = 1 - PortableMath.Exp(-(scenario.CurrentBandwidth ?? 0.25 * motor.SampleRate) * sampleTime);
        magnet = new(motor.Flux / sampleTime, 0);
        endImpedance = new(Impedance(motor.InductanceD), Impedance(motor.InductanceQ));
        endAdmittance = new(1 / endImpedance.X, 1 / endImpedance.Y);
        startImpedance = endImpedance - new Phasor(motor.Resistance, motor.Resistance);

        pending = new Phasor[(int)Math.Round(latency)];
        delayRemainder = latency - pending.Length;
        for (var period = 0; period < pending.Length; period++)
        {
            pending[period] = IdleVoltage(theta, omega, period);
        }

        double Impedance(double inductance) =>
            motor.Resistance / (1 - PortableMath.Exp(-motor.Resistance * sampleTime / inductance));
    }

    /// <summary>The q current that is left beside a d reference and field weakening.</summary>
    public double RoomForQ(double referenceD) =>
        Math.Sqrt(Math.Max(currentLimit * currentLimit - (referenceD + weakening) * (referenceD + weakening), 0));

    /// <summary>
    /// The voltage that keeps the current at zero over a period that starts so many samples from now.
    /// </summary>
    public Phasor IdleVoltage(double theta, double omega, double start)
    {
        var chord =
            Phasor.Direction(theta + omega * sampleTime * (start + 1))
            - Phasor.Direction(theta + omega * sampleTime * start);
        return (magnet.X * chord).LimitedTo(voltageLimit);
    }

    /// <summary>The next stator voltage, from a dq reference and the stator current.</summary>
    /// <param name="carrier">A stator voltage to add, which comes first when the voltage runs out.</param>
    public Phasor Command(Phasor reference, Phasor current, double theta, double omega, Phasor carrier = default)
    {
        var (frame, turn) = (Phasor.Direction(theta), Phasor.Direction(omega * sampleTime));
        current = motor.HasFluxMap ? Linearised(current.SeenFrom(frame)).Turned(frame) : current;
        voltageError += 0.3 * gain * (current - expectedCurrent).SeenFrom(frame).ScaledPerAxis(endImpedance);

        var i = current.SeenFrom(frame);
        for (var period = 0; period < pending.Length; period++)
        {
            frame = frame.Turned(turn);
            i = (Carried(i, turn) + pending[period].SeenFrom(frame)).ScaledPerAxis(endAdmittance);
            expectedCurrent = period == 0 ? i.Turned(frame) : expectedCurrent;
            pending[period] = pending[Math.Min(period + 1, pending.Length - 1)];
        }

        Weaken((planned.ScaledPerAxis(endImpedance) - Carried(planned, turn)).Length, omega);
        var room = RoomForQ(reference.X);
        var target = new Phasor(
            Math.Clamp(reference.X + weakening, -currentLimit, currentLimit),
            Math.Clamp(reference.Y, -room, room)
        );

        target = WithinVoltage(motor.HasFluxMap ? Linearised(target) : target, omega);

        // The axes are decoupled with the planned current. The measured one would be unstable with a wrong inductance.
        var start = planned + gain * (i - planned);
        planned += gain * (target - planned);
        carrier = carrier.LimitedTo(voltageLimit);
        var voltage = (planned.ScaledPerAxis(endImpedance) - Carried(start, turn))
            .LimitedTo(Math.Max(voltageLimit - carrier.Length, 0))
            .Turned(frame.Turned(turn));
        pending[^1] = voltage;
        voltage += carrier;
        return delayRemainder == 0 ? voltage : voltage.Turned(Phasor.Direction(omega * sampleTime * delayRemainder));
    }

    // The current that would make the same flux with constant inductances. On it, saturation leaves the gain alone.
    private Phasor Linearised(Phasor current)
    {
        var (d, q) = motor.FluxMap.At(current.X, current.Y);
        return new((d - motor.Flux) / motor.InductanceD, q / motor.InductanceQ);
    }

    // Where the d current cannot weaken the field enough, the q current gives way. Without a magnet both do.
    private Phasor WithinVoltage(Phasor target, double omega)
    {
        var flux = new Phasor(motor.Flux + motor.InductanceD * target.X, motor.InductanceQ * target.Y);
        var spare = LastVoltage * voltageLimit - (motor.Flux == 0 ? motor.Resistance * target.Length : 0);
        var most = Math.Max(spare, voltageLimit / 2) / Math.Abs(omega);
        if (flux.Length <= most)
        {
            return target;
        }

        var roomForQ = Math.Sqrt(Math.Max(most * most - flux.X * flux.X, 0)) / motor.InductanceQ;
        return motor.Flux == 0 ? most / flux.Length * target : new(target.X, Math.Clamp(target.Y, -roomForQ, roomForQ));
    }

    // What a period's starting flux contributes to its end, as a voltage in the frame of the end.
    private Phasor Carried(Phasor i, Phasor turn) =>
        (i.ScaledPerAxis(startImpedance) + magnet).SeenFrom(turn) - magnet + voltageError;

    private void Weaken(double voltage, double omega)
    {
        var excess = voltage - UsableVoltage * voltageLimit;
        if (excess > 0 || weakening < 0)
        {
            // Beyond the deepest d current, more of it raises the voltage again.
            var reactance = Math.Abs(omega) * motor.InductanceD;
            var susceptance = reactance / (motor.Resistance * motor.Resistance + reactance * reactance);
            var deepest = Math.Min(currentLimit, Math.Abs(omega) * motor.Flux * susceptance);
            weakening = Math.Clamp(weakening - 0.1 * gain * susceptance * excess, -deepest, 0);
        }
    }
}
