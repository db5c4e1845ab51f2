using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

/// <summary>Holds one step in integers against what the mathematics gives for values a few counts away.</summary>
internal sealed class StepCheck(StepPair pair, StepResult[] results)
{
    // An excuse is searched for at length until so many faults show that the program needs repair anyway.
    private const int Certain = 100;

    private int faultsFound;

    public IEnumerable<Fault> FaultsAt(Moment point)
    {
        var moment = pair.Load(point);
        var exact = pair.InDouble(moment);
        var isOrdinary = !pair.IsLimited && StepResult.AreWithinLimits(results, exact);
        var rounded = pair.InIntegers(moment);
        if (pair.IsLimited)
        {
            return isOrdinary && pair.HasSaturated ? [new Fault(FaultKind.Saturation, moment)] : [];
        }

        var misses = new List<Miss>();
        for (var index = 0; index < results.Length; index++)
        {
            var miss = new Miss(
                index,
                results[index].Difference(rounded[index], exact[index]),
                Allowed(results[index], exact[index])
            );
            if (Math.Abs(miss.Error) > miss.Allowed)
            {
                misses.Add(miss);
            }
        }

        foreach (var (_, nearby) in misses.Count > 0 ? pair.Nearby(moment, faultsFound < Certain ? 256 : 16) : [])
        {
            misses.ForEach(miss => miss.Excuse(results[miss.Index].Difference(nearby[miss.Index], exact[miss.Index])));
            misses.RemoveAll(miss => miss.Unexcused <= miss.Allowed);
            if (misses.Count == 0)
            {
                break;
            }
        }

        faultsFound += misses.Count;
        return misses.ConvertAll(miss => new Fault(FaultKind.Error, moment, results[miss.Index])
        {
            Share = results[miss.Index].IsWhole ? 1 : miss.Unexcused / results[miss.Index].Limit,
            Allowed = miss.Allowed,
            Values = (rounded[miss.Index], exact[miss.Index]),
        });
    }

    private static double Allowed(StepResult result, double value) =>
        result switch
        {
            { IsWhole: true } => Fault.Aim,

            // With no limit there is nothing to take a share of. The outputs of the runs speak for it.
            { MayDrift: true, Quantity.Bound: Bound.Calibrated } => double.PositiveInfinity,
            { IsCheap: true } => Fault.Promised * result.Limit,

            // The next step may divide by a state, so it must be right in proportion to its own size.
            { State: not null, Quantity.IsAngle: false } => Fault.Aim * Math.Abs(value)
                + 4 * StepPair.StateNudge * result.Limit,
            _ => Math.Min(Fault.Aim * result.Limit, result.Tolerance / 2 ?? double.MaxValue),
        };
}
