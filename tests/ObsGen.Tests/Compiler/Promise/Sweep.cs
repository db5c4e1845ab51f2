using ObsGen.Compiler.Reference;
using ObsGen.Runs;

namespace ObsGen.Tests.Compiler.Promise;

/// <summary>Compiles random designs and runs each on all of its signals.</summary>
internal static class Sweep
{
    /// <summary>The faults of a range of seeds: at most one of each kind for a design.</summary>
    public static List<Fault> Faults(int firstSeed, int designs, CodeOptions? code = null)
    {
        var faults = new List<Fault>();
        for (var seed = firstSeed; seed < firstSeed + designs; seed++)
        {
            var random = new Random(seed);
            var design = RandomDesign.Draw(random, code);
            foreach (var fault in FaultsOf(design, random).DistinctBy(fault => fault.Kind))
            {
                faults.Add(fault with { Message = $"Seed {seed}, {fault.Kind}. {fault.Message}\n{design}" });
            }
        }

        return faults;
    }

    private static List<Fault> FaultsOf(Design design, Random random)
    {
        try
        {
            var machine = new IntegerMachine(Compilation.Of(design.Observer));
            var verdicts = Signal.For(design, random).Select(signal => Referee.Judge(design, signal, machine));
            return [.. verdicts.OfType<Fault>()];
        }
        catch (DiagnosticException refusal)
        {
            return [new Fault(FaultKind.Refused, refusal.Message)];
        }
        catch (Exception crash)
        {
            return [new Fault(FaultKind.Crashed, crash.ToString())];
        }
    }
}
