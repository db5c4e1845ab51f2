namespace ObsGen.Modeling;

/// <summary>
/// A problem of finding unknowns from residuals r, by minimising Weight |r|^2 + Regularization |unknowns - guess|^2.
/// The unknowns are identifiable where the Jacobian of r has full rank.
/// </summary>
public sealed class Identification
{
    /// <summary>The weight of the residuals in the cost.</summary>
    public Expr Weight { get; set; } = 1;

    /// <summary>The weight of the distance from the guess. Zero for none.</summary>
    public Expr Regularization { get; set; } = 0;

    /// <summary>Something that a reader of the results should know.</summary>
    public string Remark { get; set; } = "";

    /// <summary>The unknowns are its constant states, and the residuals its measurements.</summary>
    internal Model Model { get; } = new();

    /// <summary>Declares a constant. It stays a symbol in the results unless a motor is named.</summary>
    public Expr Parameter(string name, double value) => Model.Parameter(name, value);

    /// <summary>Declares a signal whose value is known. One in radians is an angle.</summary>
    public Expr Known(string name, Unit unit, double limit) => Model.Input(name, unit, limit);

    /// <summary>Declares an unknown. The limit is its largest normal magnitude.</summary>
    public Expr Unknown(string name, Unit unit, double limit)
    {
        var unknown = Model.State(name, unit, limit);
        Model.Rate(unknown, 0);
        return unknown;
    }

    /// <summary>Declares a residual, which is zero at the true values of the unknowns.</summary>
    public void Residual(string name, Unit unit, double limit, Expr value) => Model.Measure(name, unit, limit, value);
}
