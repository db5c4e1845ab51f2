using ObsGen.Core.Observability.Algebra;
using ObsGen.Core.Observability.Exact;

namespace ObsGen.Core.Observability.Conditions;

/// <summary>
/// Finds conditions that are sufficient for full rank, then looks at the points where each of them fails. If the rank
/// drops at all of those, the condition is necessary. If not, those points are analysed in turn.
/// </summary>
internal sealed class CaseAnalysis
{
    private const int MaxDepth = 4;
    private const int MaxSubcases = 8;
    private const int MaxTermsInSubcase = 12;
    private const int Allowance = 500_000;

    private int subcases;

    private CaseAnalysis()
    {
    }

    public static Finding Run(ObservabilityMatrix matrix) => matrix.Rank < matrix.Width ? RankAlone(matrix) : new CaseAnalysis().Explain(matrix, 0, []);

    public static Finding RankAlone(ObservabilityMatrix matrix)
    {
        var dynamics = matrix.Locus.Dynamics;
        var isFinal = matrix.Rank == matrix.Width || dynamics.IsStatic;
        var excited = isFinal ? matrix.Rank : new ObservabilityMatrix(matrix.Locus, inputsChange: true).RankOf(Enumerable.Range(0, 2 * dynamics.RowCount));
        return new(matrix.Rank, excited, Directions.Of(matrix));
    }

    private static Failure Examine(Locus locus, List<Polynomial> clause)
    {
        var zeros = new ZeroSet(locus, clause);
        List<Place> places = [.. from branch in zeros.Branches
                                 let matrix = new ObservabilityMatrix(branch.Locus)
                                 select new Place(matrix, new SingularCase(branch.Relations, RankAlone(matrix)))];
        return new(zeros.IsComplete && places.TrueForAll(place => place.Case.Finding.ExcitedRank < place.Matrix.Width), places);
    }

    /// <param name="necessary">Clauses already shown to be necessary on a wider locus.</param>
    private Finding Explain(ObservabilityMatrix matrix, int depth, List<List<Polynomial>> necessary)
    {
        var (locus, finding) = (matrix.Locus, RankAlone(matrix));
        var (minors, clauses) = MinorSearch.Run(matrix);
        if (depth > 0 && clauses.Sum(clause => clause.Sum(value => value.Count)) > MaxTermsInSubcase)
        {
            return finding;
        }

        var failures = clauses.ConvertAll(clause => necessary.Exists(clause.SequenceEqual)
            ? new Failure(true, [])
            : locus.Ring.Budget.Attempt(Allowance, () => Examine(locus, clause)) ?? new Failure(false, []));
        necessary = [.. necessary, .. clauses.Where((_, index) => failures[index].IsFatal)];
        var isOnlyMinor = locus.Dynamics.IsStatic && locus.Dynamics.RowCount == matrix.Width;
        return finding with
        {
            Minors = minors,
            Requirements = [.. clauses.Zip(failures, (clause, failure) =>
                new Requirement(clause, failure.IsFatal || isOnlyMinor, failure.Places.ConvertAll(place => Deepen(place, depth + 1, necessary))))],
        };
    }

    private SingularCase Deepen(Place place, int depth, List<List<Polynomial>> necessary) =>
        place.Matrix.Rank == place.Matrix.Width && depth <= MaxDepth && subcases++ < MaxSubcases
        && place.Matrix.Locus.Ring.Budget.Attempt(Allowance, () => Explain(place.Matrix, depth, necessary)) is { } finding
            ? place.Case with { Finding = finding }
            : place.Case;

    private sealed record Place(ObservabilityMatrix Matrix, SingularCase Case);

    private sealed record Failure(bool IsFatal, List<Place> Places);
}
