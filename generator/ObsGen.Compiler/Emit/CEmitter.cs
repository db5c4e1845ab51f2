using ObsGen.Compiler.Integer;
using ObsGen.Files;

namespace ObsGen.Compiler.Emit;

/// <param name="Prefix">Goes before the observer's name in file names and C identifiers.</param>
/// <param name="Command">The command that makes the files again, for their banner.</param>
public sealed record EmitOptions(string Prefix, string Command);

/// <summary>Renders an integer program as NAME.h, NAME.c, NAME.json and NAME_si.h.</summary>
public static class CEmitter
{
    /// <summary>The generator's version, as every banner and manifest gives it.</summary>
    public static string Version { get; } = typeof(CEmitter).Assembly.GetName().Version!.ToString(3);

    /// <summary>The arithmetic that all observers in a folder share.</summary>
    public static IReadOnlyList<GeneratedFile> SharedFiles() =>
        [
            .. Resources
                .NamesIn("templates/arithmetic")
                .Select(name => new GeneratedFile(name, Templates.Render($"arithmetic/{name}", new { Version }))),
        ];

    public static IReadOnlyList<GeneratedFile> Emit(IntegerProgram program, EmitOptions options)
    {
        var name = options.Prefix + program.Observer.Name;
        var banner = Banner.Write(program.Observer, name, options.Command);
        var ranges = StateRanges.Of(program);
        return
        [
            new($"{name}.h", Header(program, ranges, name, banner)),
            new($"{name}.c", Source(program, new CTables(program, name), name, banner)),
            new($"{name}.json", Manifest.Write(program, ranges, name, options.Command)),
            new($"{name}_si.h", SiHeader.Write(program, name)),
        ];
    }

    /// <summary>Whether firmware builds without this file of the named observer.</summary>
    public static bool IsOptional(GeneratedFile file, string name) =>
        file.Name == $"{name}.json" || file.Name == $"{name}_si.h";

    public static string CType(Field field) => field.IsAngle ? "uint32_t" : "int32_t";

    private static string Header(IntegerProgram program, IReadOnlyList<Field> ranges, string name, string banner) =>
        Templates.Render(
            "observer/header",
            new
            {
                Name = name,
                Macro = name.ToUpperInvariant(),
                Banner = banner,
                SampleRate = CText.RealLiteral(program.SampleRate),
                Bases = Bases("IN", program.Inputs).Concat(Bases("OUT", program.Outputs)).ToArray(),
                NamedValues = NamedValues(program.Observer).ToArray(),
                Stop = StopOf(program),
                Inputs = CMember.Inputs(program.Inputs),
                Outputs = CMember.Outputs(program.Outputs),
                States = CMember.States(ranges),
                Parameters = CMember.Inputs(program.Parameters),
                ParameterBases = Bases("PARAMETER", program.Parameters).ToArray(),
                StackBytes = StackEstimate.Bytes(program),
                Exceptions = AccuracyNotes.Of(program),
                HasSeed = program.Seed.Count > 0,
                SeedSpeed = CText.Real(program.SeedInputs[1].Base),
            }
        );

    private static string Source(IntegerProgram program, CTables tables, string name, string banner) =>
        Templates.Render(
            "observer/source",
            new
            {
                Name = name,
                Macro = name.ToUpperInvariant(),
                Banner = banner,
                States = CMember.States(program.States),
                Restarted = CMember.States([.. program.States.Where(state => !state.SurvivesRestart)]),
                Seed = CFunction.Seed(program, name, tables),
                Step = CFunction.Step(program, name, tables),
                Parameters = CMember.Inputs(program.Parameters),
                Tune = CFunction.Tune(program, name, tables),
                Functions = tables.Definitions(),
                IntegerProgram.RestartCount,
                Stop = StopOf(program),
            }
        );

    private static object? StopOf(IntegerProgram program) =>
        SafeStop.Of(program) is { } stop
            ? new
            {
                Outputs = stop.Outputs.Select(each => new { program.Outputs[each.Port].Name, each.Counts }).ToArray(),
                Failure = stop.Failure is { } failure
                    ? new { State = program.States[failure.State].Name, Code = failure.OnSaturation }
                    : null,
            }
            : null;

    private static IEnumerable<object> NamedValues(Observer observer) =>
        observer
            .Outputs.Select(output => output.Port)
            .Where(port => port.ValueNames.Count > 0)
            .Select(port => new
            {
                Port = port.Name,
                Macros = port.ValueNames.Select(value => $"{port.Name}_{value}".ToUpperInvariant()).ToArray(),
            });

    private static IEnumerable<object> Bases(string direction, IEnumerable<Field> ports) =>
        ports
            .Where(port => !port.IsAngle && !port.IsWhole)
            .Select(port => new
            {
                Name = $"{direction}_{port.Name.ToUpperInvariant()}",
                Value = CText.RealLiteral(port.Base),
                Unit = CText.Comment(port.Unit.Symbol),
            });
}
