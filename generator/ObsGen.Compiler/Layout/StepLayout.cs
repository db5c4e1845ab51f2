using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Layout;

/// <summary>
/// The step's statements as the C has them. The reference runs them as they were lowered, so comparing the two checks
/// this rearrangement too.
/// </summary>
internal static class StepLayout
{
    // Closer fences reload more fields, and farther ones let the compiler spill more copies of them.
    private const int FenceInterval = 12;

    // A Cortex-M0+ has so few registers that every part of a step is crowded.
    private const int CloseFenceInterval = 4;

    private const int MostNamesInHeading = 3;

    public static IReadOnlyList<Statement> Of(IntegerProgram program) =>
        Arranged(
            WithGuardHeadings(Substitution.InlineConditions(program.Step)),
            hasFewRegisters: program.Observer.Code is { Tolerance: not null, Core: CodeOptions.CortexM0Plus }
        );

    private static List<Statement> Arranged(IReadOnlyList<Statement> block, bool hasFewRegisters)
    {
        bool IsFenced(int count, bool isCrowded) =>
            hasFewRegisters ? count % CloseFenceInterval == 0 : isCrowded && count % FenceInterval == 0;

        Statement WithArmsArranged(Statement statement) =>
            statement is If branch
                ? branch with
                {
                    Then = Arranged(branch.Then, hasFewRegisters),
                    Else = Arranged(branch.Else, hasFewRegisters),
                }
                : statement;

        var graph = new StatementGraph([.. block.Select(WithArmsArranged)]);
        var order = new StatementOrder(graph)
            .Parts.SelectMany(part =>
                part.Statements.Select((index, place) => (Index: index, IsFenced: IsFenced(place + 1, part.IsCrowded)))
            )
            .ToList();
        var stages = order.Select(next => next.Index).Order().Select(graph.HeadingOf).OfType<Heading>().Distinct();
        var headings = Sections.Starts(
            [.. order.Select(next => (graph.Statements[next.Index], graph.HeadingOf(next.Index)))],
            [.. stages]
        );
        var arranged = new List<Statement>();
        foreach (var ((index, isFenced), heading) in order.Zip(headings))
        {
            if (heading is not null)
            {
                arranged.Add(heading);
            }

            arranged.Add(graph.Statements[index]);
            if (isFenced)
            {
                arranged.Add(new Fence());
            }
        }

        return arranged;
    }

    /// <summary>
    /// Gives a heading to each rare block that revises states and shares its stage with an earlier one.
    /// </summary>
    private static List<Statement> WithGuardHeadings(IReadOnlyList<Statement> block)
    {
        var headed = new List<Statement>();
        var isHeadingFree = false;
        foreach (var statement in block)
        {
            if (statement is Heading)
            {
                isHeadingFree = true;
            }
            else if (statement is If { IsRare: true, Revised: [_, ..] names })
            {
                var rest = names.Count > MostNamesInHeading ? $" and {names.Count - MostNamesInHeading} more" : "";
                var title = $"Guard: revise {string.Join(", ", names.Take(MostNamesInHeading))}{rest}";
                headed.AddRange(isHeadingFree ? [] : [new Heading(title)]);
                isHeadingFree = false;
            }

            headed.Add(statement);
        }

        return headed;
    }
}
