namespace ObsGen.Specs.Identify;

/// <summary>What the stages have learnt so far. The results are zero until they are measured.</summary>
internal sealed class Findings(Rig rig)
{
    public const double MostResistance = 16;
    public const double LeastInductance = 0.01;
    public const double MostInductance = 512;
    public const double MostFlux = 4;

    public State2 Offset { get; } = rig.Pair("offset", 0.25);

    /// <summary>The standard deviation of each sensor's noise.</summary>
    public State Noise { get; } = rig.Number("noise", 0, 0.1);

    /// <summary>The smaller inductance, roughly. It is enough to tune a slow current controller.</summary>
    public State RoughInductance { get; } = rig.Number("rough_inductance", LeastInductance, MostInductance);

    /// <summary>The largest current that is held. It is less where the resistance takes too much voltage.</summary>
    public State TopCurrent { get; } = rig.Number("top_current", 0.05, 0.75);

    public State Resistance { get; } = rig.Number("resistance", 0, MostResistance);

    /// <summary>What a leg of the inverter loses. It is negative if the firmware makes up for too much.</summary>
    public State DeadVoltage { get; } = rig.Number("dead_voltage", -0.25, 0.25);

    /// <summary>The phase current below which that loss fades.</summary>
    public State DeadKnee { get; } = rig.Number("dead_knee", 0.002, 0.25);

    public State Delay { get; } = rig.Number("delay", 0, 4);

    /// <summary>The delay as the sampled current shows it: a winding forgets some of the older command.</summary>
    public State SeenDelay { get; } = rig.Number("seen_delay", 0, 4);

    public State InductanceD { get; } = rig.Number("inductance_d", 0, MostInductance);

    public State InductanceQ { get; } = rig.Number("inductance_q", 0, MostInductance);

    /// <summary>The back-EMF at max_speed.</summary>
    public State Flux { get; } = rig.Number("flux", 0, MostFlux);

    /// <summary>Declares the results' ports, in SI units.</summary>
    public void Output()
    {
        var motor = rig.Observer.Motor;
        var ohm = motor.MaxVoltage / motor.MaxCurrent;
        void Port(string name, Unit unit, double scale, double limit, Expr value) =>
            rig.Observer.Output(name, unit, scale * limit, scale * value);

        Port("resistance", Unit.Ohm, ohm, MostResistance, Resistance.Value);
        Port("inductance_d", Unit.Henry, ohm / rig.Rate, MostInductance, InductanceD.Value);
        Port("inductance_q", Unit.Henry, ohm / rig.Rate, MostInductance, InductanceQ.Value);
        Port("flux", Unit.Weber, motor.MaxVoltage / motor.MaxSpeed, MostFlux, Flux.Value);
        Port("dead_voltage", Unit.Volt, motor.MaxVoltage, 1, Expr.Max(DeadVoltage.Value, 0));
        Port("delay", Unit.One, 1, Delay.Quantity.Max, Delay.Value);
        Port("offset_alpha", Unit.Ampere, motor.MaxCurrent, 1, Offset.Value.X);
        Port("offset_beta", Unit.Ampere, motor.MaxCurrent, 1, Offset.Value.Y);
    }
}
