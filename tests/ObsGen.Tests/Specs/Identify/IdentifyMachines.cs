using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Specs.Identify;

/// <summary><c>identify</c> for a drive. Compiling it is slow, so the quick run takes it in double.</summary>
internal static class IdentifyMachines
{
    public static IObserverMachine For(Motor drive) => Depth.IsFull ? InIntegers(drive) : new RealMachine(Built(drive));

    public static Observer Built(Motor drive) => SpecCatalog.BuiltIn.Observer("identify").Build(drive);

    private static IObserverMachine InIntegers(Motor drive)
    {
        var example = TestMotors.Horvath;
        return drive.SampleRate == example.SampleRate && drive.MaxSpeed == example.MaxSpeed
            ? new OtherRatings(CompiledObservers.Machine("identify", example), Built(drive))
            : CompiledObservers.Machine("identify", drive);
    }

    /// <summary>Current and voltage ratings only set the ports' bases, so the same counts serve any.</summary>
    private sealed class OtherRatings(IntegerMachine machine, Observer own) : IObserverMachine
    {
        private readonly double inputScale = machine.Observer.Inputs[0].Limit / own.Inputs[0].Limit;
        private readonly double[] outputScales =
        [
            .. own.Outputs.Zip(machine.Observer.Outputs, (mine, other) => mine.Port.Limit / other.Port.Limit),
        ];

        public Observer Observer => own;

        public void Reset() => machine.Reset();

        public Status Tune(IReadOnlyList<double> values) => machine.Tune(values);

        public void Seed(double theta, double omega) => machine.Seed(theta, omega);

        public double State(int index) => machine.State(index);

        public Status Step(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            var status = machine.Step([inputScale * inputs[0], inputScale * inputs[1]], outputs);
            for (var port = 0; port < outputs.Length; port++)
            {
                outputs[port] *= outputScales[port];
            }

            return status;
        }
    }
}
