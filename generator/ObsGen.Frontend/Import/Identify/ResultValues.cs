using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Files;
using ObsGen.Frontend.Motors;

namespace ObsGen.Frontend.Import;

/// <summary>
/// The outputs of <c>identify</c> as numbers. They are the floats of identify_si.h if any has a fraction or a unit,
/// since no inductance is a whole number of henries. Otherwise they are counts, or the bits of those floats.
/// </summary>
internal sealed partial class ResultValues(ShownStruct shown, ImportSource source, DriveRatings? drive)
{
    // As a float this is 5e-10. As counts it is 48 times a port's base.
    private const int SmallestFloatBits = 0x3000_0000;

    private static readonly string[] Winding = ["resistance", "inductance_d", "inductance_q"];

    public bool AreCounts => WindingWords.All(word => word is not null) && !AreFloatBits;

    private bool AreFloatBits => WindingWords.All(word => word >= SmallestFloatBits);

    private IEnumerable<int?> WindingWords => Winding.Where(Has).Select(name => Word(shown.Members[name].Text));

    public bool Has(string name) => shown.Members.ContainsKey(name);

    public SourceLocation LocationOf(string name) => source.At(shown.Members[name].Line);

    /// <summary>An output that is a whole number in either struct. A script may print it as a float.</summary>
    public int Code(string name) =>
        shown.Members[name].Text is [>= '0' and <= '9' and var digit, '.', .. var zeros] && zeros.Trim('0') == ""
            ? digit - '0'
            : Whole(name);

    /// <summary>The value in SI units, or null if the file lacks it.</summary>
    public double? Si(string name, Unit unit)
    {
        if (!Has(name))
        {
            return null;
        }

        if (AreCounts)
        {
            return FromCounts(name);
        }

        var value = shown.Members[name];
        if (AreFloatBits)
        {
            return BitConverter.Int32BitsToSingle(Whole(name));
        }

        // A watch window can show an integer with a fraction, in a Q format that it does not name.
        var isInteger = value.Type != "" && !value.Type.Contains("float") && !value.Type.Contains("double");
        var si = isInteger ? null : Amount.Parse(FloatSuffix().Replace(value.Text, ""))?.In(unit);

        // A spreadsheet may have written some counts with an exponent.
        var isCounts = unit == Unit.Henry && si > Plausibility.Inductance.Max * 10;
        return si is { } known && !isCounts ? known : throw Unreadable(name, "a number in SI units like the others");
    }

    private static int? Word(string text)
    {
        if (text is "true" or "false")
        {
            return text == "true" ? 1 : 0;
        }

        var match = WordShape().Match(text);
        double? value = match switch
        {
            _ when match.Groups["hex"].Success => Convert.ToInt64(match.Groups["hex"].Value, 16),
            _ when match.Groups["q"].Success => Math.Round(Math.ScaleB(Number("real"), (int)Number("q"))),
            _ when match.Groups["whole"].Success => Number("whole"),
            _ => null,
        };
        return value is >= int.MinValue and <= uint.MaxValue ? unchecked((int)(long)value) : null;

        double Number(string group) => double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);
    }

    // Code Composer Studio adds the number format in parentheses.
    [GeneratedRegex(
        @"\A((0x(?<hex>[0-9a-f]{1,8})|(?<whole>-?(0|[1-9][0-9]*)))[ul]*( \((hex|decimal)\))?"
            + @"|(?<real>-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?) \(Q-Value ?\((?<q>[0-9]{1,2})\)\))\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WordShape();

    [GeneratedRegex(@"(?<=[0-9])(f| \(Decimal\))\z")]
    private static partial Regex FloatSuffix();

    private int Whole(string name) => Word(shown.Members[name].Text) ?? throw Unreadable(name, "a whole number");

    private double FromCounts(string name)
    {
        var port = IdentifyResults.Required(drive, source).Outputs.FirstOrDefault(known => known.Quantity.Name == name)
            ?? throw ImportErrors.Ratings($"the spec `identify` has no output `{name}`.", LocationOf(name));
        var value = Whole(name) * port.Lsb;
        return Math.Abs(value) <= 2 * port.Quantity.Limit
            ? value
            : throw ImportErrors.Damaged(
                $"`{name}` is beyond what identify can return. Save the output struct again, from its first member.",
                LocationOf(name)
            );
    }

    private DiagnosticException Unreadable(string name, string expected) =>
        ImportErrors.Damaged(
            $"`{name}` is \"{Spelling.Excerpt(shown.Members[name].Text)}\", not {expected}. "
                + "Show all members of one struct in decimal or hex, with a point before any fraction.",
            LocationOf(name)
        );
}
