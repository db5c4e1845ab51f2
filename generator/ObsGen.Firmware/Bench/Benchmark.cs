using ObsGen.Firmware.Bench.Bounds;

namespace ObsGen.Firmware.Bench;

/// <summary>The cost of one observer or baseline. Sizes are in bytes.</summary>
public sealed record Benchmark
{
    internal Benchmark(string name, int steps, double sampleRate, Measurement measured)
    {
        var hostile = measured.Segments.Skip(1);
        Name = name;
        Steps = steps;
        SampleRate = sampleRate;
        MeanInstructions = measured.Segments[0].Mean;
        WorstInstructions = measured.Segments[0].Worst.Instructions;
        HostileInstructions = hostile.Max(segment => (int?)segment.Worst.Instructions);
        TuneInstructions = measured.TuneInstructions;
        Flash = measured.Flash;
        Ram = measured.Ram;
        Stack = measured.Segments[^1].Stack;
        CyclesEstimate = measured.Cycles;
        Bound = measured.Bound;
        WhyNoBound = measured.WhyNoBound;
    }

    public string Name { get; }

    public int Steps { get; }

    public double SampleRate { get; }

    public double MeanInstructions { get; }

    public int WorstInstructions { get; }

    /// <summary>The worst step over hostile inputs, which take the rare branches. Null for a baseline.</summary>
    public int? HostileInstructions { get; }

    /// <summary>A call to NAME_tune. Null if nothing is tunable.</summary>
    public int? TuneInstructions { get; }

    public int Flash { get; }

    public int Ram { get; }

    public int Stack { get; }

    /// <summary>Null when QEMU gave no trace.</summary>
    public CycleEstimate? CyclesEstimate { get; }

    /// <summary>Null where none can be given.</summary>
    public StepBound? Bound { get; }

    /// <summary>Null where there is one.</summary>
    public string? WhyNoBound { get; }

    /// <summary>Null for a baseline.</summary>
    public int? C28xCyclesEstimate { get; internal init; }

    /// <summary>Null without a clock or an estimate of the cycles.</summary>
    public PeriodShare? PeriodShareEstimate { get; private init; }

    /// <summary>The part of the sample period that the bound's cycles take. Null without a clock or a bound.</summary>
    public double? PeriodShareBound { get; private init; }

    /// <param name="clock">The core's, in Hz.</param>
    public Benchmark At(double clock)
    {
        var period = clock / SampleRate;
        return this with
        {
            PeriodShareEstimate = CyclesEstimate is { } seen ? new(seen.MeanHigh / period, seen.Worst / period) : null,
            PeriodShareBound = Bound?.Cycles / period,
        };
    }
}

/// <summary>The part of the sample period that a step takes, at the upper timings. One is all of it.</summary>
public sealed record PeriodShare(double Mean, double Worst);
