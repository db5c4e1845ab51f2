using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>
/// What no call of a step can exceed, whatever its inputs and state: the longest path through its machine code. The
/// path may be one that no data takes.
/// </summary>
/// <param name="Cycles">At the core's upper timings, without wait states.</param>
/// <param name="Stack">In bytes, with the routines that it calls.</param>
public sealed record StepBound(int Instructions, int Cycles, int Stack)
{
    private const int MostRounds = 2000;

    /// <summary>Follows all paths at once, and every round of a loop.</summary>
    /// <exception cref="NoBoundException">The code has none that can be found.</exception>
    internal static StepBound Of(ProgramImage image, string function, CoreTimings core)
    {
        var entry = image.AddressOf(function) ?? throw new NoBoundException($"the program has no symbol {function}");
        var prices = new ThumbPrices(core);
        var machine = new ThumbMachine(image, prices);
        var order = new PathOrder(new ThumbMachine(image, prices, takesEveryBranch: true), new CoreState(entry));

        var bound = new StepBound(0, 0, 0);
        SortedDictionary<int, CoreState> waiting = new() { [0] = new CoreState(entry) };
        Dictionary<int, int> rounds = [];
        while (waiting.Count > 0)
        {
            var (turn, state) = waiting.First();
            var place = state.Place;
            waiting.Remove(turn);
            rounds[turn] = rounds.GetValueOrDefault(turn) + 1;
            if (rounds[turn] > MostRounds)
            {
                throw new NoBoundException(
                    $"a loop in {image.FunctionAt(place.Address)} cannot be shown to end within {MostRounds} rounds"
                );
            }

            foreach (var next in machine.Step(state))
            {
                bound = bound.Covering(next, image);
                if (next.Place.Address == CoreState.End)
                {
                    continue;
                }

                var nextTurn = order.TurnOf(place, next.Place);
                if (!waiting.TryAdd(nextTurn, next))
                {
                    waiting[nextTurn].Merge(next);
                }
            }
        }

        return bound;
    }

    private StepBound Covering(CoreState state, ProgramImage image)
    {
        if (state.Stack is not { } stack)
        {
            throw new NoBoundException($"the stack of {image.FunctionAt(state.Place.Address)} depends on data");
        }

        return new(Math.Max(Instructions, state.Instructions), Math.Max(Cycles, state.Cycles), Math.Max(Stack, stack));
    }
}
