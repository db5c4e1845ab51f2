using System.Text.Json;

namespace ObsGen.Specs.Identify;

/// <summary>
/// Measures a motor on its own drive, knowing only the drive's ratings. Inside, a current is a share of max_current, a
/// voltage of max_voltage and a speed of max_speed. Time is in samples, so an inductance is the voltage that changes
/// the current by 1 in one sample.
/// </summary>
internal static class IdentifyModule
{
    [Observer("identify", "Drives an unknown motor to measure its resistance, inductances and flux")]
    public static void Build(Observer observer)
    {
        // Every state is held by a controller, or sums up a few windows at most.
        using var waiver = observer.AllMayDrift();
        var rig = new Rig(observer);
        var found = new Findings(rig);
        var held = new HeldCurrent(rig, found);
        var turning = new TurningCurrent(rig, found);
        var levels = new Levels(rig, found, held);
        var resistance = new FitResistance(rig, found, levels);
        var delay = new FitDelay(rig, found, levels, resistance);
        var inductance = new FitInductance(rig, found, levels, resistance, delay);
        var read = new Read(rig, turning);
        var (align, spin, end) = (new Align(rig, held), new Spin(rig, turning), new Done());
        Stage[] stages =
        [
            new Listen(rig, found),
            new Touch(rig),
            new Brake(rig, found),
            new Probe(rig, found),
            align,
            new Raise(rig, found, held),
            levels,
            resistance,
            delay,
            inductance,
            new Conclude(rig, found, inductance, turning),
            spin,
            new Ease(rig, turning),
            read,
            new FitFlux(rig, found, read, turning),
            end,
        ];
        var sequence = new Sequence(observer, "place", [.. stages.Select(stage => stage.Clock)]);
        foreach (var (stage, next) in stages.Zip(stages.Skip(1)))
        {
            stage.Join(sequence, next);
        }

        var done = end.Clock;
        var guard = new CurrentGuard(rig, found);
        rig.Sense(found.Offset.Previous);
        observer.When(align.Clock.HasBegun & !spin.Clock.HasBegun, held.Control);
        observer.When(spin.Clock.HasBegun & !done.HasBegun, turning.Control);
        foreach (var stage in stages[..^1])
        {
            stage.Clock.Run(stage.Step);
        }

        observer.When(!done.IsActive, () => guard.Watch(mustFlow: align.Clock.HasBegun));
        observer.When(rig.HasFailed, () => sequence.GoTo(done));
        rig.Apply(isOver: done.IsNext);

        // After a failure, it goes on showing the stage that failed.
        var shown = rig.Whole("shown_stage", 0, stages.Length - 1);
        observer.When(!rig.HadFailed, () => shown.Value = sequence.Number);
        observer.When(done.IsNext & !rig.HasFailed, () => shown.Value = stages.Length - 1);

        observer.FlagOutput("done", done.IsNext);
        observer.FailureOutput(rig.Cause, (int)Failure.Implausible, [.. Enum.GetNames<Failure>().Select(InSnakeCase)]);
        found.Output();
        observer.NamedOutput("stage", shown.Value, [.. stages.Select(stage => InSnakeCase(stage.GetType().Name))]);
    }

    private static string InSnakeCase(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    private sealed class Done() : Stage(new("Done"))
    {
        public override void Step() { }
    }
}
