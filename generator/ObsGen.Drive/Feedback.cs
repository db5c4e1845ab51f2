namespace ObsGen.Drive;

/// <summary>
/// What the controller uses for one step in place of its sensors. Whatever is null comes from the sample.
/// </summary>
/// <param name="Current">Alpha and beta.</param>
/// <param name="CurrentReference">D and q. It bypasses the speed controller, as in an open-loop start.</param>
internal readonly record struct Feedback(
    double? Theta = null,
    double? Omega = null,
    Phasor? Current = null,
    Phasor? CurrentReference = null
)
{
    /// <summary>While it is set, the current loop acts on the mean of two samples, which hides a square wave.</summary>
    public Injection? Injection { get; init; }

    /// <summary>The observer asks for no torque yet.</summary>
    public bool Busy { get; init; }

    /// <summary>The inverter's switches stay off in the period that this step would command.</summary>
    public bool InverterOff { get; init; }

    /// <summary>A command for the inverter that takes the controllers' place.</summary>
    public Phasor? Voltage { get; init; }
}

/// <summary>A voltage and a current that an observer adds along its d axis.</summary>
/// <param name="Axis">The angle of that axis; the controller's own if null.</param>
internal readonly record struct Injection(double Voltage, double Current, double? Axis = null);
