namespace ObsGen.Specs.Identify;

/// <summary>What all stages share: the sensors, the inverter, and the way to give up.</summary>
internal sealed class Rig
{
    private const double WindowTime = 0.05;
    private const int ShortestWindow = 256;

    private readonly State2 last;
    private readonly State2 beforeLast;
    private readonly State2 command;
    private readonly State isOn;

    public Rig(Observer observer)
    {
        var motor = observer.Motor;
        Observer = observer;
        Rate = motor.SampleRate;
        FullStep = motor.MaxSpeed / Rate;

        // Each half of a window holds whole periods of the carrier.
        Window = 8 * (int)Math.Ceiling(Math.Max(WindowTime * Rate, ShortestWindow) / 8);

        Reading = observer.Input2("i", Unit.Ampere, motor.MaxCurrent) / motor.MaxCurrent;
        Cause = observer.Counter("failure", (int)Failure.Implausible);
        last = Pair("last_current", 2);
        beforeLast = Pair("earlier_current", 2);
        command = Pair("command", 2);
        isOn = observer.Flag("is_on");
        command.Value = Vec2.Zero;
        isOn.Value = 1;
    }

    public Observer Observer { get; }

    /// <summary>Samples in a second.</summary>
    public double Rate { get; }

    /// <summary>The angle of one sample at max_speed.</summary>
    public double FullStep { get; }

    /// <summary>The samples that a mean is taken over.</summary>
    public int Window { get; }

    /// <summary>The sensors' values, with their offsets.</summary>
    public Vec2 Reading { get; }

    /// <summary>Without the offsets, once those are known.</summary>
    public Vec2 Current { get; private set; } = Vec2.Zero;

    public Vec2 LastCurrent => last.Previous;

    /// <summary>The mean with the current of two samples ago, in which the carrier cancels.</summary>
    public Vec2 SmoothCurrent => (Current + beforeLast.Previous) / 2;

    /// <summary>Zero, unless this step sets it.</summary>
    public Vec2 Voltage
    {
        get => command.Value;
        set => command.Put(value);
    }

    public State Cause { get; }

    public Condition HasFailed => Cause.IsSet;

    public Condition HadFailed => Cause.WasSet;

    /// <summary>A state that is held to its range.</summary>
    public State Number(string name, double min, double max, double? initial = null) =>
        Observer.ClampedState(name, Unit.One, min, max, initial ?? Math.Clamp(0, min, max));

    public State2 Pair(string name, double limit) =>
        new(Number($"{name}_x", -limit, limit), Number($"{name}_y", -limit, limit));

    public State Whole(string name, int min, int max) => Observer.WholeState(name, min, max, min);

    public void When(Condition condition, Action body) => Observer.When(condition, body);

    public Expr Let(string name, Expr value) => Observer.Let(name, value);

    public Vec2 Let(string name, Vec2 value) => Observer.Let(name, value);

    /// <summary>Ends the measurement in this step. The first failure is the one that is kept.</summary>
    public void FailIf(Condition condition, Failure failure) =>
        When(condition & !HasFailed, () => Cause.Value = (int)failure);

    /// <summary>Moves a wanted current towards a target, slowly enough for a slow controller.</summary>
    public void Slew(State current, Expr target) =>
        current.Put(current.Previous + (target - current.Previous).Within(1.4 / Window));

    /// <summary>The inverter is on, unless this step says otherwise.</summary>
    public void SwitchOff() => isOn.Value = 0;

    public void Sense(Vec2 offset)
    {
        Observer.Stage("The current");
        Current = Let("current", (Reading - offset).Within(2));
    }

    /// <summary>Ends the step, and declares the outputs to the inverter.</summary>
    public void Apply(Condition isOver)
    {
        Observer.Stage("The inverter");
        beforeLast.Value = last.Previous;
        last.Value = Current;
        When(Voltage.LengthSquared > 1, () => Voltage /= Expr.Sqrt(Expr.Max(Voltage.LengthSquared, 1)));
        When(isOver, () =>
        {
            Voltage = Vec2.Zero;
            SwitchOff();
        });

        var limit = Observer.Motor.MaxVoltage;
        Observer.Output("v_alpha", Unit.Volt, limit, limit * Voltage.X);
        Observer.Output("v_beta", Unit.Volt, limit, limit * Voltage.Y);
        Observer.FlagOutput("enable", isOn.IsSet);
    }
}
