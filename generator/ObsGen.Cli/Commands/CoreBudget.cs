using ObsGen.Compiler.Integer;
using ObsGen.Firmware.Bench;

namespace ObsGen.Cli.Commands;

/// <summary>The time that a core has for an observer.</summary>
/// <param name="Clock">In Hz.</param>
internal sealed record CoreBudget(CoreLoad Core, double Clock)
{
    // The current loop and the rest of the firmware need the other half.
    private const double MostShare = 0.5;

    public double PeriodShare(IntegerProgram program) => Core.Cycles(program) * program.SampleRate / Clock;

    /// <summary>The slowest clock at which it fits, in Hz.</summary>
    public double ClockFor(IntegerProgram program) => Clock * PeriodShare(program) / MostShare;

    public string Describe(IntegerProgram program) =>
        $"about {Core.Cycles(program)} cycles, which is {100 * PeriodShare(program):F0} % of the sample period";

    public string? WhyTooSlow(IntegerProgram program) =>
        PeriodShare(program) > MostShare ? $"it holds, but takes {Describe(program)}" : null;

    public override string ToString() => $"a {Core.Name} at {Clock / 1e6:G6} MHz";
}
