namespace ObsGen.Specs.Identify;

/// <summary>
/// Zero volts shorts the back-EMF of a rotor that spins. So the inverter is first on for 1, 2, 4 and 8 samples only,
/// with time in between for the current to show.
/// </summary>
internal sealed class Touch(Rig rig) : Stage(new("Touch the motor with zero volts", Touches * Period))
{
    private const int Touches = 4;
    private const int Period = 16;

    /// <summary>Whether more current flows at zero volts than a rotor that drifts or rocks would make.</summary>
    public static Condition ShowsSpinning(Rig rig) => rig.Current.LengthSquared > 0.2 * 0.2;

    public override void Step()
    {
        Condition IsIn(int touch) => Clock.Elapsed >= touch * Period & Clock.Elapsed < touch * Period + (1 << touch);

        var isTouching = Enumerable.Range(0, Touches).Select(IsIn).Aggregate((any, next) => any | next);
        rig.When(!isTouching, rig.SwitchOff);
        rig.FailIf(ShowsSpinning(rig), Failure.Spinning);
    }
}
