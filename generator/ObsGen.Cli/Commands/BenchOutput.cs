using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;

namespace ObsGen.Cli.Commands;

/// <summary>What <c>bench</c> prints: one table of what was counted, and one of what is estimated.</summary>
internal static class BenchOutput
{
    /// <param name="clock">In Hz, if it was given.</param>
    public static void Print(Terminal terminal, Toolchain toolchain, double? clock, IReadOnlyList<Benchmark> rows)
    {
        var method = $"{toolchain.Description}, counted under QEMU";
        terminal.Line($"Instructions per step on {toolchain.Target} ({method}); sizes in bytes:");
        var withTune = rows.Any(row => row.TuneInstructions is not null);
        string[] tune = withTune ? ["Tune"] : [];
        terminal.Table(
            ["Observer", "Mean", "Worst", "Hostile", "Bound", .. tune, "Flash", "RAM", "Stack", "Stack bound"],
            rows.Select(row => Counted(row, withTune))
        );
        terminal.Line(
            $"Hostile is the worst step seen on wild inputs.{(withTune ? " Tune is one call to NAME_tune." : "")}"
        );
        terminal.Line("A bound holds for any inputs and state. It is the longest path through this machine code.");
        foreach (var unbounded in rows.Where(row => row.WhyNoBound is not null).GroupBy(row => row.WhyNoBound))
        {
            terminal.Line($"No bound for {string.Join(", ", unbounded.Select(row => row.Name))}: {unbounded.Key}.");
        }

        if (rows.Any(row => row.HostileInstructions is null))
        {
            terminal.Line("The baselines are hand-written, without guards or a monitor. fixed_smo is a sliding-mode");
            terminal.Line(
                "observer in fixed point. The others are EKFs in float with N states: float_ekf_N loops over"
            );
            terminal.Line("full matrices, and sparse_float_ekf_N is written out without the zeros.");
        }

        terminal.Line();

        string[] shares = clock is null ? [] : ["Mean of period", "Worst of period", "Bound of period"];
        terminal.Line(
            $"Cycles per step, estimated and not measured{(clock is null ? "" : $", at {clock / 1e6:G6} MHz")}:"
        );
        terminal.Table(
            ["Observer", "Mean", "Worst", "Bound", .. shares, "C28x"],
            rows.Select(row => Estimated(row, withShares: clock is not null))
        );
        terminal.Line($"Mean and Worst price the instructions that ran at Arm's timings for the {toolchain.Target},");
        terminal.Line(
            "without wait states. Worst includes wild inputs. It, Bound and the shares take the upper timings."
        );
        terminal.Line("C28x comes from operation counts; the self-test of `obsgen ccs` measures it on your board.");
    }

    private static string[] Counted(Benchmark row, bool withTune) =>
        [
            row.Name,
            $"{row.MeanInstructions:F1}",
            $"{row.WorstInstructions}",
            $"{row.HostileInstructions}",
            $"{row.Bound?.Instructions}",
            .. withTune ? [$"{row.TuneInstructions}"] : Array.Empty<string>(),
            $"{row.Flash}",
            $"{row.Ram}",
            $"{row.Stack}",
            $"{row.Bound?.Stack}",
        ];

    private static string[] Estimated(Benchmark row, bool withShares)
    {
        var share = row.PeriodShareEstimate;
        string[] shares = withShares
            ? [$"{share?.Mean:0.0%}", $"{share?.Worst:0.0%}", $"{row.PeriodShareBound:0.0%}"]
            : [];
        return
        [
            row.Name,
            Mean(row.CyclesEstimate),
            $"{row.CyclesEstimate?.Worst}",
            $"{row.Bound?.Cycles}",
            .. shares,
            $"{row.C28xCyclesEstimate}",
        ];
    }

    private static string Mean(CycleEstimate? cycles) =>
        cycles?.MeanLow == cycles?.MeanHigh ? $"{cycles?.MeanHigh}" : $"{cycles?.MeanLow}-{cycles?.MeanHigh}";
}
