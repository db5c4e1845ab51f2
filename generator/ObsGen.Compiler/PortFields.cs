using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Lowering;

namespace ObsGen.Compiler;

/// <summary>The ports' formats follow from the spec alone, so they are known without a compilation.</summary>
public static class PortFields
{
    public static IEnumerable<Field> Outputs(Observer observer) =>
        GraphSource.OfStep(observer).Outputs.Select(output => Formats.PortField(output.Port, isInput: false));
}
