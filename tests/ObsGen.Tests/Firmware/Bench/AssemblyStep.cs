using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Targets;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Bench;

/// <summary>A step in assembly, which returns at its end. It has one word of input, at r1, and of output.</summary>
internal static class AssemblyStep
{
    private const string Header = """
        typedef struct { int words[5]; } known_state;
        typedef struct { int rounds; } known_input;
        typedef struct { int echo; } known_output;
        void known_init(known_state *s);
        void known_step(known_state *s, const known_input *in, known_output *out);
        """;

    public static Subject Of(string step)
    {
        var end = step.EndsWith("pc}", StringComparison.Ordinal) ? "" : "bx lr";
        var source = $"""
            __asm__(".syntax unified; .global known_init, known_step; .thumb_func; known_init: bx lr;"
                    ".thumb_func; known_step: {step}; {end}; .balign 4");
            """;
        return new Subject("known", [new("known.h", Header), new("known.c", source)], Inputs: 1, HasSeed: false);
    }

    public static Measurement Measure(string target, string step, int[] inputs, bool withCycles = true) =>
        InstructionCounter.Measure(For(Named(target)), Of(step), [new("rounds", inputs) { Init = true }], withCycles);
}
