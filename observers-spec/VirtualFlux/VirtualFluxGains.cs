namespace ObsGen.Specs;

/// <summary>The settings of <c>virtual_flux</c>, checked.</summary>
/// <param name="Rho">The filter term's weight when N is Ld Lq, which makes it a pure number. Only rho/N matters.</param>
/// <param name="Ki">The compensator's integral gain, as a multiple of sqrt(Ld Lq) |omega| / ((2 + rho) Ts).</param>
/// <param name="Kp">The compensator's proportional gain, in ohm.</param>
internal sealed record VirtualFluxGains(double Rho, double Ki, double Kp)
{
    public static VirtualFluxGains Read(Observer observer)
    {
        var (motor, settings) = (observer.Motor, observer.Settings);
        var natural = motor.InductanceD * motor.InductanceQ;
        var rho = settings.Number("rho", 10, "Weight of the filter term: large trusts the model, small the sensor");
        var n = settings.Positive("n", natural, "N, the weight of the current residuals", Unit.Henry * Unit.Henry);
        settings.Require("rho", rho > 0, "without the filter term the Hessian is singular at standstill and at four angles of each turn. Use a value above zero.");
        return new(
            rho * natural / n,
            settings.Number("ki", 1, "Integral gain of the offset compensator: 1 removes an offset in about 4 electrical radians, 0 turns it off"),
            settings.Number("kp", 0, "Proportional gain of the offset compensator", Unit.Ohm));
    }
}
