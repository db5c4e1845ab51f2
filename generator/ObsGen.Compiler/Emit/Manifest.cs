using System.Text.Json;
using System.Text.Json.Serialization;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Emit;

/// <summary>NAME.json: what a script needs in order to feed the C and read it.</summary>
internal static class Manifest
{
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    /// <param name="ranges">The states, as <see cref="StateRanges"/> narrows them.</param>
    public static string Write(IntegerProgram program, IReadOnlyList<Field> ranges, string name, string command) =>
        JsonSerializer.Serialize(
            new
            {
                Generator = "obsgen",
                CEmitter.Version,
                Name = name,
                Observer = program.Observer.Name,
                Motor = program.Observer.Motor.Name,
                Command = command,
                program.SampleRate,
                program.Observer.Tolerance,
                program.Observer.Code.Core,
                Inputs = program.Inputs.Select(field => Port(field, [])),
                Outputs = program.Outputs.Zip(program.Observer.Outputs, (field, output) =>
                    Port(field, output.Port.ValueNames)
                ),
                States = ranges.Select(field => new
                {
                    field.Name,
                    Type = CEmitter.CType(field),
                    Unit = field.Unit.Symbol,
                    field.Lsb,
                    field.Q,
                    Min = field.ToSi(field.Min),
                    Max = field.ToSi(field.Max),
                }),
                Parameters = program.Parameters.Count == 0 ? null : program.Parameters.Select(Parameter),
                Gains = program.Observer.Settings.InForce.ToDictionary(
                    setting => setting.Name,
                    setting => setting.Value
                ),
                program.Operations,
            },
            Options
        ) + "\n";

    private static object Parameter(Field field) =>
        new
        {
            field.Name,
            Type = CEmitter.CType(field),
            Unit = field.Unit.Symbol,
            field.Lsb,
            Min = field.ToSi(field.Min),
            Max = field.ToSi(field.Max),
            Default = field.Initial,
        };

    private static object Port(Field field, IReadOnlyList<string> valueNames) =>
        new
        {
            field.Name,
            Type = CEmitter.CType(field),
            Unit = field.Unit.Symbol,
            field.Lsb,
            Values = valueNames.Count > 0 ? valueNames : null,
        };
}
