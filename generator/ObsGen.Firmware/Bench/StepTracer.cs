using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>One step, kept so that it can run again.</summary>
/// <param name="Words">The state before it, then its inputs.</param>
internal sealed record Snapshot(int[] Words, int Instructions);

/// <summary>Runs single steps again while QEMU logs the address of every instruction, and prices what ran.</summary>
/// <param name="origin">The address of the code under test.</param>
/// <param name="bytes">Its length.</param>
internal sealed partial class StepTracer(Harness harness, CoreTimings core, int origin, int bytes)
{
    private const string LogName = "obsgen_trace.log";

    // QEMU 8.1 renamed the option.
    private static readonly string[][] OneInstructionAtATime =
    [
        ["-singlestep"],
        ["-accel", "tcg,one-insn-per-tb=on"],
    ];

    /// <summary>The cycles of each step, or null unless the log holds just the instructions counted.</summary>
    public Cycles[]? Price(IReadOnlyList<Snapshot> steps)
    {
        var replay = new Segment("replay", [.. steps.SelectMany(step => step.Words)]) { HoldsStates = true };
        harness.Load([replay], steps[0].Words.Length);
        var code = OneInstructionAtATime.Select(Trace).FirstOrDefault(code => code is not null);
        int[] addresses = code is null ? [] : [.. LoggedAddresses()];
        if (code is null || addresses.Length != steps.Sum(step => step.Instructions))
        {
            return null;
        }

        var prices = new ThumbPrices(core);
        var cycles = new Cycles[steps.Count];
        var start = 0;
        foreach (var (index, step) in steps.Index())
        {
            cycles[index] = prices.Of(code, origin, addresses.AsSpan(start, step.Instructions));
            start += step.Instructions;
        }

        return cycles;
    }

    /// <summary>The code as the harness prints it, or null if QEMU did not take the options.</summary>
    private ushort[]? Trace(string[] options)
    {
        string[] logging = ["-d", "exec,nochain", "-dfilter", $"0x{origin:x}+0x{bytes:x}", "-D", LogName];
        using var output = harness.Start(emulatorOptions: [.. options, .. logging]);
        var words = new int[(bytes + 3) / 4];
        var ran = output.TryRead(words) && output.Finish() is null && File.Exists(harness.PathOf(LogName));
        return ran ? MemoryMarshal.Cast<int, ushort>(words).ToArray() : null;
    }

    private IEnumerable<int> LoggedAddresses() =>
        File.ReadLines(harness.PathOf(LogName))
            .Select(line => TraceLine().Match(line))
            .Where(match => match.Success)
            .Select(match =>
                int.Parse(match.Groups[1].ValueSpan, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            );

    // As in "Trace 0: 0x7f3a [00800400/000001a4/00000110/ff000201] kre_step".
    [GeneratedRegex(@"\ATrace .*\[[0-9a-f]+/([0-9a-f]+)/")]
    private static partial Regex TraceLine();
}
