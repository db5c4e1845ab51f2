using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Promise;

public class RandomDesignTests
{
    [Fact]
    public void A_random_design_is_never_silently_wrong_and_seldom_refused_or_flagged() =>
        AssertSound(firstSeed: 0, Depth.Of(10, 300), code: null);

    [Theory]
    [InlineData(CodeOptions.CortexM0Plus, 1000)]
    [FullData(CodeOptions.CortexM3, 2000)]
    [FullData(CodeOptions.C28x, 3000)]
    public void With_a_tolerance_it_is_never_silently_beyond_that(string core, int firstSeed) =>
        AssertSound(firstSeed, Depth.Of(2, 12), Tolerances.On(core));

    private static void AssertSound(int firstSeed, int designs, CodeOptions? code)
    {
        var faults = Sweep.Faults(firstSeed, designs, code);

        Assert.Multiple(
            () => AtMost(0, FaultKind.SilentlyWrong, faults),
            () => AtMost(0, FaultKind.Crashed, faults),
            () => AtMost(designs / 20, FaultKind.Refused, faults),
            () => AtMost(designs / 20, FaultKind.FalseAlarm, faults)
        );
    }

    private static void AtMost(int allowed, FaultKind kind, List<Fault> faults)
    {
        string[] messages = [.. faults.Where(fault => fault.Kind == kind).Select(fault => fault.Message)];
        var heading = $"{kind}: {messages.Length} designs, where {allowed} may be.";
        Assert.True(messages.Length <= allowed, $"{heading}\n\n{string.Join("\n\n", messages)}");
    }
}
