using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Emit;

/// <summary>The kinds of line that templates/observer/source.sbn spells.</summary>
internal enum LineKind
{
    Heading,
    Define,
    Declare,
    Assign,
    SinCos,
    ShortSinCos,
    Status,
    If,
    IfRarely,
    Else,
    End,
    Unused,
    Fence,
}

/// <summary>One line of a function, for the template to spell by its kind.</summary>
internal sealed record CLine(LineKind Kind, string Indent, string Name, string Value, string Format);
