using ObsGen.Files;

namespace ObsGen.Frontend.Import;

/// <summary>The file to import, and the user's choice among its motors.</summary>
internal sealed record ImportSource(string Text, SourceLocation Location, string? Pick = null)
{
    public SourceLocation At(int line) => Location with { Line = line };

    public void RequireNoPick()
    {
        if (Pick is not null)
        {
            throw ImportErrors.NothingToPick(Location);
        }
    }

    /// <summary>The motor that the user picked, or else the only one that the file has in use.</summary>
    public T Choose<T>(IReadOnlyList<T> motors, Func<T, string> nameOf, Func<T, bool> isInUse)
    {
        if (Pick is not null)
        {
            return motors.Where(motor => nameOf(motor) == Pick).ToList() is [var picked]
                ? picked
                : throw ImportErrors.WhichMotor(
                    $"this file has no motor `{Spelling.Excerpt(Pick)}`.",
                    Listed(motors.Select(nameOf)),
                    Location
                );
        }

        return motors.Where(isInUse).ToList() is [var only]
            ? only
            : throw ImportErrors.WhichMotor(
                "this file does not say which of its motors is meant.",
                Listed(motors.Select(nameOf)),
                Location
            );
    }

    /// <summary>Says that the file's own choice was followed, if there were others.</summary>
    public IEnumerable<string> OtherMotors(string chosen, IReadOnlyList<string> all) =>
        Pick is null && all.Count > 1
            ?
            [
                $"Of the file's {all.Count} motors, {Spelling.Excerpt(chosen)} is the one in use. "
                    + $"--pick takes another: {string.Join(", ", Listed(all.Where(name => name != chosen)))}.",
            ]
            : [];

    private static IEnumerable<string> Listed(IEnumerable<string> names) => names.Select(Spelling.Excerpt);
}
