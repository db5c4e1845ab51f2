using System.Text;
using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>A <c>#define</c>, an <c>#undef</c> or a chain from <c>#if</c> to <c>#endif</c>.</summary>
internal abstract record HeaderItem;

/// <param name="Body">Null for an <c>#undef</c>.</param>
internal sealed record Macro(string Name, string? Body, int Line, Branch Branch) : HeaderItem;

internal sealed record Conditional(List<Branch> Branches) : HeaderItem;

/// <summary>The lines under one condition. The whole file is a branch with no parent.</summary>
/// <param name="condition">As an expression: <c>#ifdef X</c> is <c>defined X</c>, and <c>#else</c> is 1.</param>
internal sealed class Branch(Branch? parent, string condition, int line)
{
    public Branch? Parent => parent;

    public string Condition => condition;

    public int Line => line;

    public List<HeaderItem> Items { get; } = [];

    /// <summary>The branches around it, outermost first, and then itself.</summary>
    public IEnumerable<Branch> Path => (parent?.Path ?? []).Append(this);

    /// <summary>Whether it is an <c>#ifndef X</c> that starts by defining X.</summary>
    public bool IsGuard => Items is [Macro { Body: not null } first, ..] && condition == $"!defined {first.Name}";
}

/// <summary>The preprocessor lines of a C header, as a tree. Included files are not opened.</summary>
internal sealed partial class CHeader
{
    private const int MaxDepth = 32;

    private readonly ImportSource source;
    private readonly List<Macro> definitions = [];
    private Branch current;

    public CHeader(ImportSource source)
    {
        this.source = source;
        current = Root;
        foreach (var (line, text) in LogicalLines())
        {
            if (Directive().Match(text) is { Success: true } directive)
            {
                Add(directive.Groups[1].Value, directive.Groups[2].Value.Trim(), line);
            }
        }

        if (current != Root)
        {
            throw Damaged("this #if has no #endif", current.Line);
        }
    }

    public Branch Root { get; } = new(null, "1", 0);

    /// <summary>Every <c>#define</c>, whatever its conditions.</summary>
    public IReadOnlyList<Macro> Definitions => definitions;

    [GeneratedRegex(
        """
            (?<blank> // (?> \\[ \t]*\n | [^\n] )* | /\* .*? \*/ )  # a comment
            | (?<open> /\* )                                        # one without an end
            | (?<splice> \\[ \t]*\n )
            | " (?> \\[^\n] | [^"\n] )* "?                          # a string
            | [^/\\"\n]+
            | .
            """,
        RegexOptions.Singleline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Piece();

    [GeneratedRegex(@"\A\s*#\s*([a-z]+)(.*)")]
    private static partial Regex Directive();

    [GeneratedRegex(@"\A(\w+)(.*)")]
    private static partial Regex NameAndBody();

    // Without comments, and with continued lines joined.
    private IEnumerable<(int Line, string Text)> LogicalLines()
    {
        var text = new StringBuilder();
        var (start, line) = (1, 1);
        for (var piece = Piece().Match(source.Text + "\n"); piece.Success; piece = piece.NextMatch())
        {
            line += piece.Value.Count('\n');
            if (piece.Groups["open"].Success)
            {
                throw Damaged("this comment has no end", line);
            }

            if (piece.Value == "\n")
            {
                yield return (start, text.ToString());
                text.Clear();
                start = line;
            }
            else if (!piece.Groups["splice"].Success)
            {
                text.Append(piece.Groups["blank"].Success ? " " : piece.Value);
            }
        }
    }

    private void Add(string directive, string text, int line)
    {
        switch (directive)
        {
            case "define" or "undef" when NameAndBody().Match(text) is { Success: true } parts:
                Define(parts.Groups[1].Value, directive == "define" ? parts.Groups[2].Value : null, line);
                break;
            case "if" or "ifdef" or "ifndef":
                Open(directive == "if" ? text : $"{(directive == "ifndef" ? "!" : "")}defined {text}", line);
                break;
            case "elif" or "else":
                Close(directive, line);
                Enter(directive == "elif" ? text : "1", line);
                break;
            case "endif":
                Close(directive, line);
                break;
        }
    }

    private void Define(string name, string? body, int line)
    {
        // A macro with parameters is no number, and what uses it has no value here.
        if (body is ['(', ..])
        {
            return;
        }

        var macro = new Macro(name, body?.Trim(), line, current);
        current.Items.Add(macro);
        if (body is not null)
        {
            definitions.Add(macro);
        }
    }

    private void Open(string condition, int line)
    {
        if (current.Path.Count() > MaxDepth)
        {
            throw Damaged($"conditions are nested more than {MaxDepth} deep", line);
        }

        current.Items.Add(new Conditional([]));
        Enter(condition, line);
    }

    private void Enter(string condition, int line)
    {
        var chain = (Conditional)current.Items[^1];
        current = new Branch(current, condition, line);
        chain.Branches.Add(current);
    }

    private void Close(string directive, int line) =>
        current = current.Parent ?? throw Damaged($"this #{directive} has no #if", line);

    private DiagnosticException Damaged(string why, int line) =>
        ImportErrors.Damaged($"{why}. Give the whole header, as the compiler gets it.", source.At(line));
}
