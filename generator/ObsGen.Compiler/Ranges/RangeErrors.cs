using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Ranges;

internal static class RangeErrors
{
    public static DiagnosticException ZeroDivisor(Observer observer, Node user, Interval operand)
    {
        var (what, mend) =
            user.Kind == NodeKind.Log2
                ? ("a logarithm's argument", "Expr.Log(Expr.Max(x, 0.01))")
                : ("a divisor", "x / Expr.Max(d, 0.01)");
        var range = FormattableString.Invariant($"{operand.Min:G3} to {operand.Max:G3}");
        return new Diagnostic(
            210,
            $"{what} in `{observer.Name}` can be zero: its range is {range}. "
                + $"Give it a floor, as in {mend}, or declare it with BoundedState or BoundedInput.",
            user.Location ?? observer.Location
        ).ToException();
    }

    public static DiagnosticException Diverges(Observer observer, Quantity? state, Stimulus run) =>
        new Diagnostic(
            211,
            $"`{observer.Name}` diverges in double precision, in the calibration run \"{run.Name}\": "
                + $"{(state is null ? "a value" : $"`{state.Name}`")} grows without bound. "
                + "Lower its gains, or bound the state."
                + AdviceOnInputs(run),
            state?.Location ?? observer.Location
        ).ToException();

    public static DiagnosticException NoSteadyRun(Observer observer, int steps) =>
        observer.DrivesMotor ? EndsAtOnce(observer, steps) : LeavesItsLimits(observer, steps);

    private static DiagnosticException EndsAtOnce(Observer observer, int steps) =>
        new Diagnostic(
            232,
            $"`{observer.Name}` cannot be calibrated: on every simulated motor it is done, or trips the inverter, "
                + $"within {steps} steps. Lower its voltage. If v_alpha and v_beta are no commands for the inverter, "
                + "set observer.RunsOnDrive = false.",
            observer.Location
        ).ToException();

    private static DiagnosticException LeavesItsLimits(Observer observer, int steps) =>
        new Diagnostic(
            213,
            $"`{observer.Name}` cannot be calibrated: however it is driven, its plant leaves its limits within {steps} "
                + "steps. Check the plant's rates, its limits and observer.SampleTime, or say how it runs with "
                + "model.StartAt and model.Drive.",
            observer.Location
        ).ToException();

    private static string AdviceOnInputs(Stimulus run)
    {
        var suspects = run
            .GuessedInputs.Where(port => port.Bound == Bound.Limit)
            .Select(port => $"`{port.Name}`")
            .ToList();
        return suspects.Count == 0
            ? ""
            : $" Calibration gives {string.Join(", ", suspects)} both signs: "
                + "declare an input that has only one, or stays clear of zero, with BoundedInput.";
    }
}
