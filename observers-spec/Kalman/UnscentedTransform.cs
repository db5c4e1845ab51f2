namespace ObsGen.Specs;

/// <summary>
/// How the UKF carries an estimate through a function (Horváth's eqs. 40 to 44). Each pair of sigma points gives a
/// slope and a bend, and the weighted sums are regrouped in those terms. The result is the same, but wherever the
/// function is linear there is no bend, and no sigma point to evaluate.
/// </summary>
/// <param name="kappa">The weight of the central point, against one half for each of the others.</param>
/// <param name="pivotFloors">For each state, a variance too small to occur, which keeps the Cholesky factor finite.</param>
internal sealed class UnscentedTransform(double kappa, IReadOnlyList<double> pivotFloors)
{
    public Gaussian Transform(Gaussian prior, StateFunction function)
    {
        var size = function.Values.Count;
        var linearised = Linearisation.Transform(prior, function);
        var jacobian = function.JacobianAt(prior.Mean);
        var reach = Math.Sqrt(prior.Size + kappa);

        var pairs = CholeskyColumns(prior.Covariance).Select(column =>
        {
            var (ahead, behind) = (function.At(prior.Mean + reach * column), function.At(prior.Mean - reach * column));
            Vector moved = [.. function.Symbols.Where((_, k) => !column[k].IsZero)];
            return function.Values.Select((value, k) => value.IsLinearIn(moved)
                ? (Slope: jacobian.Row(k).Dot(column), Bend: 0)
                : SlopeAndBend(ahead[k], linearised.Mean[k], behind[k], function.Wraps[k], reach)).ToArray();
        }).ToArray();

        var shift = Vector.Build(size, k => Expr.Sum(pairs.Select(pair => pair[k].Bend)) / reach);
        var isLinear = function.Values.Select(value => value.IsLinearIn(function.Symbols)).ToArray();
        return new(linearised.Mean + shift, Matrix.Symmetric(size, (row, column) => isLinear[row] && isLinear[column]
            ? linearised.Covariance[row, column]
            : Expr.Sum(pairs.SelectMany(pair => new[] { pair[row].Slope * pair[column].Slope, pair[row].Bend * pair[column].Bend }))
                - shift[row] * shift[column]));
    }

    private static (Expr Slope, Expr Bend) SlopeAndBend(Expr ahead, Expr centre, Expr behind, bool wraps, double reach)
    {
        var (rise, fall) = wraps ? (Expr.Wrap(ahead - centre), Expr.Wrap(behind - centre)) : (ahead - centre, behind - centre);
        return ((rise - fall) / (2 * reach), (rise + fall) / (2 * reach));
    }

    // The lower factor: a later column leaves the earlier states alone, so its sigma points share their sines and cosines.
    private List<Vector> CholeskyColumns(Matrix P)
    {
        var columns = new List<Vector>();
        for (var j = 0; j < P.Rows; j++)
        {
            var remainder = Vector.Build(P.Rows, k => k < j ? 0 : P[k, j] - Expr.Sum(columns.Select(earlier => earlier[k] * earlier[j])));
            var pivot = Expr.Max(remainder[j], pivotFloors[j]);
            var inverseRoot = 1 / Expr.Sqrt(pivot);
            columns.Add(Vector.Build(P.Rows, k => (k == j ? pivot : remainder[k]) * inverseRoot));
        }

        return columns;
    }
}
