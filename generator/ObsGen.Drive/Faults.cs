using System.Text.Json.Serialization;

namespace ObsGen.Drive;

/// <summary>Which of the motor's terminals are cut off. Two open phases are the same as three.</summary>
public enum OpenPhases
{
    None,
    A,
    B,
    C,
    All,
}

/// <summary>What breaks during a run. Times are in s, and null is never.</summary>
public sealed record Faults
{
    /// <summary>When the rotor jams, whatever turns it.</summary>
    public double? BlockedAt { get; init; }

    /// <summary>How long a jamming rotor takes to stop.</summary>
    public double StopTime { get; init; } = 0.005;

    /// <summary>When <see cref="OpenPhases"/> are cut off.</summary>
    public double? OpenAt { get; init; }

    public OpenPhases OpenPhases { get; init; } = OpenPhases.A;

    /// <summary>When the PWM is switched off. Observers are then given zero volts.</summary>
    public double? CoastAt { get; init; }

    /// <summary>When the rotor is free, the phases are whole and the PWM is on again.</summary>
    public double? ClearedAt { get; init; }

    [JsonIgnore]
    public bool Any => BlockedAt is not null || OpenAt is not null || CoastAt is not null;

    /// <summary>What happens at <see cref="OpenAt"/>, in words.</summary>
    [JsonIgnore]
    public string Opening => OpenPhases == OpenPhases.All ? "all phases open" : $"phase {OpenPhases} opens";

    internal bool IsBlocked(double time) => time >= BlockedAt && !(time >= ClearedAt);

    public bool IsCoasting(double time) => time >= CoastAt && !(time >= ClearedAt);

    internal OpenPhases OpenDuring(double time) =>
        time >= OpenAt && !(time >= ClearedAt) ? OpenPhases : OpenPhases.None;
}
