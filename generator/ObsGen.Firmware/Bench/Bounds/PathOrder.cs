namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>
/// Gives each place of a step its turn: after all that lead to it, and a loop's next round after all of this round.
/// So paths merge as early as they can, and a loop's counter stays known. Any other order would be as safe, but slow.
/// </summary>
internal sealed class PathOrder
{
    private readonly Dictionary<Place, Node> nodes = [];
    private readonly List<Node> finished = [];

    /// <param name="survey">A machine that takes every branch.</param>
    public PathOrder(ThumbMachine survey, CoreState start)
    {
        Explore(survey, start);
        foreach (var (index, node) in finished.Index())
        {
            node.Rank = finished.Count - index;
        }

        // Outer loops first.
        List<Node> heads = [.. finished.Where(node => node.Sources.Exists(source => source.Rank >= node.Rank))];
        heads.Reverse();
        heads.ForEach(MarkLoop);
        DealTurns(heads);
    }

    /// <summary>The turn of a path that goes from one place to another.</summary>
    public int TurnOf(Place from, Place to)
    {
        if (!nodes.TryGetValue(to, out var node))
        {
            // The survey has missed it. It goes first, to join the other paths again.
            nodes[to] = node = new Node { Turn = -nodes.Count };
        }

        return node.Turn <= nodes[from].Turn ? node.NextRound ?? node.Turn : node.Turn;
    }

    private static Queue<CoreState> After(ThumbMachine survey, CoreState state)
    {
        try
        {
            return new(survey.Step(state).Where(next => next.Place.Address != CoreState.End));
        }
        catch (NoBoundException)
        {
            // If a real path comes here, it will say so.
            return [];
        }
    }

    /// <summary>Its body is what leads back to its head.</summary>
    private static void MarkLoop(Node head)
    {
        head.Loops.Add(head.Rank);
        Stack<Node> open = new(head.Sources);
        while (open.TryPop(out var node))
        {
            if (node.Rank > head.Rank && !node.Loops.Contains(head.Rank))
            {
                node.Loops.Add(head.Rank);
                node.Sources.ForEach(open.Push);
            }
        }
    }

    /// <summary>Depth first, with a stack of its own, since a step can be very long.</summary>
    private void Explore(ThumbMachine survey, CoreState start)
    {
        Stack<(Node Node, Queue<CoreState> Next)> path = [];
        void Enter(CoreState state) => path.Push((nodes[state.Place] = new Node(), After(survey, state)));

        Enter(start);
        while (path.TryPeek(out var top))
        {
            if (!top.Next.TryDequeue(out var state))
            {
                finished.Add(path.Pop().Node);
                continue;
            }

            var place = state.Place;
            if (!nodes.ContainsKey(place))
            {
                Enter(state);
            }

            nodes[place].Sources.Add(top.Node);
        }
    }

    private void DealTurns(List<Node> heads)
    {
        List<(int[] Key, Node Node, bool IsNextRound)> turns =
        [
            .. finished.Select(node => ((int[])[.. node.Loops, node.Rank], node, false)),
            .. heads.Select(head => ((int[])[.. head.Loops, int.MaxValue], head, true)),
        ];
        turns.Sort((a, b) => a.Key.AsSpan().SequenceCompareTo(b.Key));
        foreach (var (turn, (_, node, isNextRound)) in turns.Index())
        {
            if (isNextRound)
            {
                node.NextRound = turn;
            }
            else
            {
                node.Turn = turn;
            }
        }
    }

    private sealed class Node
    {
        public List<Node> Sources { get; } = [];

        /// <summary>The ranks of the heads of the loops around it, from the outermost.</summary>
        public List<int> Loops { get; } = [];

        /// <summary>Rises along every edge but those that close a loop.</summary>
        public int Rank { get; set; }

        public int Turn { get; set; }

        /// <summary>For the head of a loop, the turn of the paths that come back to it.</summary>
        public int? NextRound { get; set; }
    }
}
