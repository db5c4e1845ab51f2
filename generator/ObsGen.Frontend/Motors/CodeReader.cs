using ObsGen.Files;
using static System.FormattableString;

namespace ObsGen.Frontend.Motors;

/// <summary>Reads the motor file's <c>[code]</c> table.</summary>
internal static class CodeReader
{
    private const double Degree = Math.PI / 180;

    // In degrees. The finest is about what 32 bits give, and at the coarsest the C counts as lost.
    private const double Finest = 0.001;
    private const double Coarsest = 1;

    public static IReadOnlyList<string> Keys { get; } = ["tolerance", "core"];

    public static CodeOptions Read(TomlValue? entry, List<Diagnostic> warnings)
    {
        var table = entry?.Table().AllowOnly(Keys);
        var (tolerance, core) = (table?["tolerance"], table?["core"]);
        var options = new CodeOptions(
            tolerance is null ? null : ToleranceOf(tolerance),
            core is null ? null : CoreOf(core)
        );
        if (tolerance is null && core is not null)
        {
            const string Message =
                "`core` changes nothing without a tolerance. Add one, as in tolerance = \"0.05 deg\".";
            warnings.Add(new(19, Message, core.Location, IsWarning: true));
        }

        return options;
    }

    private static double ToleranceOf(TomlValue entry)
    {
        var angle = entry.Number(Unit.Radian);
        var degrees = Math.Round(angle / Degree, 9);
        if (degrees is >= Finest and <= Coarsest)
        {
            return angle;
        }

        var bare = entry.Amount().UnitText.Length == 0 ? " A bare number is in rad." : "";
        throw new Diagnostic(
            18,
            Invariant($"`tolerance` is {degrees:G3} degrees, and must be from {Finest} to {Coarsest}.{bare} ")
                + "Write it as in tolerance = \"0.05 deg\", or leave it out for the most accurate code.",
            entry.Location
        ).ToException();
    }

    private static string CoreOf(TomlValue entry)
    {
        var name = entry.Text().Trim();
        return CodeOptions.Cores.FirstOrDefault(core => core.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new Diagnostic(
                18,
                $"there are no costs for the core `{Spelling.Excerpt(name)}`. Take the one that is most like yours: "
                    + $"{string.Join(", ", CodeOptions.Cores)}. The C runs on any.",
                entry.Location
            ).ToException();
    }
}
