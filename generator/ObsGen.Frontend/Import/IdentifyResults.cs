namespace ObsGen.Frontend.Import;

/// <summary>The output struct of the <c>identify</c> module, after its run.</summary>
internal static class IdentifyResults
{
    private const int Blocked = 4;

    private static readonly string[] Members =
    [
        "done",
        "failure",
        "resistance",
        "inductance_d",
        "inductance_q",
        "flux",
        "dead_voltage",
        "delay",
    ];

    // From failure 1 on.
    private static readonly (string Name, string Mend)[] Failures =
    [
        ("no_motor", "Check the motor's leads, the inverter and the current sensors"),
        ("open_phase", "Check each phase's lead and each current sensor"),
        ("sensors", "Check the order and the signs of the current sensors"),
        ("blocked", "Free the rotor"),
        ("spinning", "Stop the rotor"),
        ("low_voltage", "Check the supply and max_voltage"),
        ("overcurrent", "Check the scale of the currents and of the voltages"),
        ("restless", "Let the rotor come to rest, without a load that turns it"),
        ("implausible", "Check the ratings under [drive] and the scale of the ports"),
    ];

    public static bool MayBeIn(string text) =>
        MemoryDump.Recognises(text) || DebuggerText.Read(text, Members).Exists(shown => shown.Members.Count > 1);

    /// <summary>Whether the text is surely such a result, and neither a log nor a motor file with a mistake.</summary>
    public static bool AreNamedIn(string text) => DebuggerText.Read(text, Members).Exists(IsOutput);

    public static ImportedMotor Read(ImportSource source, DriveRatings? drive)
    {
        var values = new ResultValues(OutputStruct(source, drive), source, drive);
        var isBlocked = RequireFinished(values, source) == Blocked;
        var motor = new ImportedMotor();
        if (values.AreCounts)
        {
            Required(drive, source).RequireAsGenerated();
        }

        if (drive?.Has("pole_pairs") != true)
        {
            motor.Lacks("pole_pairs", "identify cannot measure it");
        }
        else if (drive.Has("resistance"))
        {
            motor.Doubts.Add(
                $"The file {drive.Location} describes a motor already. Check that its pole_pairs, inertia and settings "
                    + "are true of the one that was measured."
            );
        }

        motor.Set("resistance", Measured("resistance", Unit.Ohm), "ohm");
        motor.SetInductances(Measured("inductance_d", Unit.Henry), Measured("inductance_q", Unit.Henry));
        var noFlux = Finding.Lacking("identify ended with failure 4, `blocked`: the rotor did not follow");
        motor.SetFlux(("flux", isBlocked ? noFlux : Measured("flux", Unit.Weber), "Wb"));
        if (drive is null)
        {
            foreach (var key in new[] { "sample_rate", "max_current", "max_voltage", "max_speed" })
            {
                motor.Lacks(key, "no motor file with the drive's ratings was given");
            }
        }

        DescribeInverter(motor, values, drive?.Motor);
        return motor;

        Finding Measured(string name, Unit unit) =>
            values.Si(name, unit) is { } value ? new(value, $"identify's {name}") : Finding.Absent(name);
    }

    public static DriveRatings Required(DriveRatings? drive, ImportSource source) =>
        drive
        ?? throw ImportErrors.Ratings(
            "the scale of raw words depends on the drive's ratings. "
                + "Name the motor file that identify was generated for with --motor.",
            source.Location
        );

    private static bool IsOutput(ShownStruct shown) => Members[..3].All(shown.Members.ContainsKey);

    private static ShownStruct OutputStruct(ImportSource source, DriveRatings? drive)
    {
        if (MemoryDump.Recognises(source.Text))
        {
            source.RequireNoPick();
            return MemoryDump.Read(source, [.. Required(drive, source).Outputs.Select(port => port.Quantity.Name)]);
        }

        var shown = DebuggerText.Read(source.Text, Members);
        List<ShownStruct> results = [.. shown.Where(IsOutput).DistinctBy(Content)];
        if (results.Count > MotorImport.MaxMotors)
        {
            throw ImportErrors.Damaged(
                $"this file holds more than {MotorImport.MaxMotors} results. Keep only the last.",
                source.Location
            );
        }

        if (results.Count == 0)
        {
            return shown.MaxBy(candidate => candidate.Members.Count)!;
        }

        return source.Choose(results, result => $"line{result.Members["done"].Line}", _ => true);

        static string Content(ShownStruct result) =>
            string.Join('\n', Members.Select(name => result.Members.GetValueOrDefault(name)?.Text));
    }

    /// <returns>The failure: none, or one that leaves the winding's values standing.</returns>
    private static int RequireFinished(ResultValues values, ImportSource source)
    {
        if (!values.Has("done") || !values.Has("failure"))
        {
            throw ImportErrors.NoResults(
                "without `done` and `failure`, nothing shows that identify succeeded. Save its whole output struct.",
                source.Location
            );
        }

        var (done, failure) = (values.Code("done"), values.Code("failure"));
        if (done is not (0 or 1) || failure < 0 || failure > Failures.Length)
        {
            throw ImportErrors.Damaged(
                $"identify never returns done = {done} with failure = {failure}. "
                    + "Save its output struct again, from its first member.",
                values.LocationOf("done")
            );
        }

        if (done == 0)
        {
            throw ImportErrors.NoResults(
                "identify had not finished when this was saved. Wait until `done` is 1, and save it again.",
                values.LocationOf("done")
            );
        }

        if (failure is not (0 or Blocked))
        {
            var (name, mend) = Failures[failure - 1];
            throw ImportErrors.NoResults(
                $"identify ended with failure {failure}, `{name}`, so it has no values. {mend}, and run it again.",
                values.LocationOf("failure")
            );
        }

        return failure;
    }

    // Comments only: an observer must not subtract a loss that the firmware compensates, or a voltage sensor sees.
    private static void DescribeInverter(ImportedMotor motor, ResultValues values, Motor? drive)
    {
        if (values.Si("delay", Unit.One) is { } delay)
        {
            motor.Postscript.AddRange(["", $"The delay from current to voltage, in samples, was {delay:0.##}."]);
        }

        if (values.Si("dead_voltage", Unit.Volt) is not (> 0 and var loss))
        {
            return;
        }

        motor.Postscript.AddRange(["", $"Each inverter leg lost {loss:G3} V in its dead time."]);
        if (drive is not null)
        {
            // The observers take the time in which the bus voltage loses as much.
            var time = loss / (Math.Sqrt(3) * drive.MaxVoltage * drive.SampleRate);
            motor.Postscript.AddRange([
                "Set this for your observer if it gets the commanded voltage, and the firmware compensates the dead "
                    + "time no more than it did for identify. `obsgen list` shows which observers have the setting.",
                "[observer.kre]",
                $"dead_time = \"{time * 1e6:G3} us\"",
            ]);
        }
    }
}
