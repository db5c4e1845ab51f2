using ObsGen.Compiler.Emit;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Loop;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;

namespace ObsGen.Firmware.Bench;

/// <summary>Measures observers and baselines on one target and workload. Several may be measured at once.</summary>
/// <param name="recorded">The rows of a log, or null for a simulated start and load step.</param>
/// <param name="note">Takes what the user should know about a measurement.</param>
public sealed class Workbench(Toolchain toolchain, IReadOnlyList<DriveSample>? recorded, Action<string> note)
{
    private const int HostileSteps = 4000;

    /// <summary>The float filters that the motor has the data for, then the fixed-point observer.</summary>
    public static IReadOnlyList<string> BaselinesFor(Motor motor) =>
        motor.IsKnown ? [.. FloatBaseline.For(motor).Select(baseline => baseline.Name), SlidingModeBaseline.Name] : [];

    public Benchmark Measure(IntegerProgram program) =>
        Measure(program, Workloads.For(program, WorkloadOf(program.Observer)), toolchain);

    /// <summary>Null when it has lost the rotor, as its count would then flatter it.</summary>
    public Benchmark? MeasureBaseline(string name, Motor motor)
    {
        var drive = recorded ?? [.. Workloads.TypicalDrive(motor)];
        var measured = name == SlidingModeBaseline.Name ? SlidingMode(motor, drive) : FloatFilter(name, motor, drive);
        if (measured is not null)
        {
            return new Benchmark(name, drive.Count, motor.SampleRate, measured);
        }

        note($"the baseline {name} does not follow the rotor on this workload, so it is left out.");
        return null;
    }

    internal static Benchmark Measure(
        IntegerProgram program,
        Stimulus workload,
        Toolchain toolchain,
        bool withCycles = true
    )
    {
        var subject = new Subject(
            program.Observer.Name,
            [.. CEmitter.Emit(program, new EmitOptions("", "obsgen bench")), .. CEmitter.SharedFiles()],
            program.Inputs.Count,
            HasSeed: true,
            program.Parameters.Count
        );
        var hostile = new HostileInputs(program.Inputs, seed: 1).Bursts(HostileSteps);
        Segment[] script = [Segment.Of(program, workload), .. hostile.Select(burst => burst with { Seed = null })];
        var measured = InstructionCounter.Measure(toolchain, subject, script, withCycles);
        return new Benchmark(subject.Name, workload.Rows.Length, program.SampleRate, measured)
        {
            C28xCyclesEstimate = C28xEstimate.Cycles(program.Operations),
        };
    }

    private Measurement? FloatFilter(string name, Motor motor, IReadOnlyList<DriveSample> drive)
    {
        var measured = FloatBaseline.For(motor).Single(baseline => baseline.Name == name).Measure(toolchain, drive);
        return Math.Abs(FloatBaseline.LastAngle(measured)) < Math.Tau ? measured : null;
    }

    private Measurement? SlidingMode(Motor motor, IReadOnlyList<DriveSample> drive)
    {
        var baseline = new SlidingModeBaseline(motor);
        var measured = baseline.Measure(toolchain, drive);
        var errors = baseline.AngleErrors(measured, drive);
        if (errors.Count == 0)
        {
            // A log without an encoder, or a slow one, cannot tell.
            DriveSample[] simulated = [.. Workloads.TypicalDrive(motor)];
            errors = baseline.AngleErrors(baseline.Measure(toolchain, simulated, withCycles: false), simulated);
        }

        return SlidingModeBaseline.Follows(errors) ? measured : null;
    }

    private Stimulus WorkloadOf(Observer observer)
    {
        if (recorded is null)
        {
            return Workloads.Typical(observer);
        }

        if (ObserverLoop.Injects(observer) || observer.DrivesMotor)
        {
            note(
                $"a log cannot answer the signal that {observer.Name} injects, so it is measured on a simulated drive."
            );
            return Workloads.Typical(observer);
        }

        var run = DriveFeed.IsDrive(observer) ? Workloads.Of(observer, "log", recorded) : null;
        if (run is not null && run.Rows.All(row => row.All(double.IsFinite)))
        {
            return run;
        }

        note($"the log lacks inputs that {observer.Name} needs, so it is measured on simulated ones.");
        return Workloads.Typical(observer);
    }
}
