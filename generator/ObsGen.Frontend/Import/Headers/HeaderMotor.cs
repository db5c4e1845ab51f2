using System.Text.RegularExpressions;

namespace ObsGen.Frontend.Import;

/// <summary>One of a header's motors: a branch that defines a motor's values.</summary>
/// <param name="Number">The digit in its macros' names, if they have one.</param>
internal sealed record HeaderMotor(Branch Branch, string Number, int Line)
{
    private string Name { get; init; } = "";

    /// <summary>What its conditions select it by, such as the NAME of <c>#if USER_MOTOR1 == NAME</c>.</summary>
    private string Selectors =>
        string.Join('.', Branch.Path.Select(Selector.Of).OfType<Selector>().Select(s => s.Label));

    /// <summary>Finds the motor that is meant, and the macros as they are when it is selected.</summary>
    /// <param name="marks">
    /// Macros that each motor defines, with its digit as their first group. The first that occurs is used.
    /// </param>
    public static (MacroTable Macros, string Number, ImportedMotor Motor) Choose(
        ImportSource source,
        params Regex[] marks
    )
    {
        var header = new CHeader(source);
        var found = marks.Select(mark => Marked(header, mark)).FirstOrDefault(motors => motors.Count > 0) ?? [];
        if (found.Count is 0 or > MotorImport.MaxMotors)
        {
            var count = found.Count == 0 ? "no motor" : $"more than {MotorImport.MaxMotors} motors";
            throw ImportErrors.Damaged(
                $"this header defines {count}. Check that it is the right file.",
                source.Location
            );
        }

        var all = Named(found);
        var asWritten = new MacroTable(header, header.Root, []);
        var chosen = source.Choose(
            all,
            motor => motor.Name,
            motor => asWritten.IsCompiled(motor.Branch) ?? all.Count == 1
        );

        var motor = new ImportedMotor { Name = chosen.Selectors is [not (>= '0' and <= '9'), ..] name ? name : null };
        motor.Doubts.AddRange(source.OtherMotors(chosen.Name, [.. all.Select(other => other.Name)]));
        var rivals = all.Where(other => other.Number == chosen.Number).Select(other => other.Branch);
        return (new MacroTable(header, chosen.Branch, rivals), chosen.Number, motor);
    }

    private static List<HeaderMotor> Marked(CHeader header, Regex mark) =>
        [
            .. header
                .Definitions.Where(macro => mark.IsMatch(macro.Name))
                .Select(macro => new HeaderMotor(macro.Branch, mark.Match(macro.Name).Groups[1].Value, macro.Line))
                .DistinctBy(motor => (motor.Branch, motor.Number)),
        ];

    private static List<HeaderMotor> Named(List<HeaderMotor> motors)
    {
        var hasSeveralDrives = motors.DistinctBy(motor => motor.Number).Count() > 1;
        var names = motors.ConvertAll(motor =>
            hasSeveralDrives
                ? $"{(motor.Number == "" ? "1" : motor.Number)}.{motor.Selectors}".TrimEnd('.')
                : motor.Selectors
        );
        return
        [
            .. motors.Zip(names, (motor, name) =>
                motor with
                {
                    Name = name != "" && names.Count(other => other == name) == 1 ? name : $"line{motor.Line}",
                }
            ),
        ];
    }
}
