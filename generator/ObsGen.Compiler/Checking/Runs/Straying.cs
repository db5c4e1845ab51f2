using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

/// <summary>Decides whether integers stray far from a double that has converged.</summary>
/// <param name="tolerances">For each output, the distance that is far.</param>
internal sealed class Straying(double[] tolerances)
{
    private const double FarAngle = Math.PI / 180;
    private const double FarShareOfLimit = 0.01;

    // An output may stay far below its limit in these runs, as a slow temperature does. It must still be right.
    private const double FarShareOfPeak = 0.2;
    private const double FewestCounts = 16;

    // A result is judged by its own size. Noise can move it a little, by making a stage last longer.
    private const double FarShareOfResult = 0.05;
    private const double FewestCountsOfResult = 256;

    // A switch that flips one step sooner is far for that step alone, and no fault.
    private const double FarShareOfSteps = 0.05;

    // An error this many times the tolerance, with nothing in the status, is a fault much sooner.
    private const double Gross = 10;
    private const double GrossShareOfSteps = 0.005;

    private const int Twins = 8;

    public static double ToleranceOf(Quantity port, double peak, double lsb, bool isResult) =>
        port.IsAngle
            ? FarAngle
            : Math.Max(
                Math.Min(FarShareOfLimit * port.Limit, (isResult ? FarShareOfResult : FarShareOfPeak) * peak),
                port.IsWhole ? 0.5 : (isResult ? FewestCountsOfResult : FewestCounts) * lsb
            );

    public bool IsFar(Course course, Course exact, int port, List<int> steps)
    {
        bool IsBeyond(int step, double times) => course.DistanceFrom(exact, step, port) > times * tolerances[port];

        var far = steps.Count(step => IsBeyond(step, 1));
        var gross = steps.Count(step => IsBeyond(step, Gross) && !course.IsDisowned(step));
        return far > FarShareOfSteps * steps.Count || gross > GrossShareOfSteps * steps.Count;
    }

    /// <summary>
    /// Whether double strays from itself as well when its inputs barely change, as a chattering or chaotic observer's
    /// does. No number of bits would mend that.
    /// </summary>
    public bool DoubleStraysToo(RealMachine real, Course exact, int port, List<int> steps)
    {
        for (var seed = 0; seed < Twins; seed++)
        {
            var dithered = new DitheredMachine(real, seed);
            var twin = new Course(dithered, exact.Run.For(dithered));
            if (IsFar(twin, exact, port, steps))
            {
                return true;
            }
        }

        return false;
    }
}
