namespace ObsGen.Specs.Identify;

/// <summary>The values of the output <c>failure</c>. Firmware depends on their order.</summary>
internal enum Failure
{
    None,
    NoMotor,
    OpenPhase,
    Sensors,
    Blocked,
    Spinning,
    LowVoltage,
    Overcurrent,
    Restless,
    Implausible,
}
