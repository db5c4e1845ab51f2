using ObsGen.Compiler.Integer;
using ObsGen.Files;

namespace ObsGen.Compiler.Emit;

/// <summary>
/// The arrays and routines that one observer uses beyond the shared arithmetic. They go into its own file.
/// </summary>
internal sealed class CTables
{
    private const int NumbersPerLine = 8;

    private readonly Dictionary<IntTable, string> names = [];
    private readonly HashSet<IntOp> operations = [];
    private readonly bool usesShortSinCos;

    public CTables(IntegerProgram program, string observerName)
    {
        usesShortSinCos = Statement.Flatten(program.Step).Any(statement => statement is SinCos { IsShort: true });
        foreach (var value in Statement.Flatten(program.Statements).SelectMany(statement => statement.Parts))
        {
            operations.Add(value.Op);
            if (value.Table is { } table && !names.ContainsKey(table))
            {
                var number = 1 + names.Keys.Count(other => other.Role == table.Role);
                names[table] = $"obsgen_{observerName}_{table.Role}_{number}";
            }
        }
    }

    public Phrase Search(IntExpr search, Phrase value) =>
        "obsgen_search(" + value + $", {names[search.Table!]}, {search.Max}, {1 << int.Log2((int)search.Max)})";

    /// <param name="place">The row, and the column if there is one.</param>
    public Phrase Entry(IntExpr entry, Phrase[] place)
    {
        var index = entry.Stride == 0 ? place[0] : "(" + place[0] + $" * {entry.Stride}) + " + place[1];
        return $"{names[entry.Table!]}[" + index + (entry.N == 0 ? "]" : $" + {entry.N}]");
    }

    /// <summary>Their definitions; nothing if the observer uses none.</summary>
    public string Definitions() => ShortForms() + FunctionsAndTables();

    private string ShortForms() =>
        Templates.Render(
            "observer/short_forms",
            new
            {
                UsesShortProduct = operations.Contains(IntOp.ShortProduct),
                UsesHalfByHalf = operations.Contains(IntOp.HalfByHalf),
                UsesWordByHalf = operations.Contains(IntOp.WordByHalf),
                UsesRoughUpperWord = operations.Contains(IntOp.RoughUpperWord),
                UsesReciprocal = operations.Contains(IntOp.ShortReciprocal),
                UsesInverseSqrt = operations.Contains(IntOp.ShortInverseSqrt),
                UsesSqrt = operations.Contains(IntOp.ShortSqrt),
                UsesAtan = operations.Contains(IntOp.ShortAtan2),
                UsesDividingAtan = operations.Contains(IntOp.DividingAtan2),
                UsesSines = usesShortSinCos,
            }
        );

    private string FunctionsAndTables() =>
        Templates.Render(
            "observer/functions",
            new
            {
                UsesHalvings = operations.Contains(IntOp.Halvings),
                UsesLog = operations.Contains(IntOp.Log2),
                UsesSpareBits = operations.Contains(IntOp.SpareBits),
                UsesShiftUp = operations.Contains(IntOp.ShiftUp),
                UsesShiftDown = operations.Contains(IntOp.ShiftDown),
                UsesDivide = operations.Contains(IntOp.Divide),
                UsesSearch = operations.Contains(IntOp.Search),
                Tables = names.Select(entry => Describe(entry.Key, entry.Value)).ToArray(),
            }
        );

    private static object Describe(IntTable table, string name)
    {
        var lines = table
            .Counts()
            .Zip(table.Reals.Values)
            .Chunk(NumbersPerLine)
            .Select(line => new
            {
                Counts = string.Join(", ", line.Select(number => CText.Integer(number.First))),
                From = CText.Real(line[0].Second),
                To = CText.Real(line[^1].Second),
            });
        return new
        {
            Name = name,
            Role = table.Role.Replace('_', ' '),
            table.Q,
            table.Reals.Count,
            Lines = lines.ToArray(),
        };
    }
}
