namespace ObsGen.Specs;

/// <summary>The checks for an observer that takes the flux along d to be constant, as on a surface motor.</summary>
internal static class SurfaceMotor
{
    private const double MostSaliency = 0.4;

    /// <summary>Refuses a motor without a magnet, and warns if the d current can change that flux much.</summary>
    public static void Check(Observer observer)
    {
        Magnet.Require(observer);
        var motor = observer.Motor;
        var share = (Expr.Abs(FluxObserver.Saliency(motor)) * motor.MaxCurrent / motor.Tuned.Flux).Largest;
        if (share > MostSaliency)
        {
            observer.Warn(
                110,
                $"it assumes a surface motor, and here |Ld - Lq| max_current is {100 * share:F0}% "
                    + $"of the magnet's flux. Above {100 * MostSaliency:F0}%, it can swing or lose the rotor "
                    + $"under load. Use `{(InductanceDoubt.SuitsActiveFlux(motor) ? "kre" : "flux_map")}`, "
                    + "which models saliency."
            );
        }
    }

    /// <summary>A Kalman filter on one of the <see cref="MotorModels"/>.</summary>
    public static KalmanFilter Filter(Observer observer, Func<Motor, Model> model)
    {
        Check(observer);
        return KalmanFilter.ForMotor(observer, model(observer.Motor));
    }
}
