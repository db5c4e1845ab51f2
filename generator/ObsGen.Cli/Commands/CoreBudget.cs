using ObsGen.Compiler.Integer;
using ObsGen.Firmware.Bench;

namespace ObsGen.Cli.Commands;

/// <summary>The time that a core has for an observer.</summary>
/// <param name="clock">In Hz.</param>
/// <param name="asGenerated">Gives the code that <c>generate</c> would write for a candidate.</param>
internal sealed class CoreBudget(CoreLoad core, double clock, Func<IntegerProgram, IntegerProgram> asGenerated)
{
    // The current loop and the rest of the firmware need the other half.
    private const double MostShare = 0.5;

    private readonly Dictionary<string, int> cyclesByName = [];

    public string Core => core.Name;

    public double Clock => clock;

    public int Cycles(IntegerProgram program)
    {
        if (!cyclesByName.TryGetValue(program.Observer.Name, out var cycles))
        {
            cycles = cyclesByName[program.Observer.Name] = core.Cycles(asGenerated(program));
        }

        return cycles;
    }

    public double PeriodShare(IntegerProgram program) => Cycles(program) * program.SampleRate / clock;

    /// <summary>The slowest clock at which it fits, in Hz.</summary>
    public double ClockFor(IntegerProgram program) => clock * PeriodShare(program) / MostShare;

    public string Describe(IntegerProgram program) =>
        $"about {Cycles(program)} cycles, which is {100 * PeriodShare(program):F0} % of the sample period";

    public string? WhyTooSlow(IntegerProgram program) =>
        PeriodShare(program) > MostShare ? $"it holds, but takes {Describe(program)}" : null;

    public override string ToString() => $"a {Core} at {clock / 1e6:G6} MHz";
}
