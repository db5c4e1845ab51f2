using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Lowering;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Repair;

/// <summary>
/// Lowers a step, has it judged, and widens what is blamed, until it passes or nothing is left to try.
/// </summary>
internal sealed class Repairs(Observer observer, Evidence evidence, Func<Widening, Attempt> attemptWith)
{
    private const int MostAttempts = 8;
    private const int MostFaultsTraced = 300;

    // Sensitivity is an estimate. A program that strays in the runs is lowered again with this many more bits.
    private static readonly int[] ExtraBits = [0, 4, 12];

    public Attempt Best()
    {
        var attempts = new List<Attempt>();
        for (
            var widening = Widening.None;
            widening is not null && attempts.Count < MostAttempts;
            widening = After(attempts[^1])
        )
        {
            attempts.Add(attemptWith(widening));
        }

        return attempts.MinBy(attempt => (attempt.Verdict.Rank, attempt.Step.Prejudged.Count))!;
    }

    /// <summary>Null if the attempt needs nothing more, or nothing more would help.</summary>
    private Widening? After(Attempt attempt)
    {
        var (verdict, before) = (attempt.Verdict, attempt.Widening);
        var blame = new Blame(observer, evidence, attempt.Step.Values);
        var traced = Fault.Some(verdict.Faults, MostFaultsTraced);
        HashSet<Node> blamed =
        [
            .. before.Blamed,
            .. traced.SelectMany(fault => blame.For(fault)),
            .. attempt.Step.Prejudged.SelectMany(blame.Cone),
        ];

        var bits = verdict.MissesAimInRuns
            ? ExtraBits.FirstOrDefault(more => more > before.ExtraBits, before.ExtraBits)
            : before.ExtraBits;
        bool IsNew() => bits > before.ExtraBits || blamed.Count > before.Blamed.Count;

        if (!IsNew() && verdict.FailsRuns)
        {
            var harms = new Coarseness(evidence, attempt).OfValues();
            blamed.UnionWith(harms.Where(harm => harm.Tolerances > Verdict.AimInTolerances).Select(harm => harm.Value));
        }

        // Many small roundings can break the promise together.
        if (!IsNew())
        {
            blamed.UnionWith(
                traced.Where(fault => fault.BreaksPromise).SelectMany(fault => blame.For(fault, share: 1.0 / 128))
            );
        }

        // Slopes can miss the cause. To let everything float is dear, but better than a refusal.
        if (!IsNew())
        {
            var refused = verdict.Faults.Where(fault => fault.IsRefused).Select(fault => fault.Result!.Value);
            blamed.UnionWith(refused.Distinct().SelectMany(blame.Cone));

            // Where the integers take the other side of a tie, double never shows the value that saturates.
            if (verdict.Runs.SaturatedAlone.Count > 0)
            {
                blamed.UnionWith(evidence.Graph.Nodes.Where(node => !evidence.Slow.IsCheap(node)));
            }
        }

        return IsNew() ? new Widening(bits, blamed) : null;
    }
}
