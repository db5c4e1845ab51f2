namespace ObsGen.Specs;

/// <summary>The flux that makes the torque and the back-EMF, as a share of the magnet's.</summary>
internal static class ActiveFlux
{
    public static Expr Share(Motor motor, Expr currentD) =>
        1 + FluxObserver.Saliency(motor) / motor.Tuned.Flux * currentD;

    /// <summary>
    /// The share with half of a current against the magnet. It measures how much the saliency counts at that current:
    /// in the torque, and in what an error of 30 degrees does to the flux.
    /// </summary>
    public static Expr Swell(Motor motor, Expr current) => Share(motor, -current / 2);
}
