using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Verify;

/// <summary>
/// What an observer is put through: ordinary runs, each followed by hostile inputs and a recovery without init.
/// </summary>
internal sealed class Exercise(IntegerProgram program, IEnumerable<Stimulus> stimuli)
{
    // Enough for a restart.
    private const int FewestHostileSteps = 700;

    private readonly List<Segment> runs = [.. stimuli.Select(run => Segment.Of(program, Workloads.For(program, run)))];

    // A module that drives the motor needs the whole of a run to reach its last stage, and then stays stopped.
    private readonly bool needsWholeRuns = program.Observer.DrivesMotor;

    /// <summary>Segments of exactly so many steps, the same at every enumeration.</summary>
    public IEnumerable<Segment> Segments(int steps)
    {
        var left = steps * (long)program.Inputs.Count;
        foreach (var segment in Endless(longestRun: needsWholeRuns ? steps : Math.Max(steps / 6, 1)))
        {
            if (segment.Inputs.Length >= left)
            {
                yield return segment with
                {
                    Inputs = segment.Inputs[..(int)left],
                };
                yield break;
            }

            yield return segment;
            left -= segment.Inputs.Length;
        }
    }

    private IEnumerable<Segment> Endless(int longestRun)
    {
        var random = new SeededRandom(2);
        var hostile = new HostileInputs(program.Inputs, seed: 3);
        var width = program.Inputs.Count;
        var tunings = new RandomTunings(program.Parameters, seed: 4);
        for (var turn = 0; ; turn++)
        {
            var run = runs[turn % runs.Count];
            var steps = Math.Min(run.Inputs.Length / width, longestRun);
            var inputs = run.Inputs[..(steps * width)];
            if (turn >= runs.Count)
            {
                // A little noise makes every later pass a new one, bit for bit.
                inputs =
                [
                    .. inputs.Select(
                        (count, index) => program.Inputs[index % width].IsWhole ? count : count ^ random.Next(1 << 10)
                    ),
                ];
            }

            yield return run with
            {
                Inputs = inputs,
            };

            // Even after a short run there are enough for a restart, if the whole has room for them.
            var aftermath = needsWholeRuns ? Math.Min(steps, FewestHostileSteps) : steps;
            var hostileSteps = Math.Max(aftermath / 2, Math.Min(3 * longestRun, FewestHostileSteps));
            foreach (var burst in hostile.Bursts(hostileSteps))
            {
                yield return burst with
                {
                    Tune = tunings.Next(),
                };
            }

            var recoverySteps = Math.Max(aftermath / 3, 1);
            yield return new Segment($"{run.Name}, after hostile inputs", run.Inputs[^(recoverySteps * width)..])
            {
                Tune = tunings.Next(),
                Seed = turn % 2 == 0 ? ((int)random.NextBits(), (int)random.NextBits() >> 7) : null,
            };
        }
    }
}
