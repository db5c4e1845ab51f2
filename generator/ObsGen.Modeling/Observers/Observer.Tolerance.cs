namespace ObsGen.Modeling;

public sealed partial class Observer
{
    private readonly List<AcceptedError> widened = [];

    /// <summary>
    /// The motor file's <c>[code] tolerance</c>, in rad; null if it has none. With one, the user has asked for speed,
    /// so a spec may do its slow work less often.
    /// </summary>
    public double? Tolerance => Code.Tolerance;

    /// <summary>A module that drives the motor must suit any, and a few runs cannot say what it may save.</summary>
    internal CodeOptions Code => DrivesMotor ? new() : Motor.Code;

    /// <summary>The outputs that may stray by more than the motor file's tolerance.</summary>
    internal IEnumerable<AcceptedError> Widened => widened.Where(output => output.Share > Code.Share);

    /// <summary>
    /// Gives one output a tolerance of its own, for where the motor file's is finer than it needs. Without a tolerance
    /// there, this does nothing. The header lists the exception.
    /// </summary>
    /// <param name="output">The name of an output that has been declared.</param>
    /// <param name="share">How far it may stray, as a share of its limit.</param>
    /// <param name="why">Why that does no harm, for the reader of the header.</param>
    public void WidenTolerance(string output, double share, string why) =>
        widened.Add(
            share is > 0 and < 1 && Outputs.Any(each => each.Port.Name == output)
                ? new(output, share, why, SourceLocation.OfCaller())
                : throw SpecErrors.Misuse("WidenTolerance takes a declared output's name, and a share between 0 and 1.")
        );

    /// <summary>How far an output of the C may stray from the mathematics, in SI units. Null if nothing says.</summary>
    internal double? ToleranceOf(Quantity output)
    {
        var own = Widened.Where(each => each.Name == output.Name).Max(each => (double?)each.Share);
        return output.IsWhole || AcceptedShare(output.Name) >= 1 ? null : (own ?? Code.Share) * output.Limit;
    }
}
