// An EKF for a motor whose d and q inductances differ. The model is in the rotor's frame, so the measurement is nonlinear.
//     obsgen generate ekf_salient --spec examples/Salient.cs
using ObsGen.Modeling;
using ObsGen.Specs;

public static class Salient
{
    [Model("salient", "A salient PMSM in the rotor's frame")]
    public static Model Plant(Motor motor)
    {
        var model = new Model();
        var (R, psi) = (model.Parameter("R", motor.Resistance), model.Parameter("psi", motor.Flux));
        var (Ld, Lq) = (model.Parameter("Ld", motor.InductanceD), model.Parameter("Lq", motor.InductanceQ));
        var id = model.State("i_d", Unit.Ampere, limit: motor.MaxCurrent);
        var iq = model.State("i_q", Unit.Ampere, limit: motor.MaxCurrent);
        var omega = model.State("omega", Unit.RadianPerSecond, limit: motor.MaxSpeed);
        var theta = model.Angle("theta");
        var (vd, vq) = model.Input2("v", Unit.Volt, limit: motor.MaxVoltage) * Vec2.Direction(theta).Conjugate;

        model.Rate(id, (vd - R * id + omega * Lq * iq) / Ld);
        model.Rate(iq, (vq - R * iq - omega * (Ld * id + psi)) / Lq);
        model.Rate(omega, 0);
        model.Rate(theta, omega);
        model.Measure("i", Unit.Ampere, limit: motor.MaxCurrent, new Vec2(id, iq).Rotate(theta));
        return model;
    }

    [Observer("ekf_salient", "EKF for the angle and speed of a salient motor")]
    public static void Filter(Observer observer)
    {
        var model = Plant(observer.Motor);
        KalmanFilter.ForMotor(observer, model).NegatedInMirror(model["i_d"], model["i_q"]).Extended();
    }
}
