using ObsGen.Compiler.Integer;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>
/// The cycles of an observer's longest step on one core. On a Cortex-M they are the bound of <c>bench</c> where its
/// tools are installed. Otherwise they are guessed from the operations, on the high side.
/// </summary>
public sealed class CoreLoad
{
    private readonly Workbench? workbench;
    private readonly double perC28xCycle = 1;

    /// <param name="target">Null for the C28x.</param>
    /// <param name="note">Takes what the user should know about the figures.</param>
    public CoreLoad(Target? target, Action<string> note)
    {
        Name = target?.Name ?? CodeOptions.C28x;
        if (target is null)
        {
            return;
        }

        // The largest ratios among the built-in observers.
        perC28xCycle =
            target == Target.CortexM0Plus ? 2.5
            : target == Target.CortexM3 ? 0.85
            : 0.6;
        try
        {
            workbench = new Workbench(Toolchain.Find(target), recorded: null, note);
        }
        catch (DiagnosticException)
        {
            note("the tools that `obsgen bench` needs are not installed, so the cycles are rough guesses.");
        }
    }

    public string Name { get; }

    /// <summary>A measure of cost that needs no tools, and orders observers much as any core does.</summary>
    public static int Weight(IntegerProgram program) => C28xEstimate.Cycles(program.Operations);

    public int Cycles(IntegerProgram program) =>
        workbench?.Measure(program).Bound?.Cycles ?? (int)(perC28xCycle * Weight(program));
}
