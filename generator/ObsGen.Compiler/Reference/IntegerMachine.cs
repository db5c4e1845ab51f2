using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Reference;

/// <summary>The reference that the generated C must equal bit for bit. It shares no code with the emitter.</summary>
public sealed class IntegerMachine : IObserverMachine
{
    private readonly Interpreter step;
    private readonly Interpreter seed;
    private readonly Interpreter tune;
    private readonly Field[] inputs;
    private readonly Field[] outputs;
    private readonly int[] initialStates;
    private readonly SafeStop? safeStop;
    private readonly Dictionary<string, long> saturatedValues = [];

    public IntegerMachine(IntegerProgram program)
    {
        (Program, inputs, outputs) = (program, [.. program.Inputs], [.. program.Outputs]);
        initialStates = [.. program.States.Select(state => state.InitialCounts)];
        safeStop = SafeStop.Of(program);
        step = new(new Bytecode(program.Step, program.States, inputs, outputs));
        seed = new(new Bytecode(program.Seed, program.States, program.SeedInputs, []));
        tune = new(new Bytecode(program.Tune, program.States, program.Parameters, []));
        Reset();
    }

    public IntegerProgram Program { get; }

    public Observer Observer => Program.Observer;

    /// <summary>The fields of NAME_state, in order.</summary>
    public ReadOnlySpan<int> RawStates => States;

    /// <summary>The steps since construction in which an input was clipped or a format saturated.</summary>
    public long Saturations { get; private set; }

    /// <summary>The same by the name of each input, state, output or variable of the C that saturated.</summary>
    public IReadOnlyDictionary<string, long> SaturatedValues => saturatedValues;

    private Span<int> States => step.Registers.AsSpan(0, initialStates.Length);

    public void Reset()
    {
        initialStates.CopyTo(States);
        if (Observer.TuningPoint is { } point)
        {
            Tune(point);
        }
    }

    public Status Tune(IReadOnlyList<double> values) =>
        TuneRaw([.. Program.Parameters.Zip(values, (parameter, value) => parameter.ToCounts(value))]);

    public Status TuneRaw(ReadOnlySpan<int> parameters)
    {
        States.CopyTo(tune.Registers);
        parameters.CopyTo(tune.Registers.AsSpan(tune.Code.FirstInput));
        tune.Run();
        tune.Registers.AsSpan(0, States.Length).CopyTo(States);
        return tune.Saturated.Count > 0 ? Status.Limit : tune.Status;
    }

    public void Seed(double theta, double omega) =>
        SeedRaw(Program.SeedInputs[0].ToCounts(theta), Program.SeedInputs[1].ToCounts(omega));

    public void SeedRaw(int theta, int omega)
    {
        States.CopyTo(seed.Registers);
        (seed.Registers[seed.Code.FirstInput], seed.Registers[seed.Code.FirstInput + 1]) = (theta, omega);
        seed.Run();
        seed.Registers.AsSpan(0, States.Length).CopyTo(States);
    }

    public Status Step(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        for (var port = 0; port < this.inputs.Length; port++)
        {
            step.Registers[step.Code.FirstInput + port] = this.inputs[port].ToCounts(inputs[port]);
        }

        var status = Run();
        for (var port = 0; port < this.outputs.Length; port++)
        {
            outputs[port] = this.outputs[port].ToSi(step.Registers[step.Code.FirstOutput + port]);
        }

        return status;
    }

    public Status StepRaw(ReadOnlySpan<int> inputs, Span<int> outputs)
    {
        inputs[..this.inputs.Length].CopyTo(step.Registers.AsSpan(step.Code.FirstInput));
        var status = Run();
        step.Registers.AsSpan(step.Code.FirstOutput, this.outputs.Length).CopyTo(outputs);
        return status;
    }

    public double State(int index) => Program.States[index].ToSi(States[index]);

    /// <summary>Puts a state at the count nearest to a value, within its range.</summary>
    internal void SetState(int index, double value)
    {
        var field = Program.States[index];
        States[index] = Math.Clamp(field.ToCounts(value), field.Min, field.Max);
    }

    private Status Run()
    {
        step.Run();
        var hasSaturated = step.Saturated.Count > 0;
        if (hasSaturated)
        {
            Saturations++;
            foreach (var name in step.Saturated)
            {
                saturatedValues[name] = saturatedValues.GetValueOrDefault(name) + 1;
            }
        }

        return step.Status | (safeStop is null ? RestartIfTrapped(hasSaturated) : StopIfEver(hasSaturated, safeStop));
    }

    private Status RestartIfTrapped(bool hasSaturated)
    {
        if (!hasSaturated)
        {
            States[^1] = Math.Max(States[^1] - 1, 0);
            return Status.None;
        }

        States[^1]++;
        if (States[^1] < IntegerProgram.RestartCount)
        {
            return Status.Limit;
        }

        Restart();
        return Status.Limit | Status.Restarted;
    }

    private Status StopIfEver(bool hasSaturated, SafeStop stop)
    {
        if (!hasSaturated && States[^1] == 0)
        {
            return Status.None;
        }

        States[^1] = 1;
        var ports = step.Registers.AsSpan(step.Code.FirstOutput, outputs.Length);
        foreach (var (port, counts) in stop.Outputs)
        {
            ports[port] = counts;
        }

        if (stop.Failure is { } failure && ports[failure.Output] == 0)
        {
            ports[failure.Output] = States[failure.State] = failure.OnSaturation;
        }

        return Status.Limit;
    }

    private void Restart()
    {
        foreach (var (index, state) in Program.States.Index())
        {
            States[index] = state.SurvivesRestart ? States[index] : initialStates[index];
        }
    }
}
