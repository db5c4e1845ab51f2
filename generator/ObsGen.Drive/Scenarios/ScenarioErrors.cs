namespace ObsGen.Drive.Scenarios;

public static class ScenarioErrors
{
    public static DiagnosticException Length(double samples, double max, SourceLocation location) =>
        new Diagnostic(
            500,
            $"the duration is {samples:G4} samples of this motor, and must be from 2 to {max:N0}. "
                + "Change it (a bare number is seconds); a ramp grows with the motor file's inertia.",
            location
        ).ToException();

    /// <param name="why">Continues the sentence after the observer's name.</param>
    public static Diagnostic CannotSimulate(string observer, string why) => new(501, $"`{observer}` {why}");

    public static DiagnosticException Diverged(double time, SourceLocation location) =>
        new Diagnostic(
            502,
            $"the simulated motor ran away at {time:G4} s, beyond one turn per sample. "
                + "Check that the scenario's load, [plant] and [control] values suit this motor.",
            location
        ).ToException();

    public static Diagnostic BeyondLimit(string key, double peak, double limit, Unit unit, SourceLocation location) =>
        new(
            503,
            $"`{key}` reaches {peak:G4} {unit}, beyond this motor's {limit:G4} {unit}, so the drive may not "
                + "follow it. Lower it, or give it in %.",
            location,
            IsWarning: true
        );

    public static DiagnosticException NoTorque(Motor motor) =>
        new Diagnostic(
            504,
            $"the motor `{motor.Name}` has neither flux nor saliency, so it makes no torque and cannot be simulated. "
                + "Give it a flux, or different inductance_d and inductance_q."
        ).ToException();

    /// <param name="why">A sentence with the cause, and one with the mend.</param>
    public static Diagnostic NothingScored(string observer, string why) =>
        new(505, $"nothing of `{observer}` was scored: {why}", IsWarning: true);

    /// <param name="scored">Whether the run had come far enough to be scored. If not, this is an error.</param>
    public static Diagnostic PlantEscaped(string observer, string signal, double time, bool scored) =>
        new(
            506,
            $"the run of `{observer}` ended at {time:G4} s{(scored ? "" : ", before anything was scored")}, "
                + $"because its plant's `{signal}` left its limits. Say how the plant is driven, "
                + "with model.Drive in the spec or with --input NAME=VALUE.",
            IsWarning: scored
        );

    public static Diagnostic InputBeyondLimit(Quantity port, double value, SourceLocation location) =>
        new(
            507,
            $"the input `{port.Name}` reaches {value:G4} {port.Unit}, outside the {port.Min:G4} to {port.Max:G4} "
                + "that its spec declares, so it may be clipped. Check its unit, or widen the limit.",
            location,
            IsWarning: true
        );

    public static Diagnostic OtherMotor(string observer, Motor motor) =>
        new(
            508,
            $"`{observer}` reads nothing from the motor file, and ran on the motor `{motor.Name}`, which may not be "
                + "its own. Name it alone, with no option of the drive, to run it on its own model.",
            IsWarning: true
        );

    public static DiagnosticException NoObserver() =>
        new Diagnostic(
            509,
            "no observer can run here. The notes above say why; name one to see its error."
        ).ToException();

    public static Diagnostic NoEffect(string key, string why, SourceLocation location) =>
        new(510, $"`{key}` {why}", location, IsWarning: true);

    public static Diagnostic Tripped(string module, string time, double level) =>
        new(
            513,
            $"`{module}` drove more than {level} times max_current, so the simulated inverter tripped after {time}. "
                + "Lower its voltage, or make it watch the current.",
            IsWarning: true
        );

    public static Diagnostic NotDone(string module, string time) =>
        new(
            514,
            $"`{module}` was not done after {time}, so its outputs are no result yet. Give a longer --duration.",
            IsWarning: true
        );

    public static Diagnostic Stopped(string module) =>
        new(
            515,
            $"`{module}` switched the inverter off for good, because an input was clipped or a value saturated. "
                + "Check the limits of its inputs and states; --report shows what each state used.",
            IsWarning: true
        );

    public static DiagnosticException SearchTooLong(double samples, double max) =>
        new Diagnostic(
            511,
            $"the search for the lowest speed would take {samples:G3} samples of this motor, and a run has at most "
                + $"{max:N0}. Check the motor file's inertia, and the scenario's speed_bandwidth."
        ).ToException();
}
