namespace ObsGen.Tests.Specs.Identify;

/// <summary>How a leg's loss rises with its current. The fit assumes none of these.</summary>
internal enum DeadCurve
{
    Tanh,
    Clamp,
    Rational,
    Arctangent,
    Exponential,
    Capacitive,
}

/// <summary>A motor, its inverter and its sensors as they really are, in SI units and electrical angles.</summary>
internal sealed record BenchMotor(Motor Drive, double Resistance, double InductanceD, double InductanceQ, double Flux)
{
    /// <summary>The time that max_current takes to bring the rotor to max_speed.</summary>
    public double RunUpTime { get; init; } = 0.1;

    /// <summary>The share of each inductance that is gone at max_current.</summary>
    public double Saturation { get; init; }

    /// <summary>Whether the d axis saturates with the square of its flux, and not in proportion.</summary>
    public bool SaturatesLate { get; init; }

    /// <summary>Torques, each as the q current that balances it. The fan's is at max_speed.</summary>
    public (double Friction, double Fan, double Cogging) Torques { get; init; }

    public (int Order, double Phase) CoggingWave { get; init; } = (6, 0);

    public double DeadVoltage { get; init; }

    public DeadCurve DeadCurve { get; init; }

    public double DeadKnee { get; init; } = 0.02 * Drive.MaxCurrent;

    /// <summary>Samples from a step to the start of its voltage.</summary>
    public double Delay { get; init; } = 1;

    /// <summary>Of the sensors on phases A and B.</summary>
    public double Noise { get; init; }

    public (double A, double B) Offsets { get; init; }

    /// <summary>What the two sensors make of the currents in phases A, B and C.</summary>
    public Func<double, double, double, (double, double)> Sensors { get; init; } = (a, b, _) => (a, b);

    /// <summary>0 to 2 for phases A to C, and 3 for all.</summary>
    public int? OpenPhase { get; init; }

    /// <summary>When the rotor jams, in s.</summary>
    public double? BlockedAt { get; init; }

    public double StartAngle { get; init; }

    public double StartSpeed { get; init; }

    public int Seed { get; init; }
}
