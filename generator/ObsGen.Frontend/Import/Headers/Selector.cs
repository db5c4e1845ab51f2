using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>A condition on one macro: <c>MACRO == VALUE</c>, or <c>defined MACRO</c> with no value.</summary>
internal sealed partial record Selector(string Macro, string? Value)
{
    public string Label => Value ?? Macro;

    public static Selector? Of(Branch branch)
    {
        var match = Shape().Match(branch.Condition);
        var value = match.Groups["value"];
        return match.Success ? new(match.Groups["macro"].Value, value.Success ? value.Value : null) : null;
    }

    [GeneratedRegex(@"\A[(\s]*(defined[(\s]+(?<macro>\w+)|(?<macro>[A-Za-z_]\w*)[)\s]*==[(\s]*(?<value>\w+))[)\s]*\z")]
    private static partial Regex Shape();
}
