using ObsGen.Drive;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Flux;

public class KnownDeadTimeTests
{
    private const double DeadTime = 0.8e-6;

    [Theory]
    [InlineData("kre", 3)]
    [FullData("hybrid", 4)]
    [FullData("gradient", 5)]
    [FullData("gradient_plain", 6)]
    [FullData("flux_map", 7)]
    public void A_known_dead_time_takes_most_of_the_error_at_low_speed_away(string name, int seed)
    {
        var motor = PlausibleMotors.At(seed);
        var (scenario, from) = new Manoeuvres(motor).Hold(speed: 0.05, load: 0.5);
        scenario = scenario with { Disturbances = Disturbances.Quiet(motor) with { DeadTime = DeadTime } };
        var slowFrom = from + 3 * new DriveScale(motor).RampTime;
        var told = CompiledObservers.Machine(name, motor.WithSettings(name, ("dead_time", DeadTime)));

        var known = new ClosedLoop(told) { Worn = false }.Run(scenario, slowFrom);
        var unknown = new ClosedLoop(Machines.Real(name, motor)) { Worn = false }.Run(scenario, slowFrom);

        Assert.True(known.Held && known.Rms < Math.Min(1, unknown.Rms / 3), $"{known.Rms} against {unknown.Rms}");
        Assert.Equal(0, told.Saturations);
    }
}
