using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Emit;

/// <summary>
/// The range that each state keeps between calls. It is often narrower than its format, which also holds the state on
/// the way to its limit.
/// </summary>
public static class StateRanges
{
    /// <summary>The states, each narrowed to what init, seed, tune and step are proved to leave in it.</summary>
    public static IReadOnlyList<Field> Of(IntegerProgram program) =>
        [.. program.States.Select((field, index) => Narrowed(program, field, index))];

    private static Field Narrowed(IntegerProgram program, Field field, int index)
    {
        List<IntExpr> values =
        [
            .. LastStores(program.Step, index, []),
            .. LastStores(program.Seed, index, []),
            .. LastStores(program.Tune, index, []),
        ];

        // The templates write what no statement does, such as the overflow count and a saturation's failure.
        if (field.IsAngle || values.Count == 0 || index == program.Observer.Failure?.State)
        {
            return field;
        }

        return field with
        {
            Min = (int)Math.Clamp(values.Min(value => value.Min), field.Min, field.InitialCounts),
            Max = (int)Math.Clamp(values.Max(value => value.Max), field.InitialCounts, field.Max),
        };
    }

    /// <summary>The values that the state may have been given last, on any path through the statements.</summary>
    /// <param name="before">The same, for the paths that lead to them.</param>
    private static List<IntExpr> LastStores(IEnumerable<Statement> statements, int state, List<IntExpr> before)
    {
        var last = before;
        foreach (var statement in statements)
        {
            if (statement is StoreState store && store.Index == state)
            {
                last = [store.Value];
            }
            else if (statement is If branch)
            {
                last = [.. LastStores(branch.Then, state, last).Union(LastStores(branch.Else, state, last))];
            }
        }

        return last;
    }
}
