namespace ObsGen.Modeling;

// Whole numbers and flags. In the C they are plain int32_t values, and sums, products and comparisons of them are
// exact.
public sealed partial class Observer
{
    /// <summary>
    /// Declares an input port that is a whole number. It is clipped to its bounds, which sets the limit status bit.
    /// </summary>
    public Expr WholeInput(string name, int min, int max) => AddInput(Quantity.WholePort(name, min, max));

    /// <summary>Declares an input port that is 0 or 1, and returns whether it is 1.</summary>
    public Condition FlagInput(string name) => WholeInput(name, 0, 1) > 0;

    /// <summary>
    /// Declares an output port that is a whole number. The value is rounded, and held between the bounds, which sets
    /// the limit status bit.
    /// </summary>
    public void WholeOutput(string name, int min, int max, Expr value) =>
        AddOutput(Quantity.WholePort(name, min, max), Expr.Limit(Expr.Round(value), min, max));

    /// <summary>
    /// Declares a whole output whose values, from 0, have names. The header has a macro for each, such as
    /// <c>NAME_MODE_IDLE</c> for the value <c>idle</c> of the output <c>mode</c>.
    /// </summary>
    public void NamedOutput(string name, Expr value, params string[] names)
    {
        var macros = outputs.SelectMany(output => output.Port.ValueNames.Select(each => $"{output.Port.Name}_{each}"));
        var taken = macros.ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (names.FirstOrDefault(each => !taken.Add(Names.Checked($"{name}_{each}"))) is { } repeated)
        {
            throw SpecErrors.BadName(repeated, "gives a macro that an earlier value has");
        }

        WholeOutput(name, 0, names.Length - 1, value);
        outputs[^1].Port.ValueNames = [.. names];
    }

    /// <summary>Declares an output port that is 1 while a condition holds, and else 0.</summary>
    public void FlagOutput(string name, Condition condition) => WholeOutput(name, 0, 1, condition.AsNumber);

    /// <summary>
    /// Declares a state that is a whole number, like a <see cref="Counter"/> with any range and start.
    /// </summary>
    public State WholeState(string name, int min, int max, int initial = 0) =>
        AddState(Quantity.WholeState(name, min, max, initial));

    /// <summary>
    /// Declares a state that is 0 or 1. <see cref="Modeling.State.IsSet"/> reads and assigns it as a condition.
    /// </summary>
    public State Flag(string name, bool initial = false) => WholeState(name, 0, 1, initial ? 1 : 0);
}
