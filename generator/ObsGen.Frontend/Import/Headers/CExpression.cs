using System.Globalization;
using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>A token of C, after macros are expanded.</summary>
/// <param name="Doubt">Set for a value that is not known.</param>
internal sealed record CToken(string Text, bool IsFromMacro = false, string? Doubt = null)
{
    public static CToken Unknown(string doubt) => new("", Doubt: doubt);
}

/// <summary>
/// Works out a constant expression of C: arithmetic, comparisons, logic and casts. Whole numbers divide as they do in
/// C. Whatever else it meets has no value, and so has a whole number that might not fit its type.
/// </summary>
internal sealed partial class CExpression(IReadOnlyList<CToken> tokens)
{
    private const int MaxDepth = 64;

    private static readonly Operand Unknown = new(double.NaN, IsWhole: true);

    // Loosest first.
    private static readonly string[][] Operators =
    [
        ["||"],
        ["&&"],
        ["==", "!="],
        ["<", "<=", ">", ">="],
        ["<<", ">>"],
        ["+", "-"],
        ["*", "/", "%"],
    ];

    private int position;
    private int depth;
    private bool isMalformed;

    private string Next => position < tokens.Count && !isMalformed ? tokens[position].Text : "";

    public static double? Evaluate(IReadOnlyList<CToken> tokens)
    {
        var expression = new CExpression(tokens);
        var value = expression.Binary(0).Number;
        return expression.position == tokens.Count && !expression.isMalformed && double.IsFinite(value) ? value : null;
    }

    private static Operand Apply(string operation, Operand left, Operand right)
    {
        var (a, b, isWhole) = (left.Number, right.Number, left.IsWhole && right.IsWhole);
        return operation switch
        {
            "||" when left.IsTrue || right.IsTrue => Truth(true),
            "&&" when a == 0 || b == 0 => Truth(false),
            "==" or "!=" when AreSameName(left, right) is { } same => Truth(same == (operation == "==")),
            _ when !double.IsFinite(a) || !double.IsFinite(b) => Unknown,
            "||" or "&&" => Truth(operation == "&&"),
            "==" => Truth(a == b),
            "!=" => Truth(a != b),
            "<" => Truth(a < b),
            "<=" => Truth(a <= b),
            ">" => Truth(a > b),
            ">=" => Truth(a >= b),
            "+" => Of(a + b, isWhole),
            "-" => Of(a - b, isWhole),
            "*" => Of(a * b, isWhole),
            "/" => Of(a / b, isWhole),
            "%" when isWhole => Of(a % b, isWhole),
            "<<" or ">>" when isWhole && a >= 0 && b is >= 0 and < 32 => Of(
                Math.ScaleB(a, (int)(operation == "<<" ? b : -b)),
                isWhole
            ),
            _ => Unknown,
        };
    }

    // A header selects by `#define MOTOR Name` and `#if MOTOR == Name`, and another file numbers the names.
    private static bool? AreSameName(Operand left, Operand right) =>
        (left.Name, right.Name) is ({ } a, { } b) && (a.IsFromMacro || b.IsFromMacro) ? a.Text == b.Text : null;

    private static Operand Truth(bool holds) => new(holds ? 1 : 0, IsWhole: true);

    private static Operand Of(double number, bool isWhole) =>
        !isWhole ? new(number, IsWhole: false)
        : Math.Abs(number) <= int.MaxValue ? new(Math.Truncate(number), IsWhole: true)
        : Unknown;

    private static Operand Cast(string type, Operand value)
    {
        if (type.Contains("float") || type.Contains("double"))
        {
            return new(value.Number, IsWhole: false);
        }

        // A plain int has 16 bits on a C28x.
        var bits =
            type.Contains('8') ? 8
            : type.Contains("32") || type.Contains("64") || type.Contains("long") ? 32
            : 16;
        var (min, end) =
            type[0] == 'u' ? (0, Math.ScaleB(1, bits)) : (-Math.ScaleB(1, bits - 1), Math.ScaleB(1, bits - 1));
        return value.Number >= min && value.Number < end ? Of(value.Number, isWhole: true) : Unknown;
    }

    private static Operand Literal(string text)
    {
        var match = NumberShape().Match(text);
        if (match.Groups["real"] is { Success: true } real)
        {
            return new(double.Parse(real.Value, CultureInfo.InvariantCulture), IsWhole: false);
        }

        if (match.Groups["hex"] is { Success: true } hex)
        {
            return Of(Convert.ToInt64(hex.Value, 16), isWhole: true);
        }

        return match.Groups["whole"] is { Success: true } whole
            ? Of(Convert.ToInt64(whole.Value, whole.Value[0] == '0' ? 8 : 10), isWhole: true)
            : Unknown;
    }

    [GeneratedRegex(
        @"\A((0x(?<hex>[0-9a-f]{1,15})|(?<whole>0[0-7]{0,15}|[1-9][0-9]{0,15}))[ul]{0,3}"
            + @"|(?<real>([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)[fl]?)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumberShape();

    [GeneratedRegex(
        @"\A(float(32|64)?(_t)?|double(_t)?|u?int(_least|_fast)?(8|16|32|64)_t|int|long|short|(un)?signed)\z"
    )]
    private static partial Regex TypeWord();

    private Operand Binary(int level)
    {
        if (level == Operators.Length)
        {
            return Unary();
        }

        var left = Binary(level + 1);
        while (Operators[level].Contains(Next))
        {
            left = Apply(tokens[position++].Text, left, Binary(level + 1));
        }

        return left;
    }

    private Operand Unary()
    {
        isMalformed |= position == tokens.Count || depth == MaxDepth;
        if (isMalformed)
        {
            return Unknown;
        }

        depth++;
        var token = tokens[position++];
        var value = token.Text switch
        {
            "+" or "-" => Apply(token.Text, Truth(false), Unary()),
            "!" => Apply("==", Truth(false), Unary()),
            "(" => TypeWord().IsMatch(Next) ? Cast(TypeName(), Unary()) : Closed(Binary(0)),
            [var first, ..] when char.IsLetter(first) || first == '_' => Unknown with { Name = token },
            _ => Literal(token.Text),
        };
        depth--;
        return value;
    }

    private string TypeName()
    {
        List<string> words = [];
        while (TypeWord().IsMatch(Next))
        {
            words.Add(tokens[position++].Text);
        }

        return Closed(string.Join(' ', words));
    }

    private T Closed<T>(T inside)
    {
        isMalformed |= Next != ")";
        position += isMalformed ? 0 : 1;
        return inside;
    }

    /// <param name="Number">NaN if it is not known.</param>
    /// <param name="Name">Set if it is a bare name.</param>
    private sealed record Operand(double Number, bool IsWhole, CToken? Name = null)
    {
        public bool IsTrue => double.IsFinite(Number) && Number != 0;
    }
}
