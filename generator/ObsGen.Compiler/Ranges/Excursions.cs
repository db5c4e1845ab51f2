using ObsGen.Compiler.Drift;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Ranges;

/// <summary>
/// Some states never get, in calibration, to where they may go: to a declared limit, to a cap, or to where a slow drift
/// ends. This takes them there, to find the range of everything computed from them.
/// </summary>
internal sealed class Excursions
{
    // Calibration has explored a range if it got within this factor of its end. The headroom then covers the rest.
    private const double Explored = 4;

    // A state that forgets within so many steps settles during a run, so the runs show its range.
    private const int Settles = 1000;

    // A state that has grown so many times over has diverged. One that has grown by less than the other is at rest.
    private const double Runaway = 1000;
    private const double AtRest = 1.25;

    // Drifts are followed in a few stretches of the runs, each for as long as so many values can be computed.
    private const int MomentsOfAStretch = 13;
    private const int MostStretches = 8;
    private const double MostWork = 1e8;

    private readonly RealMachine machine;
    private readonly SlowStates slow;
    private readonly double[] outputs;
    private readonly Seen all;
    private readonly SeededRandom random = new(1);

    // For each state that is moved, the two values that it is put at.
    private readonly SortedDictionary<int, (double Low, double High)> ends = [];
    private readonly Dictionary<int, double> ceilings = [];
    private readonly List<int> drifting = [];

    public Excursions(Observer observer, Calibration calibration, SlowStates slow)
    {
        this.slow = slow;
        machine = new RealMachine(observer, calibration.Tape);
        outputs = new double[observer.Outputs.Count];
        all = Play([]);
        foreach (var (index, state) in observer.States.Select(state => state.Quantity).Index())
        {
            // Such a module's formats hold what is declared anyway.
            if (observer.DrivesMotor && state.Bound != Bound.Calibrated)
            {
                continue;
            }

            var (reach, peak) = (observer.ReachOf(state), calibration.PeakOfState(index));
            var isSlow = slow.All.Contains(index) && slow.TimeConstantOf(index) is not { Longest: <= Settles };
            if (EndsOf(state, reach, peak, isSlow) is { } unexplored)
            {
                ends[index] = unexplored;
            }
            else if (state.Bound == Bound.Calibrated && reach is null && isSlow && peak > 0)
            {
                drifting.Add(index);
            }

            // Only a state that feeds itself can diverge.
            if (state.Bound == Bound.Calibrated && slow.TimeConstantOf(index) is null)
            {
                ceilings[index] = Runaway * Math.Max(peak, reach ?? 0);
            }
        }

        foreach (var run in ends.Count > 0 ? calibration.Runs : [])
        {
            RunFromTheEnds(run);
        }

        foreach (var stretch in SteepestStretches(calibration))
        {
            FollowToRest(stretch, [.. machine.States.Select((_, state) => calibration.PeakOfState(state))]);
        }
    }

    /// <summary>The largest magnitude in a slot of the tape; zero if no state had to be moved.</summary>
    public double PeakOfSlot(int slot) => all.Slots[slot];

    public double PeakOfState(int state) => all.States[state];

    private static (double Low, double High)? EndsOf(Quantity state, double? reach, double peak, bool isSlow)
    {
        var isUnexplored = isSlow || Explored * peak < state.Limit;

        // The reciprocal of a state that keeps its sign is largest at the end near zero.
        var nearsZero = state.Min * state.Max > 0 && state.Limit > Explored * Math.Min(state.Max, Math.Abs(state.Min));
        return state.Bound switch
        {
            Bound.Angle when isSlow => (-0.25, 0.25),
            Bound.Calibrated when reach > Explored * peak => (reach.Value, reach.Value),
            Bound.Limit or Bound.Range or Bound.Counter when isUnexplored || nearsZero => (state.Min, state.Max),
            _ => null,
        };
    }

    /// <summary>Each half of the run starts with the states at their ends, one or the other by chance.</summary>
    private void RunFromTheEnds(Stimulus run)
    {
        Start(run);
        foreach (var half in run.Rows.Chunk(Math.Max((run.Rows.Length + 1) / 2, 1)))
        {
            foreach (var (state, (low, high)) in ends)
            {
                machine.States[state] = random.Next(2) == 0 ? low : high;
            }

            // What diverges from such a start saturates in the integers, which the status reports.
            var seen = Play(half);
            if (!seen.IsFinite || ceilings.Any(ceiling => seen.States[ceiling.Key] > ceiling.Value))
            {
                return;
            }

            all.Raise(seen);
        }
    }

    /// <summary>The parts of the runs in which the drifting states moved most.</summary>
    private IEnumerable<Moment[]> SteepestStretches(Calibration calibration)
    {
        var ofRuns = calibration.Moments.GroupBy<Moment, object>(
            moment => moment.Run,
            ReferenceEqualityComparer.Instance
        );
        var stretches = ofRuns
            .SelectMany(moments => moments.Chunk(MomentsOfAStretch))
            .Where(stretch => stretch.Length > 1)
            .ToList();
        var steepest = drifting.Select(state =>
            stretches.MaxBy(stretch => Math.Abs(stretch[^1].States[state] - stretch[0].States[state]))
        );
        return steepest.OfType<Moment[]>().Distinct().Take(MostStretches);
    }

    /// <summary>Repeats a stretch, for twice as long in each round, until no drifting state grows any more.</summary>
    private void FollowToRest(Moment[] stretch, double[] reached)
    {
        Start(stretch[0].Run);
        stretch[0].States.CopyTo(machine.States, 0);
        var rows = stretch[0].Run.Rows[stretch[0].Step..stretch[^1].Step];
        for (var steps = 4 * Settles; ; steps *= 2)
        {
            var seen = Play(Enumerable.Range(0, steps).Select(step => rows[step % rows.Length]));
            var growing = drifting.FindAll(state => seen.States[state] > AtRest * reached[state]);
            if (
                growing.Count == 0
                || !seen.IsFinite
                || growing.Exists(state => seen.States[state] > Runaway * reached[state])
            )
            {
                return;
            }

            all.Raise(seen);
            reached = seen.States;
            if (4.0 * steps * machine.Tape.SlotCount > MostWork)
            {
                // The rest of the way in a straight line. One step lets the spec's own clamps have their say.
                growing.ForEach(state =>
                    machine.States[state] *= Math.Max((slow.TimeConstantOf(state)?.Shortest ?? 0) / (2.0 * steps), 1)
                );
                Play(rows[..1]);
                all.Raise(Play(rows));
                return;
            }
        }
    }

    private void Start(Stimulus run)
    {
        run.Start(machine);
        machine.Tape.NewSlots().CopyTo(machine.Slots, 0);
    }

    private Seen Play(IEnumerable<double[]> rows)
    {
        var seen = new Seen(new double[machine.Slots.Length], new double[machine.States.Length]);
        foreach (var row in rows)
        {
            Peaks.Raise(seen.States, machine.States);
            machine.Step(row, outputs);
            Peaks.Raise(seen.Slots, machine.Slots);
        }

        return seen;
    }

    /// <summary>The largest magnitudes in some steps.</summary>
    private sealed record Seen(double[] Slots, double[] States)
    {
        public bool IsFinite => Array.TrueForAll(Slots, peak => peak < Divergence.Absurd);

        public void Raise(Seen other)
        {
            Peaks.Raise(Slots, other.Slots);
            Peaks.Raise(States, other.States);
        }
    }
}
