using ObsGen.Compiler.Reference;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Drive.Scenarios;
using ObsGen.Lab.Scoring;

namespace ObsGen.Lab.Simulation;

/// <summary>A module's last outputs, each beside its truth.</summary>
/// <param name="Meaning">The value's name, if the spec gave it one.</param>
/// <param name="RelativeError">Null where the truth is zero or unknown.</param>
internal sealed record FinalOutput(
    string Name,
    string Unit,
    double Value,
    string? Meaning,
    double? Truth,
    double? RelativeError
);

/// <summary>How a module that drives the motor has fared.</summary>
/// <param name="Done">Null if it has no such output.</param>
/// <param name="PeakCurrent">The true one, in A.</param>
internal sealed record DrivenResult(
    string Name,
    bool? Done,
    bool Tripped,
    bool Saturated,
    double Seconds,
    double PeakCurrent,
    IReadOnlyList<FinalOutput> Outputs
);

/// <summary>A module that drives a simulated motor of its own.</summary>
internal sealed class DrivenRun : ISimulationRun
{
    private readonly DrivenMotor plant;
    private readonly DriveSignal?[] truthSignals;
    private readonly double[] truths;
    private readonly bool ends;
    private double[] lastOutputs = [];

    public DrivenRun(ScenarioPlan plan, IntegerMachine machine)
    {
        var module = machine.Observer;
        Trial = new Trial(machine, plan.Scoring);
        plant = new DrivenMotor(module, plan.Motor, plan.Scenario);
        truthSignals = [.. module.Outputs.Select(output => plant.Truth(output.Port.Name))];
        truths = new double[truthSignals.Length];
        ends = DrivenMotor.Ends(module);
    }

    public Trial Trial { get; }

    public long Steps => plant.Steps;

    public bool Running => plant.Running;

    /// <summary>Gets every sample, when set.</summary>
    public DriveLog? Log { get; set; }

    public DrivenResult Result =>
        new(
            Trial.Observer.Name,
            ends ? plant.IsDone : null,
            plant.HasTripped,
            Trial.Machine.Saturations > 0,
            plant.Sample.Time,
            plant.PeakCurrent,
            [.. Trial.Observer.Outputs.Select((output, port) => Final(output.Port, lastOutputs[port], truths[port]))]
        );

    public bool HasTruth(string output) => plant.Truth(output) is not null;

    public void Step()
    {
        var sample = plant.Sample;
        for (var port = 0; port < truths.Length; port++)
        {
            truths[port] = truthSignals[port]?.Invoke(sample) ?? double.NaN;
        }

        // Of a module that ends, only the last outputs count.
        var isScored = !ends && Math.Abs(sample.Omega) >= Trial.Scoring.MinSpeed;
        Trial.Step(sample.Time, plant.Inputs, truths, isScored);
        plant.Advance(Trial.Estimates);
        Log?.Write(sample, nextVoltage: plant.Sample.Voltage);
        lastOutputs = Running ? lastOutputs : [.. Trial.Estimates];
    }

    private static FinalOutput Final(Quantity port, double value, double truth) =>
        new(
            port.Name,
            port.Unit.Symbol,
            value,
            port.ValueNames.Count > 0 ? port.ValueNames[(int)value] : null,
            double.IsNaN(truth) ? null : truth,
            double.IsNaN(truth) || truth == 0 || port.IsAngle ? null : value / truth - 1
        );
}
