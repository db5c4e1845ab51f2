namespace ObsGen.Specs;

/// <summary>A state that a filter estimates.</summary>
/// <param name="State">Holds the estimate.</param>
/// <param name="Deviation">How wrong it may be when the filter starts.</param>
internal sealed record Unknown(State State, Expr Deviation)
{
    public Expr InitialVariance => Deviation.Squared();
}

/// <summary>
/// The mechanics of an extended Kalman filter whose noises change from step to step: the unknowns, the upper triangle
/// of their covariance, and the operations on both. Each only assigns, and so may stand inside When.
/// </summary>
internal sealed class Estimate
{
    private readonly Observer observer;
    private readonly List<Unknown> unknowns;
    private readonly Dictionary<(int Row, int Column), State> covariance = [];

    public Estimate(Observer observer, IEnumerable<Unknown> unknowns)
    {
        this.observer = observer;
        this.unknowns = [.. unknowns];
        Symbols = [.. this.unknowns.Select(unknown => unknown.State.Previous)];
        for (var row = 0; row < Size; row++)
        {
            for (var column = row; column < Size; column++)
            {
                var (a, b) = (this.unknowns[row].State.Quantity, this.unknowns[column].State.Quantity);
                var initial = row == column ? this.unknowns[row].InitialVariance.Largest : 0;
                covariance[(row, column)] = observer.CalibratedState($"P_{a.Name}_{b.Name}", a.Unit * b.Unit, initial);
            }

            observer.MayReach(covariance[(row, row)], this.unknowns[row].InitialVariance.Largest);
        }
    }

    public int Size => unknowns.Count;

    /// <summary>The unknowns as the previous step left them.</summary>
    private Vector Symbols { get; }

    private Gaussian Value
    {
        get =>
            new(
                [.. unknowns.Select(unknown => unknown.State.Value)],
                Matrix.Symmetric(Size, (row, column) => covariance[(row, column)].Value)
            );
        set
        {
            foreach (var (unknown, mean) in unknowns.Zip(value.Mean))
            {
                unknown.State.Value = mean;
            }

            foreach (var ((row, column), state) in covariance)
            {
                state.Value = value.Covariance[row, column];
            }
        }
    }

    public int IndexOf(Unknown unknown) => unknowns.IndexOf(unknown);

    public State Covariance(Unknown row, Unknown column) => covariance[(IndexOf(row), IndexOf(column))];

    public State Variance(Unknown unknown) => Covariance(unknown, unknown);

    /// <summary>Keeps the estimates, and forgets how sure they were, but for the variances of some.</summary>
    public void ResetCovariance(params Unknown[] kept)
    {
        var variances = unknowns.Select(each => kept.Contains(each) ? Variance(each).Value : each.InitialVariance);
        Value = Value with { Covariance = Matrix.Diagonal([.. variances]) };
    }

    /// <summary>Moves on by one step.</summary>
    /// <param name="changes">
    /// How far some unknowns move, in terms of the <see cref="State.Previous"/> values of all.
    /// </param>
    public void Predict(IReadOnlyDictionary<Unknown, Expr> changes)
    {
        Vector next = [.. unknowns.Select(unknown => unknown.State.Previous + changes.GetValueOrDefault(unknown, 0))];
        string[] names = [.. unknowns.Select(unknown => unknown.State.Quantity.Name)];
        var sheet = new DirectWorksheet(observer);
        Value = Linearisation.Transform(Value, new StateFunction("F", Symbols, next, names), sheet);
        sheet.Close();
    }

    /// <summary>Adds process noise to an unknown that nothing may reveal, up to its initial variance.</summary>
    public void Drift(Unknown unknown, Expr variance) =>
        Variance(unknown).Value = Expr.Min(Variance(unknown).Value + variance, unknown.InitialVariance);

    /// <summary>Scales the errors of some unknowns down, until their mean variance is the initial one.</summary>
    public void Cap(params Unknown[] group)
    {
        var cap = Expr.Sum(group.Select(unknown => unknown.InitialVariance));
        var total = Expr.Sum(group.Select(unknown => Variance(unknown).Value));
        observer.When(total > cap, () =>
        {
            // One Newton step towards sqrt(cap / total), which needs no division.
            var scale = observer.Let("cap_scale", Expr.Max(1.5 - 0.5 / cap * total, 0.5));
            foreach (var unknown in group)
            {
                Value = Value.WithErrorScaled(IndexOf(unknown), scale);
            }
        });
    }

    /// <summary>Corrects the estimate by one residual that should be zero.</summary>
    /// <param name="name">Ends the names of its values in the C.</param>
    /// <param name="residual">Its value at the present estimate.</param>
    /// <param name="slopes">Its derivative by each unknown.</param>
    /// <param name="noise">Its variance at the true state.</param>
    /// <param name="shares">Of their corrections, from 0 to 1, for the unknowns that do not take the whole.</param>
    public Correction Correct(
        string name,
        Expr residual,
        Vector slopes,
        Expr noise,
        IReadOnlyDictionary<Unknown, Expr> shares
    )
    {
        var (mean, P) = Value;
        var spread = Named($"PH_{name}", P * slopes);
        var predicted = observer.Let($"HPH_{name}", slopes.Dot(spread));
        var gain = Named($"K_{name}", spread / (Expr.Max(predicted, 0) + noise));

        var step = Vector.Build(Size, k => -residual * (Share(k) * gain[k]));
        Value = new(mean + step, Matrix.Symmetric(Size, (row, column) => P[row, column] - Learnt(row, column)));
        return new(step, IsBroken: predicted < 0);

        Expr Share(int k) => shares.GetValueOrDefault(unknowns[k], 1);

        // Joseph's form for the shortened gain. It leaves the filter as unsure as it should be.
        Expr Learnt(int row, int column)
        {
            var share = 1 - (1 - Share(row)) * (1 - Share(column));
            return share * (gain[row] * spread[column]);
        }
    }

    private Vector Named(string name, Vector values) =>
        Vector.Build(Size, k => observer.Let($"{name}_{unknowns[k].State.Quantity.Name}", values[k]));
}

/// <summary>What one residual did to an estimate.</summary>
/// <param name="Step">How far each unknown moved.</param>
/// <param name="IsBroken">Whether the covariance showed a negative variance, as only saturation can cause.</param>
internal sealed record Correction(Vector Step, Condition IsBroken);
