using System.Text.RegularExpressions;
using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>
/// The macros at the end of a header. A name that the file does not define may come from another file or from the
/// compiler's options. So a condition on it is open, not false, and a macro under an open condition has no value.
/// </summary>
internal sealed partial class MacroTable
{
    // Macros that each use the next one twice grow exponentially.
    private const int MaxExpandedLength = 1_000_000;
    private const int MaxDepth = 32;

    private static readonly Dictionary<string, double> Constants = new()
    {
        ["M_PI"] = Math.PI,
        ["MATH_PI"] = Math.PI,
        ["MATH_TWO_PI"] = Math.Tau,
    };

    private readonly Dictionary<string, Meaning> meanings = [];
    private readonly Dictionary<string, Meaning> pinned = [];
    private readonly Dictionary<Branch, bool?> compiled = [];
    private readonly HashSet<Branch> chosenPath;
    private readonly HashSet<Branch> rivals;
    private long expandedLength;

    /// <param name="chosen">A branch that is compiled, whatever the file selects.</param>
    /// <param name="rivals">Branches that are not, unless they are around the chosen one.</param>
    public MacroTable(CHeader header, Branch chosen, IEnumerable<Branch> rivals)
    {
        chosenPath = [.. chosen.Path];
        this.rivals = [.. rivals.Except(chosenPath)];

        // Other conditions on the same macros must follow the choice.
        foreach (var selector in this.rivals.Select(Selector.Of).OfType<Selector>().Where(rival => rival.Value is null))
        {
            pinned[selector.Macro] = new(Body: null);
        }

        foreach (var selector in chosen.Path.Select(Selector.Of).OfType<Selector>())
        {
            pinned[selector.Macro] = new(selector.Value ?? "");
        }

        Walk(header.Root, openLine: null);
    }

    /// <summary>Null if that depends on something outside the file.</summary>
    public bool? IsCompiled(Branch branch) => compiled.GetValueOrDefault(branch, false);

    public bool Mentions(string name, string word) => Expanded(name).Exists(token => token.Text == word);

    public Finding Number(string name)
    {
        if (MeaningOf(name) is null or { Body: null, Doubt: null })
        {
            return Finding.Absent(name);
        }

        var tokens = Expanded(name);
        if (CExpression.Evaluate(tokens) is { } value)
        {
            return new(value, name);
        }

        return Finding.Lacking(
            tokens.Find(token => token.Doubt is not null)?.Doubt
                ?? $"{name} is `{Spelling.Excerpt(MeaningOf(name)!.Body!)}`, which this file does not make a number"
        );
    }

    [GeneratedRegex(
        @"\bdefined\b\s*(?:\(\s*(?<asked>\w+)\s*\)|(?<asked>\w+))"
            + @"|\.?[0-9](?:[eE][-+]|[\w.])*|\w+|[<>=!]=|&&|\|\||<<|>>|\S"
    )]
    private static partial Regex Token();

    private Meaning? MeaningOf(string name) => pinned.GetValueOrDefault(name) ?? meanings.GetValueOrDefault(name);

    /// <param name="openLine">The line of an open condition that decides whether the branch is compiled.</param>
    private void Walk(Branch branch, int? openLine)
    {
        compiled[branch] = openLine is null ? true : null;
        foreach (var item in branch.Items)
        {
            if (item is Macro macro)
            {
                meanings[macro.Name] = After(macro, openLine);
            }
            else
            {
                WalkChain(((Conditional)item).Branches, openLine);
            }
        }
    }

    private void WalkChain(List<Branch> chain, int? openLine)
    {
        if (chain.Find(chosenPath.Contains) is { } chosen)
        {
            Walk(chosen, openLine);
            return;
        }

        foreach (var branch in chain)
        {
            var holds = rivals.Contains(branch) ? false : Holds(branch);
            if (holds == false)
            {
                continue;
            }

            openLine ??= holds is null ? branch.Line : null;
            Walk(branch, openLine);
            if (holds == true)
            {
                return;
            }
        }
    }

    private Meaning After(Macro macro, int? openLine)
    {
        var name = Spelling.Excerpt(macro.Name);
        if (openLine is not null)
        {
            return new(null, $"{name} depends on the condition on line {openLine}, which this file does not settle");
        }

        var isConflict =
            macro.Body is not null
            && meanings.GetValueOrDefault(macro.Name) is { Body: { } earlier } known
            && (earlier != macro.Body || known.Doubt is not null);
        return new(macro.Body, isConflict ? $"{name} is defined again on line {macro.Line}" : null);
    }

    private bool? Holds(Branch branch)
    {
        if (branch.IsGuard && MeaningOf(((Macro)branch.Items[0]).Name) is null)
        {
            return true;
        }

        return CExpression.Evaluate(Expanded(branch.Condition)) is { } value ? value != 0 : null;
    }

    private List<CToken> Expanded(string text)
    {
        List<CToken> tokens = [];
        Expand(text, 0, tokens);
        return tokens;
    }

    // As text, like the preprocessor: a body without parentheses takes the precedence of its surroundings.
    private void Expand(string text, int depth, List<CToken> tokens)
    {
        expandedLength += text.Length;
        if (expandedLength > MaxExpandedLength || depth > MaxDepth)
        {
            tokens.Add(CToken.Unknown("the macros use each other too often, or in a circle"));
            return;
        }

        foreach (Match match in Token().Matches(text))
        {
            if (match.Groups["asked"] is { Success: true } asked)
            {
                tokens.Add(IsDefined(asked.Value));
                continue;
            }

            switch (MeaningOf(match.Value))
            {
                case { Doubt: { } doubt }:
                    tokens.Add(CToken.Unknown(doubt));
                    break;
                case { Body: { } body }:
                    Expand(body, depth + 1, tokens);
                    break;
                default:
                    var known = Constants.TryGetValue(match.Value, out var constant);
                    tokens.Add(new(known ? $"{constant:R}" : match.Value, IsFromMacro: depth > 0));
                    break;
            }
        }
    }

    private CToken IsDefined(string name) =>
        MeaningOf(name) switch
        {
            { Body: not null } => new("1"),
            { Doubt: null } => new("0"),
            _ => CToken.Unknown($"the file does not say whether {Spelling.Excerpt(name)} is defined"),
        };

    /// <param name="Body">Null if the macro is not defined, or may not be.</param>
    /// <param name="Doubt">Why its value is not known.</param>
    private sealed record Meaning(string? Body, string? Doubt = null);
}
