using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Ranges;

namespace ObsGen.Compiler.Checking;

/// <summary>Something that a step leaves behind, and that the promise of accuracy covers.</summary>
/// <param name="Limit">What its errors are shares of, in SI units.</param>
internal sealed record StepResult(string Name, Node Value, double Limit)
{
    public const string StatusName = "status";

    /// <summary>Null for a status bit.</summary>
    public Quantity? Quantity { get; init; }

    /// <summary>Its place among the states, if it is one.</summary>
    public int? State { get; init; }

    /// <summary>The SI value of 1 in the graph.</summary>
    public double Base { get; init; } = 1;

    /// <summary>Whether it is a state that the spec allows anywhere within a range, whatever the others are.</summary>
    public bool MayBeAnywhere { get; init; }

    /// <summary>Whether it is a state that the spec lets drift.</summary>
    public bool MayDrift { get; init; }

    /// <summary>Whether the spec has chosen speed: it is such a state, or is computed from one.</summary>
    public bool IsCheap { get; init; }

    /// <summary>The user's tolerance in SI units, for an output that must keep it in every step.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Whether any error at all is as bad as can be.</summary>
    public bool IsWhole => Quantity is null or { IsWhole: true };

    /// <summary>The spec's states, the outputs, and the status bits.</summary>
    public static StepResult[] All(Observer observer, Evidence evidence)
    {
        var graph = evidence.Graph;
        var results = new List<StepResult>();
        foreach (var (index, (state, next)) in graph.States.Take(observer.States.Count).Index())
        {
            var limit = state.Bound == Bound.Calibrated ? evidence.PeakOfState(index) : state.Limit;
            results.Add(
                new(state.Name, next, limit > 0 ? limit : 1)
                {
                    Quantity = state,
                    State = index,
                    MayBeAnywhere = state.Bound != Bound.Calibrated && !observer.Fitted.Contains(state),
                    MayDrift = observer.IsAllowedToDrift(state),
                    IsCheap = observer.IsAllowedToDrift(state) || evidence.Slow.IsCheap(next),
                    Base = state.IsAngle ? Math.Tau : 1,
                }
            );
        }

        foreach (var (port, value) in graph.Outputs)
        {
            results.Add(
                new(port.Quantity.Name, value, port.Quantity.Limit)
                {
                    Quantity = port.Quantity,
                    Base = port.Base,
                    Tolerance = evidence.Slow.IsCheap(value) ? null : observer.ToleranceOf(port.Quantity),
                    IsCheap = evidence.Slow.IsCheap(value),
                }
            );
        }

        return [.. results, .. graph.Flags.Select(flag => new StepResult(StatusName, flag.Condition, 1))];
    }

    public static bool AreWithinLimits(ReadOnlySpan<StepResult> results, double[] values)
    {
        for (var index = 0; index < results.Length; index++)
        {
            if (!(Math.Abs(values[index]) <= results[index].Limit))
            {
                return false;
            }
        }

        return true;
    }

    public double Difference(double a, double b) => Quantity?.Difference(a, b) ?? a - b;
}
