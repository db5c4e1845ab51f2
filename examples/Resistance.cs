// An EKF that also estimates the stator resistance, by extending a built-in model.
//     obsgen generate ekf_resistance --spec examples/Resistance.cs

public static class Resistance
{
    [Model("with_resistance", "infinite_inertia, and the stator resistance")]
    public static Model Plant(Motor motor)
    {
        var model = MotorModels.InfiniteInertia(motor);
        model.Estimate(model["R"], Unit.Ohm, min: 0.5 * motor.Resistance, max: 2 * motor.Resistance);
        return model;
    }

    // The resistance shows only while current flows, and the estimate absorbs any error in the flux.
    [Observer("ekf_resistance", "EKF for angle, speed and stator resistance")]
    public static void Filter(Observer observer)
    {
        var model = Plant(observer.Motor);
        KalmanFilter.ForMotor(observer, model).HeldAtStandstill(model["R"]).Extended();
    }
}
