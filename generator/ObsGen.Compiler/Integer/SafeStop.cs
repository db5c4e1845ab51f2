namespace ObsGen.Compiler.Integer;

/// <summary>
/// What saturation does to a module that drives the motor. It never starts afresh, as an observer would: from the first
/// saturation until NAME_init, its outputs keep the inverter off.
/// </summary>
/// <param name="Outputs">The place of each output that is overruled, and its counts.</param>
internal sealed record SafeStop(IReadOnlyList<(int Port, int Counts)> Outputs, FailureReport? Failure)
{
    /// <summary>Null for an observer.</summary>
    public static SafeStop? Of(IntegerProgram program)
    {
        var observer = program.Observer;
        if (!observer.DrivesMotor)
        {
            return null;
        }

        (string Name, double Value)[] safe =
        [
            (DrivingPorts.VoltageAlpha, 0),
            (DrivingPorts.VoltageBeta, 0),
            (DrivingPorts.Enable, 0),
            (DrivingPorts.Done, 1),
        ];
        List<(int, int)> outputs = [];
        foreach (var (name, value) in safe)
        {
            if (observer.OutputNamed(name) is { } port)
            {
                outputs.Add((port, program.Outputs[port].ToCounts(value)));
            }
        }

        return new(outputs, observer.Failure);
    }
}
