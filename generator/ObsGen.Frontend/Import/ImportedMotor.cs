namespace ObsGen.Frontend.Import;

/// <summary>A number from another tool's file, or the lack of one.</summary>
/// <param name="Remark">Where the number comes from, or why there is none.</param>
internal sealed record Finding(double? Value, string Remark)
{
    public static Finding Lacking(string why) => new(null, why);

    public static Finding Absent(string name) => Lacking($"the file has no {name}");

    public Finding Times(double factor, string how) => Value is null ? this : new(Value * factor, $"{Remark} {how}");

    /// <summary>Drops a value that is still the firmware's default, since that says nothing of the motor.</summary>
    public Finding UnlessDefault(double initial) =>
        Is(initial) ? Lacking($"{Remark} is still the firmware's default, {initial}") : this;

    /// <summary>Whether it is the given number, within the rounding of a float.</summary>
    public bool Is(double number) => Value is { } value && Math.Abs(value - number) <= 1e-6 * Math.Abs(number);
}

/// <summary>A line of the motor file. Its value is null if it is not known.</summary>
internal sealed record MotorEntry(string Key, double? Value, string Unit, string Remark)
{
    public bool IsOfDrive => Key is "sample_rate" or "max_current" or "max_voltage" or "max_speed";

    public string Example =>
        Key switch
        {
            "pole_pairs" => "4 for 8 magnet poles",
            "resistance" => "\"1.9 ohm\" per phase",
            "inductance" or "inductance_d" or "inductance_q" => "\"3 mH\" per phase",
            "flux" => "\"0.1 Wb\", or give kv, ke or kt instead",
            "sample_rate" => "\"10 kHz\", the rate of the step function",
            "max_current" => "\"10 A\" peak",
            "max_voltage" => "\"48 V dc\" for the bus",
            _ => "\"4000 rpm\"",
        };
}

/// <summary>What a reader has found, by the motor file's keys and in its conventions.</summary>
internal sealed class ImportedMotor
{
    private readonly List<MotorEntry> entries = [];

    /// <summary>The motor's name in the file, if it has one.</summary>
    public string? Name { get; init; }

    public IReadOnlyList<MotorEntry> Entries => entries;

    /// <summary>Sentences on what the user should check.</summary>
    public List<string> Doubts { get; } = [];

    /// <summary>Lines for the end of the file, where they stand as comments.</summary>
    public List<string> Postscript { get; } = [];

    /// <param name="unit">With the words of its convention, as the motor file takes them.</param>
    public void Set(string key, Finding found, string unit)
    {
        // Tools keep a zero in whatever they have not measured yet.
        if (found.Value is { } value && !(value > 0 && double.IsFinite(value)))
        {
            found = Finding.Lacking($"{found.Remark} is {value:G7}");
        }

        entries.Add(new(key, found.Value, unit, found.Remark));
    }

    public void Lacks(string key, string why) => Set(key, Finding.Lacking(why), "");

    public void SetPolePairs(Finding found) =>
        Set(
            "pole_pairs",
            found.Value is { } pairs && !double.IsInteger(pairs)
                ? Finding.Lacking($"{found.Remark} is {pairs:G7}, which is not a whole number")
                : found,
            ""
        );

    public void SetInductances(Finding d, Finding q)
    {
        if (d.Value == q.Value)
        {
            Set("inductance", d.Remark == q.Remark ? d : d with { Remark = $"{d.Remark}, and likewise for q" }, "H");
            return;
        }

        Set("inductance_d", d, "H");
        Set("inductance_q", q, "H");
    }

    /// <summary>Takes the first of several forms of the flux that has a value, each with its key and unit.</summary>
    public void SetFlux(params (string Key, Finding Found, string Unit)[] forms)
    {
        foreach (var (key, found, unit) in forms)
        {
            if (found.Value is > 0 and < double.PositiveInfinity)
            {
                Set(key, found, unit);
                return;
            }
        }

        var reasons = forms.Select(form =>
            form.Found.Value is { } value ? $"{form.Found.Remark} is {value:G7}" : form.Found.Remark
        );
        Lacks("flux", string.Join(", and ", reasons));
    }
}
