namespace ObsGen.Tests.Support;

/// <summary>Motors whose current makes far more flux than their magnet, as motor files and as random draws.</summary>
internal static class HardMotors
{
    public const string Traction = """
        [motor]
        pole_pairs = 3
        resistance = "30 mohm"
        inductance_d = "0.4 mH"
        inductance_q = "1.3 mH"
        flux = "70 mWb"
        inertia = 0.02
        [drive]
        sample_rate = "8 kHz"
        max_current = 220
        max_voltage = "400 V dc"
        max_speed = "4000 rpm"
        """;

    public const string Reluctance = """
        [motor]
        pole_pairs = 2
        resistance = 0.8
        inductance_d = "50 mH"
        inductance_q = "9 mH"
        flux = 0
        inertia = 0.008
        [drive]
        sample_rate = "6 kHz"
        max_current = 18
        max_voltage = "560 V dc"
        max_speed = "2800 rpm"
        """;

    /// <summary>A plausible motor with Lq max_current at two to three times its flux, and the voltage for it.</summary>
    public static Motor At(int seed, double saliency = 1)
    {
        var motor = PlausibleMotors.At(seed);
        var ratio = new SeededRandom(seed).Uniform(2, 3);
        var inductance = ratio * motor.Flux / motor.MaxCurrent;
        return motor with
        {
            InductanceD = inductance / saliency,
            InductanceQ = inductance,
            MaxVoltage = motor.MaxVoltage * ratio * 0.7,
        };
    }
}
