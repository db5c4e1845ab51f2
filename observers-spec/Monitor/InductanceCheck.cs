namespace ObsGen.Specs;

/// <summary>
/// Finds the angle that a wrong inductance has turned. The back-EMF then still lies along the estimated q axis, but it
/// shrinks with the cosine of the error as the current rises. It is measured with the motor file's values, since an
/// observer that learns takes the shrinking for another flux or resistance.
/// </summary>
internal sealed class InductanceCheck
{
    // Of 35 degrees, a little beyond the error that passes, for the sake of a magnet that is hot.
    private const double Cosine = 0.8;
    private const double Sine = 0.6;

    // Of the current from which the check applies: where the inverter's loss is measured.
    private const double CalmFrom = 0.2;
    private const double CalmUntil = 0.6;
    private const double LossMemory = 4;

    private readonly Observer observer;
    private readonly BackEmf emf;
    private readonly Expr magnet;
    private readonly Expr inductanceError;
    private readonly State excess;
    private readonly State loss;

    /// <param name="observer">The observer to build.</param>
    /// <param name="emf">The back-EMF.</param>
    /// <param name="inductanceError">How wrong Lq may be, in H.</param>
    public InductanceCheck(Observer observer, BackEmf emf, Expr inductanceError)
    {
        (this.observer, this.emf, this.inductanceError) = (observer, emf, inductanceError);
        magnet = observer.Motor.Tuned.Flux;
        excess = observer.State("monitor_excess", Unit.Weber, emf.Largest);
        loss = observer.State("monitor_loss", Unit.Weber, MostLoss, MostLoss / 4);
    }

    // The flux that a tenth of the voltage makes in the time that the sums remember.
    private double MostLoss => 0.1 * observer.Motor.MaxVoltage * emf.Samples * observer.Period.Largest;

    /// <summary>Whether there is a current at which a wrong inductance can turn the angle too far.</summary>
    public static bool IsNeeded(Motor motor, Expr inductanceError) =>
        motor.Tuned.Flux.Smallest > 0
        && inductanceError.Largest * motor.MaxCurrent > InductanceDoubt.Sine * motor.Tuned.Flux.Smallest;

    /// <summary>Whether a wrong inductance may have turned the angle.</summary>
    /// <param name="measured">This step's change of flux along the estimated q axis.</param>
    /// <param name="turned">The angle's change in this step.</param>
    /// <param name="flux">The flux that should have made that change.</param>
    /// <param name="saliency">How much that flux changes with the d current, in H.</param>
    /// <param name="isLocked">The verdict so far.</param>
    public Condition Judge(Expr measured, Expr turned, Expr flux, Expr saliency, Condition isLocked)
    {
        observer.Stage("Monitor: does the flux shrink as the current rises?");
        excess.Value = (1 - 1 / emf.Steps) * excess.Value + measured - flux * turned;
        var forwards = observer.Let("excess_forwards", emf.Forwards(excess.Value));
        var current = observer.Let("i_q_size", Expr.Abs(emf.CurrentQ));
        var doubt = observer.Let("flux_doubt", inductanceError * current);
        var tolerated = InductanceDoubt.Sine * magnet;

        // Dead time and a hot winding add to the back-EMF while the motor drives, and would hide the shrinking.
        Expr Driving(Expr value) => Expr.Select(emf.IsBraking, -value, value);
        var nextLoss = loss.Value + (Driving(forwards) - loss.Value) / (LossMemory * emf.Steps);
        observer.When(doubt > CalmFrom * tolerated & doubt < CalmUntil * tolerated, () =>
            loss.Value = Expr.Clamp(nextLoss, 0, MostLoss)
        );
        var heat = observer.Motor.Tuned.Resistance / 4 * emf.Samples * observer.Period * current;
        var hidden = observer.Let("hidden", Driving(loss.Value + heat));

        var shortest = Expr.Max(Cosine * (flux - Sine * Expr.Abs(saliency) * current), flux / 2);
        var allowed = observer.Let("allowed_shortfall", (flux - shortest) * emf.Turn);
        var isShort = doubt > tolerated & hidden - forwards > allowed;

        // A doubt as large as the magnet's flux could pass for the magnet. A lock is then kept, but not gained.
        return isShort | (doubt > magnet & !isLocked);
    }

    public void Reset() => excess.Value = 0;
}
