namespace ObsGen.Modeling;

public sealed partial class Observer
{
    /// <summary>
    /// The motor file's <c>[code] tolerance</c>, in rad; null if it has none. With one, the user has asked for speed,
    /// so a spec may do its slow work less often.
    /// </summary>
    public double? Tolerance => Motor.Code.Tolerance;

    /// <summary>How far an output of the C may stray from the mathematics, in SI units. Null if nothing says.</summary>
    internal double? ToleranceOf(Quantity output) =>
        output.IsWhole || AcceptedShare(output.Name) >= 1 ? null : Motor.Code.Share * output.Limit;
}
