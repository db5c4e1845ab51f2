namespace ObsGen.Specs.Identify;

/// <summary>One stage of the measurement. When its steps are over, the next stage follows.</summary>
internal abstract class Stage(SequenceStage clock)
{
    private Sequence? sequence;
    private Stage? next;

    public SequenceStage Clock => clock;

    public void Join(Sequence owner, Stage following) => (sequence, next) = (owner, following);

    /// <summary>What it does in each of its steps.</summary>
    public abstract void Step();

    protected void Repeat() => sequence!.GoTo(clock);

    protected void MoveOn() => sequence!.GoTo(next!.Clock);
}
