using ObsGen.Core.Motors;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Motors;

public class MotorFileTests
{
    [Fact]
    public void The_example_motor_is_Horvaths()
    {
        var file = MotorFile.Shipped(MotorFile.ExampleName);

        Assert.Equal(TestMotors.Horvath, file.Motor with { Bases = TestMotors.Horvath.Bases, Settings = TestMotors.Horvath.Settings });
        Assert.Empty(file.Warnings);
    }
}
