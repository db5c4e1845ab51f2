namespace ObsGen.Drive.Loop;

/// <summary>
/// A simulated motor and inverter with no controller but a module that puts out the voltage. For each sample: step the
/// module on <see cref="Inputs"/>, then call <see cref="Advance"/> with its outputs.
/// </summary>
public sealed class DrivenMotor
{
    /// <summary>The inverter's own protection ends a run at this multiple of max_current.</summary>
    public const double TripLevel = 1.5;

    /// <summary>How long a module with the output <c>done</c> is waited for, in s.</summary>
    public const double Patience = 20;

    private readonly DriveSimulator drive;
    private readonly DriveFeed feed;
    private readonly Motor motor;
    private readonly Scenario scenario;
    private readonly Func<Phasor, Phasor> sensors;
    private readonly (int Alpha, int Beta) voltage;
    private readonly int? enable;
    private readonly int? done;

    /// <param name="motor">The motor that is really there. The module's motor file may know nothing of it.</param>
    /// <param name="sensors">What a fault in the wiring makes of the measured current.</param>
    public DrivenMotor(Observer module, Motor motor, Scenario scenario, Func<Phasor, Phasor>? sensors = null)
    {
        (this.motor, this.scenario) = (motor, scenario);
        this.sensors = sensors ?? (current => current);
        drive = new DriveSimulator(motor, scenario, startsOff: true);
        feed = new DriveFeed(module, DriveFeed.Signals(scenario.Inputs));
        voltage = (
            module.OutputNamed(DrivingPorts.VoltageAlpha)!.Value,
            module.OutputNamed(DrivingPorts.VoltageBeta)!.Value
        );
        enable = module.OutputNamed(DrivingPorts.Enable);
        done = module.OutputNamed(DrivingPorts.Done);
    }

    public long Steps => drive.Steps;

    public bool Running => drive.Running && !IsDone && !HasTripped && !Sample.HasRunAway(motor);

    public bool IsDone { get; private set; }

    /// <summary>Whether the latest step was given a current beyond <see cref="TripLevel"/>.</summary>
    public bool HasTripped { get; private set; }

    /// <summary>The largest true current at a sample, in A.</summary>
    public double PeakCurrent { get; private set; }

    public ref readonly DriveSample Sample => ref drive.Sample;

    /// <summary>The module's inputs for the present sample, in a new array.</summary>
    public double[] Inputs => feed.Inputs(Sample with { Current = sensors(Sample.Current) });

    /// <summary>Whether a module ends by itself, so that its last outputs are its result.</summary>
    public static bool Ends(Observer module) => module.OutputNamed(DrivingPorts.Done) is not null;

    /// <summary>What an output of that name should be. Null if the simulation has no such quantity.</summary>
    public DriveSignal? Truth(string output)
    {
        var (plant, flaws) = (scenario.Detuning, scenario.Disturbances);
        double? constant = output switch
        {
            "inductance_d" => motor.InductanceD * plant.InductanceD,
            "inductance" or "inductance_q" => motor.InductanceQ * plant.InductanceQ,
            "flux" => Sample.Psi,
            "delay" => 1 + flaws.Delay,
            "offset_alpha" => flaws.CurrentOffset,
            "offset_beta" => 0,
            _ => null,
        };
        return constant is { } value ? (in _) => value : DriveFeed.Truth(output);
    }

    /// <summary>Applies the module's outputs, and moves on by one period.</summary>
    public void Advance(ReadOnlySpan<double> outputs)
    {
        var command = new Phasor(outputs[voltage.Alpha], outputs[voltage.Beta]);
        var isOff = enable is { } port && outputs[port] == 0;
        IsDone = done is { } end && outputs[end] != 0;
        PeakCurrent = Math.Max(PeakCurrent, Sample.TrueCurrent.Length);
        HasTripped = PeakCurrent > TripLevel * motor.MaxCurrent;
        drive.Advance(new Feedback { Voltage = command.LimitedTo(motor.MaxVoltage), InverterOff = isOff });
    }
}
