using ObsGen.Compiler.Running;

namespace ObsGen.Tests.Specs.Identify;

/// <summary>One run of <c>identify</c> on a <see cref="BenchPlant"/>, to its end.</summary>
internal sealed class Measurement
{
    private const double LongestSeconds = 20;

    private readonly List<Quantity> ports;
    private readonly double[] outputs;

    /// <param name="afterStep">Sees the measurement after each step.</param>
    public Measurement(IObserverMachine machine, BenchMotor motor, Action<Measurement>? afterStep = null)
    {
        Motor = motor;
        ports = [.. machine.Observer.Outputs.Select(output => output.Port)];
        outputs = new double[ports.Count];
        var (plant, enable, done) = (new BenchPlant(motor), Place("enable"), Place("done"));
        machine.Reset();
        while (outputs[done] == 0 && Seconds < LongestSeconds)
        {
            Statuses |= machine.Step(plant.Measure(), outputs);
            plant.Advance(outputs[0], outputs[1], outputs[enable] != 0);
            PeakVoltage = Math.Max(PeakVoltage, double.Hypot(outputs[0], outputs[1]) / motor.Drive.MaxVoltage);
            Seconds += motor.Drive.SampleTime;
            afterStep?.Invoke(this);
        }

        PeakCurrent = plant.PeakCurrent / motor.Drive.MaxCurrent;
    }

    public BenchMotor Motor { get; }

    public double Seconds { get; }

    /// <summary>As a share of max_current.</summary>
    public double PeakCurrent { get; }

    public double PeakVoltage { get; }

    public Status Statuses { get; }

    public string Failure => Named("failure");

    /// <summary>The relative errors of R, Ld, Lq and the flux.</summary>
    public double[] Errors =>
        [
            this["resistance"] / Motor.Resistance - 1,
            this["inductance_d"] / Motor.InductanceD - 1,
            this["inductance_q"] / Motor.InductanceQ - 1,
            this["flux"] / Motor.Flux - 1,
        ];

    /// <summary>The worst of them, in multiples of what is promised.</summary>
    public double Miss => Errors.Zip([0.05, 0.12, 0.12, 0.03], (error, bound) => Math.Abs(error) / bound).Max();

    public double this[string output] => outputs[Place(output)];

    public override string ToString() =>
        $"seed {Motor.Seed}: {Failure} in {Named("stage")} after {Seconds:F2} s, peak {PeakCurrent:F2}, "
        + $"errors {string.Join(' ', Errors.Select(error => $"{100 * error:F1}"))} %";

    private int Place(string output) => ports.FindIndex(port => port.Name == output);

    private string Named(string output) => ports[Place(output)].ValueNames[(int)this[output]];
}
