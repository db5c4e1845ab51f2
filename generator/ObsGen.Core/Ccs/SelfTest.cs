using ObsGen.Core.Files;
using ObsGen.Core.Integer;
using ObsGen.Core.Reference;
using ObsGen.Core.Targets;
using ObsGen.Core.Verify;

namespace ObsGen.Core.Ccs;

/// <summary>The firmware's self-test: its inputs, and the checksums that the reference gets from the same calls.</summary>
internal sealed class SelfTest
{
    private const int RecordedRows = 64, SeedTheta = 0x3000_0000, SeedOmega = 1 << 22;

    // Enough at full range for a restart, then 16 rows at each of 16 amplitudes.
    private const int FullRangeRows = 320, RandomRows = FullRangeRows + 256;
    private const uint Multiplier = 0x9E3779B1;

    private readonly List<(IReadOnlyList<Field> Ports, int[] Inputs)> tables = [];
    private readonly List<object> cases = [];
    private readonly IReadOnlyList<IntegerProgram> programs;

    public SelfTest(IReadOnlyList<IntegerProgram> programs, string prefix)
    {
        this.programs = programs;
        foreach (var program in programs)
        {
            var inputs = Recorded(program);

            // Observers with the same ports share a table.
            if (!tables.Exists(table => table.Inputs.SequenceEqual(inputs)))
            {
                tables.Add((program.Inputs, inputs));
            }

            cases.Add(new
            {
                Name = prefix + program.Observer.Name,
                program.Inputs,
                program.Outputs,
                States = program.States.Count,
                Table = tables.FindIndex(table => table.Inputs.SequenceEqual(inputs)),
                Expected = CcsProject.Literal((int)Checksum(program, inputs)),
            });
        }
    }

    public int TableWords => 2 * tables.Sum(table => table.Inputs.Length);

    public IEnumerable<GeneratedFile> Files()
    {
        var view = new
        {
            Cases = cases,
            Tables = tables.ConvertAll(table => new
            {
                Ports = table.Ports.Select(port => port.Name).ToList(),
                Rows = table.Inputs.Select(CcsProject.Literal).Chunk(table.Ports.Count).ToList(),
            }),
            RecordedRows,
            RandomRows,
            FullRangeRows,
            SeedTheta = CcsProject.Literal(SeedTheta),
            SeedOmega,
            Multiplier = CcsProject.Literal(unchecked((int)Multiplier)),
            MostStates = programs.Max(program => program.States.Count),
            MostInputs = programs.Max(program => program.Inputs.Count),
        };
        string[] names = ["obsgen_selftest.h", "obsgen_selftest.c", "obsgen_vectors.h"];
        return names.Select(name => CcsProject.Firmware(name, view));
    }

    /// <summary>The end of a typical run. A shorter run is repeated.</summary>
    private static int[] Recorded(IntegerProgram program)
    {
        var inputs = Segment.Of(program, Workloads.Typical(program.Observer)).Inputs;
        return [.. Enumerable.Repeat(inputs, RecordedRows).SelectMany(run => run.TakeLast(RecordedRows * program.Inputs.Count)).Take(RecordedRows * program.Inputs.Count)];
    }

    private static uint Checksum(IntegerProgram program, int[] recorded)
    {
        var (machine, outputs, checksum) = (new IntegerMachine(program), new int[program.Outputs.Count], 0u);
        Play(recorded);
        machine.SeedRaw(SeedTheta, SeedOmega);
        Play(recorded);
        Play(Noise(program.Inputs.Count));
        return checksum;

        void Play(IEnumerable<int> inputs)
        {
            foreach (var row in inputs.Chunk(program.Inputs.Count))
            {
                var status = (int)machine.StepRaw(row, outputs);
                foreach (var word in (int[])[.. outputs, status, .. machine.RawStates])
                {
                    checksum = (checksum ^ (uint)word) * Multiplier;
                    checksum ^= checksum >> 15;
                }
            }
        }
    }

    private static IEnumerable<int> Noise(int inputs)
    {
        var noise = 1u;
        for (var index = 0; index < RandomRows * inputs; index++)
        {
            var shift = Math.Max(index / inputs - FullRangeRows, 0) / 16;
            noise ^= noise << 13;
            noise ^= noise >> 17;
            noise ^= noise << 5;
            yield return (int)((noise >> shift) - (0x8000_0000 >> shift));
        }
    }
}
