namespace ObsGen.Specs.Identify;

/// <summary>
/// Pulls the rotor with a modest current, and then turns that current by a sixth of a turn. A rotor that stood exactly
/// against it felt no torque at first, and has to follow then.
/// </summary>
internal sealed class Align(Rig rig, HeldCurrent held) : Stage(new("Pull the rotor onto phase A", 4 * rig.Window))
{
    private const double Current = 0.3;

    public override void Step()
    {
        held.Wanted.Put(Expr.Min(held.Wanted.Previous + Current / rig.Window, Current));
        var halvesLeft = 2 - 2 * (Clock.Elapsed + 1) / Clock.Steps;
        held.Angle.Put(held.Angle.Quantity.Max * halvesLeft);
    }
}
