namespace ObsGen.Specs;

/// <summary>
/// What a wrong inductance can do on a motor whose current makes far more flux than its magnet. An error dL in Lq turns
/// the active flux by an angle e with sin(e) (flux - (Lq - Ld) i sin(e)) = dL i. The drive turns its current after it,
/// so that on a salient motor the error feeds itself, and beyond a certain current there is no such angle.
/// </summary>
internal sealed class InductanceDoubt
{
    /// <summary>The sine of the largest error that passes: 30 degrees.</summary>
    public const double Sine = 0.5;

    private const double OfConstants = 0.35;
    private const double OfMap = 0.1;
    private const double Everyday = 0.2;

    private readonly Observer observer;
    private readonly double flux;
    private readonly double saliency;
    private readonly double inductance;

    /// <param name="observer">The observer whose setting <c>inductance_error</c> it reads.</param>
    /// <param name="modelledFlux">The usual auxiliary flux, if the observer has a model of the whole flux.</param>
    public InductanceDoubt(Observer observer, Expr? modelledFlux)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        this.observer = observer;
        Share = settings.Number(
            "inductance_error",
            motor.HasFluxMap && modelledFlux is not null ? OfMap : OfConstants,
            "For the monitor: how wrong Lq may be under load, as a share of it"
        );
        settings.Require("inductance_error", Share is >= 0 and <= 1, "it is a share of Lq. Keep it from 0 to 1.");

        // Saliency shows the rotor to an observer that models it, and misleads one that follows the active flux.
        var difference = FluxObserver.Saliency(motor).Nominal;
        var shown = modelledFlux is null ? 0 : Math.Abs(difference) * motor.MaxCurrent;
        flux = Math.Sqrt(Math.Pow((modelledFlux ?? motor.Tuned.Flux).Nominal, 2) + shown * shown);
        saliency = modelledFlux is null ? Math.Abs(difference) : 0;
        inductance = motor.Tuned.InductanceQ.Nominal;
    }

    /// <summary>How wrong Lq may be, as a share of it.</summary>
    public double Share { get; }

    /// <summary>Whether an observer of the active flux bears an everyday error in Lq at the largest current.</summary>
    public static bool SuitsActiveFlux(Motor motor)
    {
        var (tuned, saliency) = (motor.Tuned, Math.Abs(FluxObserver.Saliency(motor).Nominal));
        return Borne(tuned.Flux.Nominal, saliency, motor.MaxCurrent) > Everyday * tuned.InductanceQ.Nominal;
    }

    /// <summary>Warns if the largest current needs Lq to be known better than it is.</summary>
    public void Warn()
    {
        var largest = observer.Motor.MaxCurrent;
        var needed = Borne(flux, saliency, largest) / inductance;
        if (needed >= Share || flux == 0)
        {
            return;
        }

        var (safe, tooMuch) = (0.0, largest);
        while (tooMuch - safe > 1e-4 * largest)
        {
            var middle = (safe + tooMuch) / 2;
            (safe, tooMuch) = Borne(flux, saliency, middle) >= Share * inductance ? (middle, tooMuch) : (safe, middle);
        }

        var isSalient = saliency * largest > flux / 2;
        observer.Warn(
            119,
            $"at max_current, Lq must be right to {100 * needed:G2}%, saturation included, or the angle can go 30 "
                + $"degrees wrong or be lost. If it may be {100 * Share:G2}% wrong, up to {safe:G3} A is safe. "
                + (isSalient ? "`flux_map` bears more on a salient motor. Or measure" : "Measure")
                + " Lq under load, and say how well you know it with the setting `inductance_error`."
        );
    }

    // The largest error in H that leaves an angle within the bound.
    private static double Borne(double flux, double saliency, double current)
    {
        var sine = Math.Min(Sine, flux / (2 * saliency * current));
        return sine * (flux - saliency * current * sine) / current;
    }
}
