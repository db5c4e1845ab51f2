namespace ObsGen.Modeling;

/// <summary>
/// A motor's stator flux against its current, in the rotor's frame and in SI units, with any magnet along d. It is
/// linear between its points and goes on in straight lines beyond them. Negative q currents mirror the positive ones.
/// </summary>
public sealed class FluxMap
{
    private readonly double[] currentsD;
    private readonly double[] currentsQ;
    private readonly (double D, double Q)[,] fluxes;

    // The inductances beyond the lowest d current, the highest d current and the highest q current.
    private readonly double belowD;
    private readonly double aboveD;
    private readonly double aboveQ;

    /// <param name="currentsD">At least two, rising.</param>
    /// <param name="currentsQ">At least two, rising from zero.</param>
    /// <param name="fluxAt">The flux at each pair of them.</param>
    internal FluxMap(double[] currentsD, double[] currentsQ, Func<double, double, (double D, double Q)> fluxAt)
    {
        (this.currentsD, this.currentsQ) = (currentsD, currentsQ);
        fluxes = new (double, double)[currentsD.Length, currentsQ.Length];
        for (var row = 0; row < currentsD.Length; row++)
        {
            for (var column = 0; column < currentsQ.Length; column++)
            {
                fluxes[row, column] = fluxAt(currentsD[row], currentsQ[column]);
            }
        }

        var (rows, columns) = (Enumerable.Range(0, currentsD.Length), Enumerable.Range(0, currentsQ.Length));
        belowD = columns.Average(column => SlopeD(0, column));
        aboveD = columns.Average(column => SlopeD(currentsD.Length - 2, column));
        aboveQ = rows.Average(row => SlopeQ(row, currentsQ.Length - 2));
        SmallestInductance = Math.Min(
            rows.SkipLast(1).Min(row => columns.Min(column => SlopeD(row, column))),
            rows.Min(row => columns.SkipLast(1).Min(column => SlopeQ(row, column)))
        );
    }

    /// <summary>The d currents of its points, rising.</summary>
    public IReadOnlyList<double> CurrentsD => currentsD;

    /// <summary>The q currents of its points, rising from zero.</summary>
    public IReadOnlyList<double> CurrentsQ => currentsQ;

    /// <summary>The smallest slope of a flux against its own current, in H.</summary>
    internal double SmallestInductance { get; }

    /// <summary>The flux at a current.</summary>
    public (double D, double Q) At(double currentD, double currentQ)
    {
        var sizeQ = Math.Abs(currentQ);
        var (row, down, beyondD) = Locate(currentsD, currentD);
        var (column, across, beyondQ) = Locate(currentsQ, sizeQ);
        var (d, q) = Between(
            Between(fluxes[row, column], fluxes[row, column + 1], across),
            Between(fluxes[row + 1, column], fluxes[row + 1, column + 1], across),
            down
        );
        d += beyondD * (beyondD < 0 ? belowD : aboveD);
        q += beyondQ * aboveQ;
        return (d, currentQ < 0 ? -q : q);
    }

    /// <summary>The map of a motor whose inductances are constant.</summary>
    internal static FluxMap Linear(double flux, double inductanceD, double inductanceQ, double current) =>
        new([-current, current], [0, current], (d, q) => (flux + inductanceD * d, inductanceQ * q));

    private static (double D, double Q) Between((double D, double Q) from, (double D, double Q) to, double share) =>
        (from.D + share * (to.D - from.D), from.Q + share * (to.Q - from.Q));

    private static (int Piece, double Share, double Beyond) Locate(double[] points, double value)
    {
        var inside = Math.Clamp(value, points[0], points[^1]);
        var found = Array.BinarySearch(points, inside);
        var piece = Math.Clamp(found >= 0 ? found : ~found - 1, 0, points.Length - 2);
        return (piece, (inside - points[piece]) / (points[piece + 1] - points[piece]), value - inside);
    }

    private double SlopeD(int row, int column) =>
        (fluxes[row + 1, column].D - fluxes[row, column].D) / (currentsD[row + 1] - currentsD[row]);

    private double SlopeQ(int row, int column) =>
        (fluxes[row, column + 1].Q - fluxes[row, column].Q) / (currentsQ[column + 1] - currentsQ[column]);
}
