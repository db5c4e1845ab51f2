using ObsGen.Files;
using ObsGen.Firmware.Bench.Bounds;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>C to be measured.</summary>
/// <param name="Name">The start of the C names: NAME.h, NAME_step and so on.</param>
/// <param name="Inputs">The words of NAME_input.</param>
/// <param name="Parameters">The words of NAME_parameters.</param>
internal sealed record Subject(
    string Name,
    IReadOnlyList<GeneratedFile> Code,
    int Inputs,
    bool HasSeed,
    int Parameters = 0
);

/// <summary>What one segment of a script took.</summary>
/// <param name="Samples">Steps at even distances.</param>
/// <param name="Stack">The most bytes used up to the segment's end.</param>
/// <param name="LastOutput">The bits of the first output after the segment's last step.</param>
internal sealed record SegmentCost(double Mean, Snapshot Worst, List<Snapshot> Samples, int Stack, int LastOutput)
{
    /// <summary>The bits of the first output after each sample, by the number of its step.</summary>
    public required IReadOnlyDictionary<int, int> Outputs { get; init; }
}

/// <param name="Flash">Bytes of init, seed and step, with the tables and library routines that they use.</param>
/// <param name="Ram">Bytes of the state and of any static data.</param>
/// <param name="Cycles">Null when it was not asked for, or QEMU gave no trace.</param>
internal sealed record Measurement(int Flash, int Ram, IReadOnlyList<SegmentCost> Segments, CycleEstimate? Cycles)
{
    public int? TuneInstructions { get; init; }

    /// <summary>Null when no cycles were asked for, or for <see cref="WhyNoBound"/>.</summary>
    public StepBound? Bound { get; init; }

    public string? WhyNoBound { get; init; }
}

/// <summary>
/// Counts executed instructions under QEMU. Every run first proves the method on loops of known length.
/// templates/bench/harness.c prints what is read here.
/// </summary>
internal sealed class InstructionCounter
{
    private const int SamplesOfWorkload = 40;

    private static readonly int[] LoopRounds = [1, 2, 7, 1000, 1_000_000];

    // The clock advances 2^7 ns with each instruction.
    private static readonly string[] ClockOfInstructions = ["-icount", "shift=7,align=off,sleep=off"];

    private readonly Subject subject;
    private readonly TargetOutput output;

    private InstructionCounter(Subject subject, TargetOutput output) => (this.subject, this.output) = (subject, output);

    /// <param name="script">The workload, then any hostile segments.</param>
    public static Measurement Measure(
        Toolchain toolchain,
        Subject subject,
        IReadOnlyList<Segment> script,
        bool withCycles = true
    )
    {
        // Odd, so that the samples meet every phase of work that is spread over two, four or eight steps.
        var stride = (script[0].Inputs.Length / subject.Inputs / SamplesOfWorkload) | 1;
        var view = new
        {
            subject.Name,
            subject.Inputs,
            subject.HasSeed,
            subject.Parameters,
            LoopRounds,
            Stride = stride,
        };
        using var harness = new Harness(toolchain);
        if (
            harness.Build(Templates.Render("bench/harness.c", view), subject.Code, script, subject.Inputs) is { } errors
        )
        {
            throw TargetErrors.BenchFailed(subject.Name, $"did not compile\n{errors}");
        }

        using var output = harness.Start(emulatorOptions: ClockOfInstructions);
        var counter = new InstructionCounter(subject, output);
        counter.CheckLoops();
        var origin = counter.Read();
        var flash = counter.Read();
        var ram = counter.Read();
        var snapshotWords = counter.Read();
        int? tune = subject.Parameters > 0 ? counter.Read() : null;
        List<SegmentCost> costs = [.. script.Select(segment => counter.ReadSegment(segment, stride, snapshotWords))];

        var counted = new Measurement(flash, ram, costs, Cycles: null) { TuneInstructions = tune };
        if (!withCycles || toolchain.Target.Timings is not { } core)
        {
            return counted;
        }

        var priced = counted with { Cycles = CycleEstimate.Of(costs, new StepTracer(harness, core, origin, flash)) };
        var image = new ProgramImage(File.ReadAllBytes(harness.PathOf(Target.Executable)));
        try
        {
            return WithBound(priced, StepBound.Of(image, $"{subject.Name}_step", core));
        }
        catch (NoBoundException refusal)
        {
            return priced with { WhyNoBound = refusal.Message };
        }
    }

    private static Measurement WithBound(Measurement measured, StepBound bound)
    {
        var isExceeded =
            measured.Cycles?.Worst > bound.Cycles
            || measured.Segments.Any(cost => cost.Worst.Instructions > bound.Instructions || cost.Stack > bound.Stack);
        return isExceeded
            ? measured with
            {
                WhyNoBound = "a step that ran took more than the analysis allows, which is a fault in obsgen",
            }
            : measured with
            {
                Bound = bound,
            };
    }

    private void CheckLoops()
    {
        foreach (var expected in LoopRounds.Select(rounds => 2 * rounds + 1))
        {
            var counted = Read();
            if (counted != expected)
            {
                throw TargetErrors.CountsWrongly(counted, expected);
            }
        }
    }

    private SegmentCost ReadSegment(Segment segment, int stride, int snapshotWords)
    {
        var counts = new int[segment.Inputs.Length / subject.Inputs];
        List<Snapshot> samples = [];
        Dictionary<int, int> outputs = [];
        for (var step = 0; step < counts.Length; step++)
        {
            counts[step] = Read();
            if (step % stride == stride / 2)
            {
                samples.Add(new Snapshot(Read(snapshotWords), counts[step]));
                outputs[step] = Read();
            }
        }

        var worst = new Snapshot(Read(snapshotWords), counts.Max());
        return new SegmentCost(counts.Average(), worst, samples, Stack: Read(), LastOutput: Read())
        {
            Outputs = outputs,
        };
    }

    private int Read() => Read(1)[0];

    private int[] Read(int count)
    {
        var words = new int[count];
        return output.TryRead(words) ? words : throw TargetErrors.BenchFailed(subject.Name, output.WhyItEnded());
    }
}
