using System.Collections.Concurrent;
using System.Text.Json;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;

namespace ObsGen.Tests.Support;

/// <summary>The built-in observers, each compiled once per motor for the whole test run.</summary>
internal static class CompiledObservers
{
    private static readonly ConcurrentDictionary<(string, Motor, string), Lazy<IntegerProgram>> Cache = [];

    private static readonly AsyncLocal<CodeOptions?> Code = new();

    public static IntegerProgram Program(string name, Motor motor)
    {
        motor = motor with { Code = Code.Value ?? motor.Code };
        return Cache
            .GetOrAdd(Key(name, motor), _ => new(() => Compilation.Of(SpecCatalog.BuiltIn.Observer(name).Build(motor))))
            .Value;
    }

    /// <summary>Runs other tests' checks as if each of their motors had a <c>[code]</c> table.</summary>
    public static void With(CodeOptions code, Action checks)
    {
        Code.Value = code;
        try
        {
            checks();
        }
        finally
        {
            Code.Value = null;
        }
    }

    public static IntegerMachine Machine(string name, Motor motor) => new(Program(name, motor));

    // A motor compares its two tables by reference, so they enter the key as text.
    private static (string, Motor, string) Key(string name, Motor motor) =>
        (
            name,
            motor with
            {
                Bases = TestMotors.Horvath.Bases,
                Settings = TestMotors.Horvath.Settings,
            },
            JsonSerializer.Serialize(
                motor.Settings.GetValueOrDefault(name)?.ToDictionary(entry => entry.Key, entry => entry.Value.Value)
            ) + string.Join(' ', motor.Bases)
        );
}
