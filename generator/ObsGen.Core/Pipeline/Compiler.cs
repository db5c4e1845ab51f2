using ObsGen.Core.Graph;
using ObsGen.Core.Integer;
using ObsGen.Core.Lowering;
using ObsGen.Core.Ranges;

namespace ObsGen.Core.Pipeline;

/// <summary>The stages from a spec's step to its integer program, in order.</summary>
internal static class Compiler
{
    public static IntegerProgram Compile(Observer observer)
    {
        var (step, seed) = (StepGraph.OfStep(observer), StepGraph.OfSeed(observer));
        DivisorCheck.Run(step, observer);
        DivisorCheck.Run(seed, observer);
        Field[] inputs = [.. step.Inputs.Select(port => Formats.PortField(port, isInput: true))];
        Field[] outputs = [.. step.Outputs.Select(output => Formats.PortField(output.Port, isInput: false))];

        var calibration = new Calibration(observer, step);
        var formats = new Formats(calibration);
        Field[] states = [.. step.States.Select((state, index) => formats.StateField(state.Quantity, index))];

        var (body, roundedAt) = FunctionLowering.Run(observer, step, states, formats, withHeadings: true);
        PrecisionCheck.Run(observer, step, calibration, states, roundedAt);
        return new IntegerProgram
        {
            Observer = observer,
            Inputs = inputs,
            Outputs = outputs,
            States = [.. states, new Field("obsgen_overflows", Unit.One, IsAngle: false, Q: 0, Base: 1, 0, IntegerProgram.RestartCount)],
            SeedInputs = [.. seed.Inputs.Select(port => Formats.PortField(port, isInput: true))],
            Step = body,
            Seed = [.. FunctionLowering.Run(observer, seed, states, new Formats(null), withHeadings: false).Body.OfType<Evaluation>().Where(statement => statement is not SetTooSlow)],
        };
    }
}
