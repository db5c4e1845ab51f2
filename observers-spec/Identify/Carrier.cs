namespace ObsGen.Specs.Identify;

/// <summary>
/// A voltage of +, -, -, + that rides on alpha for half a window, and then on beta. The current's answer is a matrix of
/// complex admittances at a quarter of the sample rate.
/// </summary>
internal sealed class Carrier(Rig rig)
{
    /// <summary>The samples after a change of axis that are not counted.</summary>
    private const int Settling = 16;

    private readonly State sign = rig.Observer.WholeState("carrier_sign", -1, 1, 1);
    private readonly State nextSign = rig.Observer.WholeState("carrier_next_sign", -1, 1, -1);
    private readonly State2 alpha = rig.Pair("echo_alpha", 1);
    private readonly State2 beta = rig.Pair("echo_beta", 1);
    private readonly State2 mutual = rig.Pair("echo_mutual", 1);

    public State Height { get; } = rig.Number("carrier_height", 2e-4, 0.5);

    /// <summary>The samples that are counted on each axis.</summary>
    public int Samples => rig.Window / 2 - Settling;

    /// <summary>What the window has shown, once it is over.</summary>
    public Admittance Answer
    {
        get
        {
            Vec2 PerVolt(Vec2 echo) => (echo / (2 * Height.Previous)).Within(Admittance.Limit);
            return new(PerVolt(alpha.Value + beta.Value), PerVolt(alpha.Value - beta.Value), PerVolt(mutual.Value));
        }
    }

    /// <summary>Adds the carrier to the voltage, and its echo to the sums.</summary>
    public void Step(SequenceStage window)
    {
        rig.When(window.IsStarting, () => alpha.Value = beta.Value = mutual.Value = Vec2.Zero);

        var phase = new Vec2(sign.Previous, nextSign.Previous);
        (sign.Value, nextSign.Value) = (phase.Y, -phase.X);
        var (voltage, share) = (Height.Previous * phase.X, rig.Let("echo_share", rig.Current / Samples));
        var isOnBeta = window.IsInLast(rig.Window / 2);
        rig.Voltage += Vec2.Select(isOnBeta, new(0, voltage), new(voltage, 0));
        rig.When(!isOnBeta & window.Elapsed >= Settling, () =>
        {
            alpha.Add(share.X * phase);
            mutual.Add(share.Y * phase);
        });
        rig.When(window.IsInLast(Samples), () =>
        {
            beta.Add(share.Y * phase);
            mutual.Add(share.X * phase);
        });
    }
}
