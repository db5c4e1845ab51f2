namespace ObsGen.Specs;

/// <summary>The units that keep every unknown and every residual of a KKL observer near one. Flux is in units of the magnet's.</summary>
/// <param name="Speed">The unit of speed, in rad/s. Time is in units of its reciprocal.</param>
/// <param name="Period">The sample time.</param>
/// <param name="LoadRate">How fast one unit of load slows the rotor.</param>
/// <param name="TorqueRate">How fast one ampere of q current speeds it up.</param>
/// <param name="Load">The unit of load, in N m.</param>
internal sealed record KklUnits(double Speed, double Period, double LoadRate, double TorqueRate, double Load)
{
    public static KklUnits For(Motor motor, double speed)
    {
        var torquePerRate = motor.Inertia * speed * speed / motor.PolePairs;
        var fullRate = motor.MaxTorque / torquePerRate;

        // A heavy rotor gets a smaller unit, which averages its load for longer: there, a little speed noise is a large torque.
        var loadRate = Math.Min(0.25, Math.Sqrt(fullRate));
        return new(speed, speed * motor.SampleTime, loadRate, fullRate / motor.MaxCurrent, loadRate * torquePerRate);
    }
}
