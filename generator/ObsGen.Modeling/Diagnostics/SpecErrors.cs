namespace ObsGen.Modeling;

/// <summary>Mistakes in the use of the modelling API.</summary>
internal static class SpecErrors
{
    public const int MissingMotorDataCode = 100;

    public static DiagnosticException MissingMotorData(string key) =>
        new Diagnostic(
            MissingMotorDataCode,
            $"this needs the motor's {key}. Add `{key}` under [motor] in the motor file."
        )
        {
            IsUnsuited = true,
        }.ToException();

    public static DiagnosticException UnknownMotor() =>
        new Diagnostic(
            13,
            "this needs the motor's values, and the motor file gives only the drive. Add pole_pairs, resistance, "
                + "inductance and flux under [motor]. The module `identify` can measure the last three."
        )
        {
            IsUnsuited = true,
        }.ToException();

    public static DiagnosticException BadName(string name, string why) =>
        AtCaller(101, $"the name \"{name.ReplaceLineEndings(" ")}\" {why}. Choose another.");

    public static DiagnosticException BadLimit(string name) =>
        AtCaller(
            102,
            $"`{name}` has no usable limit. "
                + "Give a positive, finite `limit:`, or a minimum below a maximum, with the initial value inside."
        );

    public static DiagnosticException NoRate(Quantity state) =>
        new Diagnostic(
            103,
            $"the state `{state.Name}` has no rate. Call model.Rate({state.Name}, ...), with 0 if it is constant.",
            state.Location
        ).ToException();

    public static DiagnosticException NotA(string role, string what) =>
        AtCaller(104, $"`{what}` is not {role}. Pass the value that its declaration returned.");

    public static DiagnosticException NotFinite() =>
        AtCaller(
            105,
            "a constant is infinite or not a number. Look for a division by zero or the root of a negative number."
        );

    public static DiagnosticException SizeMismatch(string left, string right) =>
        AtCaller(106, $"the sizes {left} and {right} do not fit together.");

    public static DiagnosticException BadTable(string why) => AtCaller(125, $"the table {why}");

    public static DiagnosticException Misuse(string message) => AtCaller(107, message);

    public static DiagnosticException BadSetting(string name, string why, SourceLocation? location) =>
        new Diagnostic(108, $"the setting `{name}` {why}", location).ToException();

    private static DiagnosticException AtCaller(int code, string message) =>
        new Diagnostic(code, message, SourceLocation.OfCaller()).ToException();
}
