using ObsGen.Files;

namespace ObsGen.Frontend.FluxMaps;

/// <summary>Puts a flux map's rows, in any order, on their grid of currents, and refuses what no motor has.</summary>
internal sealed class FluxMapGrid
{
    private const int MostPerAxis = 500;

    // Currents this close, as a share of their span, are one line of the grid.
    private const double SameCurrent = 1e-3;

    // Fluxes that should be equal may differ by this share of the largest, as measured ones do.
    private const double SameFlux = 0.05;

    private readonly UserPath path;
    private readonly double tolerance;
    private readonly double[] currentsD;
    private readonly double[] currentsQ;
    private readonly Dictionary<(double D, double Q), FluxPoint> grid = [];

    // Negative q currents are mirrored onto the positive ones, and points that then coincide are averaged.
    private FluxMapGrid(UserPath path, List<FluxPoint> rows)
    {
        this.path = path;
        currentsD = Lines("i_d", rows.Select(row => row.CurrentD));
        currentsQ = Lines("i_q", rows.Select(row => Math.Abs(row.CurrentQ)));
        tolerance = SameFlux * rows.Max(row => Math.Max(Math.Abs(row.FluxD), Math.Abs(row.FluxQ)));
        var places = rows.Select(row =>
                row.CurrentQ < 0 ? row with { CurrentQ = -row.CurrentQ, FluxQ = -row.FluxQ } : row
            )
            .GroupBy(row => (D: Nearest(currentsD, row.CurrentD), Q: Nearest(currentsQ, row.CurrentQ)));
        foreach (var place in places)
        {
            grid[place.Key] = Mean(place.Key.D, place.Key.Q, [.. place]);
        }
    }

    public static FluxMap Read(UserPath path)
    {
        var rows = FluxMapRows.Read(path);
        var grid = new FluxMapGrid(path, rows);
        grid.RequireNoHoles(rows);
        grid.RequireRising();
        return grid.Completed();
    }

    private static double Nearest(double[] lines, double value)
    {
        var above = Array.BinarySearch(lines, value);
        above = Math.Clamp(above < 0 ? ~above : above, 1, lines.Length - 1);
        return value - lines[above - 1] < lines[above] - value ? lines[above - 1] : lines[above];
    }

    private double[] Lines(string name, IEnumerable<double> currents)
    {
        double[] sorted = [.. currents.Order()];
        var closeness = sorted.Length == 0 ? 0 : SameCurrent * (sorted[^1] - sorted[0]);
        List<double> lines = [];
        for (int first = 0, next = 1; first < sorted.Length; first = next++)
        {
            while (next < sorted.Length && sorted[next] - sorted[first] <= 2 * closeness)
            {
                next++;
            }

            var middle = sorted[(first + next) / 2];
            lines.Add(Math.Abs(middle) <= closeness ? 0 : middle);
        }

        return lines.Count is >= 2 and <= MostPerAxis
            ? [.. lines]
            : throw FluxMapErrors.NoGrid(
                $"has {lines.Count} sizes of {name}, and needs from 2 to {MostPerAxis}, on a grid of currents.",
                path.Location
            );
    }

    private FluxPoint Mean(double currentD, double currentQ, FluxPoint[] points)
    {
        var first = points[0];
        var other = Array.Find(points, point =>
            Math.Abs(point.FluxD - first.FluxD) > tolerance || Math.Abs(point.FluxQ - first.FluxQ) > tolerance
        );
        return other is null
            ? new(currentD, currentQ, points.Average(one => one.FluxD), points.Average(one => one.FluxQ), first.Line)
            : throw FluxMapErrors.NoMotor(
                $"disagrees with its line {first.Line} at {FluxMapErrors.Place(currentD, currentQ)}. A point must have "
                    + "one flux, and the opposite i_q the same psi_d and the opposite psi_q, with any magnet along d.",
                At(other)
            );
    }

    // A mirror image does not fill a hole: a file that has lost rows is not to be trusted.
    private void RequireNoHoles(List<FluxPoint> rows)
    {
        var present = rows.Select(row =>
                (
                    D: Nearest(currentsD, row.CurrentD),
                    Q: Math.Sign(row.CurrentQ) * Nearest(currentsQ, Math.Abs(row.CurrentQ)) + 0.0
                )
            )
            .ToHashSet();
        double[] signedQ = [.. present.Select(place => place.Q).Distinct().Order()];
        var places = currentsD.SelectMany(d => signedQ.Select(q => (D: d, Q: q)));
        var holes = currentsD.Length * signedQ.Length - present.Count;
        if (holes > 0)
        {
            var (d, q) = places.First(place => !present.Contains(place));
            throw FluxMapErrors.NoGrid(
                $"has {(holes == 1 ? "a hole" : $"{holes} holes, the first")} at {FluxMapErrors.Place(d, q)}. "
                    + "It needs a row for every pair of its i_d and i_q. Fill them in, or cut or resample the map to "
                    + "a rectangle of currents.",
                path.Location
            );
        }
    }

    private void RequireRising()
    {
        foreach (var (row, d) in currentsD.Index())
        {
            foreach (var (column, q) in currentsQ.Index())
            {
                var point = grid[(d, q)];
                if (q == 0 && Math.Abs(point.FluxQ) > tolerance)
                {
                    throw FluxMapErrors.NoMotor(
                        $"has psi_q = {point.FluxQ:G4} Wb where i_q is 0. Turn its axes so that the magnet is along d.",
                        At(point)
                    );
                }

                if (row > 0)
                {
                    RequireRise("d", grid[(currentsD[row - 1], q)].FluxD, point.FluxD, point);
                }

                if (q > 0)
                {
                    var isFirst = column == 0 || currentsQ[column - 1] == 0;
                    RequireRise("q", isFirst ? 0 : grid[(d, currentsQ[column - 1])].FluxQ, point.FluxQ, point);
                }
            }
        }
    }

    private void RequireRise(string axis, double before, double after, FluxPoint point)
    {
        if (after <= before)
        {
            throw FluxMapErrors.NoMotor(
                $"has a falling flux: psi_{axis} goes from {before:G4} to {after:G4} Wb as i_{axis} rises, at "
                    + $"{FluxMapErrors.Place(point.CurrentD, point.CurrentQ)}. A flux rises with its own current. "
                    + "Check the signs and the columns' names, or smooth the measurement.",
                At(point)
            );
        }
    }

    // Adds what symmetry gives: no q flux without q current, and without a magnet the other sign of the d current.
    private FluxMap Completed()
    {
        (double D, double Q) Given(double d, double q) =>
            q == 0 ? (grid[(d, currentsQ[0])].FluxD, 0) : (grid[(d, q)].FluxD, grid[(d, q)].FluxQ);

        double[] fromZero = [.. currentsQ.Prepend(0).Distinct()];
        var map = new FluxMap(currentsD, fromZero, Given);
        var magnet = map.At(0, 0).D;
        if (Math.Abs(magnet) > tolerance / 5)
        {
            return magnet > 0
                ? map
                : throw FluxMapErrors.NoMotor(
                    $"has psi_d = {magnet:G4} Wb at zero current. Turn its axes so that the magnet is along +d.",
                    path.Location
                );
        }

        var side = currentsD[^1] >= -currentsD[0] ? 1 : -1;
        double[] sizes = [.. currentsD.Select(d => side * d).Where(size => size > 0)];
        return new([.. sizes.Concat(sizes.Select(size => -size)).Append(0).Order()], fromZero, Odd);

        (double D, double Q) Odd(double d, double q)
        {
            var flux = map.At(side * Math.Abs(d), q);
            return (side * Math.Sign(d) * flux.D + 0.0, flux.Q);
        }
    }

    private SourceLocation At(FluxPoint point) => new(path.Shown, point.Line);
}
