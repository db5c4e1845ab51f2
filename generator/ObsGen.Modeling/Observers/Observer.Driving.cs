namespace ObsGen.Modeling;

// A module that puts out the motor's voltage, where an observer only watches.
public sealed partial class Observer
{
    /// <summary>
    /// Whether its outputs v_alpha and v_beta are commands to the inverter. They are only estimates if it has a plant
    /// or signals of its own, or is told that voltage.
    /// </summary>
    internal bool DrivesMotor =>
        OutputNamed(DrivingPorts.VoltageAlpha) is not null
        && OutputNamed(DrivingPorts.VoltageBeta) is not null
        && !IsDescribed
        && (RunsOnDrive ?? (Plant is null && !inputs.Exists(input => input.Name == DrivingPorts.VoltageAlpha)));

    internal FailureReport? Failure { get; private set; }

    /// <summary>
    /// Declares the output <c>failure</c> of a module that drives the motor. It shows a whole state, in which 0 means
    /// none. Declare it after the last assignment to that state.
    /// </summary>
    /// <param name="cause">The state, which must hold every code.</param>
    /// <param name="onSaturation">The code that the state gets if saturation stops the module while it is 0.</param>
    /// <param name="names">A name for each code, from 0.</param>
    public void FailureOutput(State cause, int onSaturation, params string[] names)
    {
        var holdsEveryCode = cause.Quantity is { IsWhole: true, Min: 0 } && cause.Quantity.Max == names.Length - 1;
        if (!holdsEveryCode || onSaturation <= 0 || onSaturation >= names.Length)
        {
            throw SpecErrors.Misuse(
                "FailureOutput takes a Counter with one value for each name, and one of those values above 0."
            );
        }

        NamedOutput(DrivingPorts.Failure, cause.Value, names);
        Failure = new(outputs.Count - 1, states.IndexOf(cause), onSaturation);
    }

    /// <summary>The place of an output among the outputs, if there is one of that name.</summary>
    internal int? OutputNamed(string name) =>
        outputs.FindIndex(output => output.Port.Name == name) is >= 0 and var place ? place : null;
}

/// <summary>The outputs by which a module works the inverter.</summary>
internal static class DrivingPorts
{
    public const string VoltageAlpha = "v_alpha";
    public const string VoltageBeta = "v_beta";
    public const string Enable = "enable";
    public const string Done = "done";
    public const string Failure = "failure";
}

/// <summary>The places of the output and the state that name a failure, and the code of a saturation.</summary>
internal sealed record FailureReport(int Output, int State, int OnSaturation);
