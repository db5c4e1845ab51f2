using ObsGen.Compiler;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;

namespace ObsGen.Runs;

public static class Compilation
{
    /// <summary>The observer compiled on its <see cref="Envelope"/>. A missed expectation is a warning.</summary>
    public static IntegerProgram Of(Observer observer)
    {
        var program = ObserverCompiler.Compile(observer, each => Envelope.Runs(each, seed: 0), TrialsOf);
        return program with { Warnings = [.. program.Warnings, .. ExpectationCheck.Warnings(observer)] };
    }

    // `verify` takes the same kinds of run, with other noise.
    private static IEnumerable<Stimulus> TrialsOf(Observer observer) =>
        NamedScenarios.Runs(observer, otherNoise: true).Concat(Envelope.LongRuns(observer, seed: 0));
}
