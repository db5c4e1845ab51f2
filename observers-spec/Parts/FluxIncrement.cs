namespace ObsGen.Specs;

/// <summary>
/// A drive's four input ports, and what Faraday's law makes of them: how far the active flux x = lambda - Lq i moved
/// over the period that just ended. On a surface motor, x is the magnet's flux.
/// </summary>
public sealed class FluxIncrement
{
    private readonly State2 lastCurrent;

    /// <summary>
    /// Declares the ports v_alpha, v_beta, i_alpha and i_beta, and the states that remember the last sample.
    /// </summary>
    public FluxIncrement(Observer observer)
        : this(observer, deadTime: null) { }

    /// <summary>The same, less the voltage that a known dead time takes. At zero that costs nothing.</summary>
    public FluxIncrement(Observer observer, DeadTime? deadTime)
    {
        var (motor, period) = (observer.Motor, observer.Period);
        Voltage = observer.Input2("v", Unit.Volt, motor.MaxVoltage);
        Current = observer.Input2("i", Unit.Ampere, motor.MaxCurrent);
        lastCurrent = observer.State2("last_i", Unit.Ampere, motor.MaxCurrent);
        var started = observer.Flag("started");

        // Ts (v - R (i + last_i)/2) - Lq (i - last_i), gathered so that each signal takes one product.
        observer.Stage("Flux increment");
        IsFirstStep = !started.IsSet;
        observer.When(IsFirstStep, () => lastCurrent.Value = Current);
        PreviousCurrent = observer.Let("previous_i", lastCurrent.Value);
        var halfDrop = motor.Tuned.Resistance * period / 2;
        var inductance = motor.Tuned.InductanceQ;
        var applied = period * Voltage;
        if (deadTime is { KnownVoltage.IsZero: false })
        {
            applied -= period * deadTime.KnownVoltage * deadTime.Shape(SwitchedCurrent);
        }

        Value = observer.Let(
            "increment",
            applied - (inductance + halfDrop) * Current + (inductance - halfDrop) * PreviousCurrent
        );
        OfStator = observer.Let("stator_increment", applied - halfDrop * (Current + PreviousCurrent));

        lastCurrent.Value = Current;
        started.Value = 1;
    }

    /// <summary>The voltage applied over the period that just ended.</summary>
    public Vec2 Voltage { get; }

    /// <summary>The current sampled now.</summary>
    public Vec2 Current { get; }

    /// <summary>The current one period ago. The first step has none and repeats the present one.</summary>
    public Vec2 PreviousCurrent { get; }

    /// <summary>The mean current over the period that just ended.</summary>
    public Vec2 MeanCurrent => (Current + PreviousCurrent) / 2;

    /// <summary>A leg's dead time follows the current at its switching instants, early in the period.</summary>
    internal Vec2 SwitchedCurrent => 0.25 * Current + 0.75 * PreviousCurrent;

    /// <summary>The newest current, both in the step and in <see cref="Observer.OnSeed"/>.</summary>
    public Vec2 NewestCurrent => lastCurrent.Value;

    /// <summary>The newest current, for use in <see cref="Observer.OnSeed"/>.</summary>
    public Vec2 CurrentAtSeed => lastCurrent.Previous;

    /// <summary>Whether this is the first step since initialisation.</summary>
    public Condition IsFirstStep { get; }

    /// <summary>The change of the active flux, in Wb.</summary>
    public Vec2 Value { get; }

    /// <summary>The change of the stator's whole flux, in Wb. It needs no inductance.</summary>
    public Vec2 OfStator { get; }
}
