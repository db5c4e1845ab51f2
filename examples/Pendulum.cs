// No motor at all: a driven pendulum, seen through the sideways position of its bob.
// Its number formats are calibrated on its own dynamics and limits.
//     obsgen generate ekf_pendulum --spec examples/Pendulum.cs

public static class Pendulum
{
    [Model("pendulum", "A damped pendulum with a torque at its pivot")]
    public static Model Plant(Motor _)
    {
        var model = new Model();
        var (g, damping) = (model.Parameter("g", 9.81), model.Parameter("damping", 0.3));
        var (m, l) = (model.Parameter("m", 0.2), model.Parameter("l", 0.5));
        var angle = model.Angle("angle");
        var rate = model.State("rate", Unit.RadianPerSecond, limit: 10);
        var torque = model.Input("torque", Unit.NewtonMetre, limit: 0.5);

        model.Rate(angle, rate);
        model.Rate(rate, torque / (m * l * l) - g / l * Expr.Sin(angle) - damping * rate);
        model.Measure("x", new Unit("m"), limit: 0.5, l * Expr.Sin(angle));
        return model;
    }

    [Observer("ekf_pendulum", "EKF for a pendulum's angle and rate")]
    public static void Filter(Observer observer)
    {
        observer.SampleTime = 0.002;
        new KalmanFilter(observer, Plant(observer.Motor)).Extended();
    }
}
