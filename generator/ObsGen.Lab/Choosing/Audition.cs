using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Lab.Scoring;
using ObsGen.Lab.Simulation;

namespace ObsGen.Lab.Choosing;

/// <summary>How an observer did.</summary>
/// <param name="Failure">The first thing that went wrong, in words, or null.</param>
/// <param name="WorstAngle">The largest error seen, in rad.</param>
internal sealed record Finding(string? Failure, double WorstAngle)
{
    public bool Holds => Failure is null;
}

/// <summary>Closes the loop on an observer's integer code, on each plant, and stops at the first failure.</summary>
internal sealed class Audition(IntegerProgram program, IReadOnlyList<RoughPlant> plants)
{
    public Finding Try(Func<int, Exercise> exerciseFor)
    {
        // Braking fails first, so it goes first.
        Exercise[] exercises = [exerciseFor(-1), exerciseFor(1)];
        var runs = exercises.SelectMany(exercise => plants.Select(plant => (exercise, plant))).ToList();
        var findings = new Finding?[runs.Count];
        Parallel.For(
            0,
            runs.Count,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            (index, loop) =>
            {
                findings[index] = Run(runs[index].exercise, runs[index].plant, () => loop.LowestBreakIteration < index);
                if (findings[index] is { Holds: false })
                {
                    loop.Break();
                }
            }
        );
        return Array.Find(findings, finding => finding is { Holds: false })
            ?? findings.MaxBy(finding => finding!.WorstAngle)!;
    }

    private Finding? Run(Exercise exercise, RoughPlant plant, Func<bool> isNeedless)
    {
        var (observer, machine) = (program.Observer, new IntegerMachine(program));
        var saturation = DriveExperiment.NeedsSaturation(observer) ? DriveExperiment.UsualSaturation : 0;
        var scenario = exercise.Scenario with
        {
            Detuning = plant.Detuning with { Saturation = saturation },
            Disturbances = plant.Disturbances,
        };
        var loop = new ObserverLoop(observer, scenario, sensorless: true, machine.Seed);
        var outputs = new double[observer.Outputs.Count];
        var (whole, steady) = (new Stay(), new Stay());
        var worst = 0.0;
        Finding Failed(string what) => new($"{what} while {exercise.Doing}, on {plant.Name}", worst);

        while (loop.Running)
        {
            if (isNeedless())
            {
                return null;
            }

            var status = machine.Step(loop.Inputs, outputs);
            if (loop.Sample.Time >= exercise.JudgedFrom)
            {
                worst = Math.Max(worst, Math.Abs(loop.AngleError(outputs)));
                whole.Add(loop.Sample, flagged: status != Status.None);
            }

            if (loop.Sample.Time >= exercise.SteadyFrom)
            {
                steady.Add(loop.Sample, flagged: status != Status.None);
            }

            if (worst > StatusScore.WrongAngle || loop.Sample.HasRunAway(loop.Motor))
            {
                return Failed("it loses the angle");
            }

            loop.Advance(outputs, status.HasFlag(Status.Unlocked));
        }

        if (!steady.Holds(scenario.Speed.At(scenario.Duration), new DriveScale(loop.Motor).TopSpeed))
        {
            return Failed("it misses the speed");
        }

        return whole.IsClear && steady.IsClear ? new(null, worst) : Failed("its status is not clear");
    }
}
