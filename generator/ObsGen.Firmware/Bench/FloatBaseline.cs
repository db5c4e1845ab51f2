using ObsGen.Compiler.Emit;
using ObsGen.Drive;
using ObsGen.Files;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>
/// A yardstick for the generated code: an EKF in float, with four states or with load and flux as well.
/// </summary>
/// <param name="IsSparse">Whether it is written out without the products that are zero, or loops over matrices.</param>
internal sealed record FloatBaseline(Motor Motor, int States, bool IsSparse = false)
{
    // The Jacobian of templates/bench/float_ekf.c, a row to a state: x is a number, 1 is one, and a dot is zero.
    private static readonly string[] FourStates = ["x.xx", ".xxx", "..1.", "..x1"];
    private static readonly string[] SixStates = ["x.xx.x", ".xxx.x", "xxxxxx", "..x1..", "....1.", ".....1"];

    public string Name => IsSparse ? $"sparse_float_ekf_{States}" : $"float_ekf_{States}";

    public static IEnumerable<FloatBaseline> For(Motor motor)
    {
        int[] sizes = motor.KnownInertia is null ? [4] : [4, 6];
        var dense = sizes.Select(states => new FloatBaseline(motor, states)).ToList();
        return [.. dense, .. dense.Select(baseline => baseline with { IsSparse = true })];
    }

    public static float LastAngle(Measurement measured) =>
        BitConverter.Int32BitsToSingle(measured.Segments[0].LastOutput);

    public Measurement Measure(Toolchain toolchain, IEnumerable<DriveSample> samples, bool withCycles = true)
    {
        int[] inputs =
        [
            .. samples
                .SelectMany(sample => new[] { sample.Voltage.X, sample.Voltage.Y, sample.Current.X, sample.Current.Y })
                .Select(value => BitConverter.SingleToInt32Bits((float)value)),
        ];
        var subject = new Subject(Name, Code(), Inputs: 4, HasSeed: false);
        return InstructionCounter.Measure(toolchain, subject, [new("workload", inputs) { Init = true }], withCycles);
    }

    private GeneratedFile[] Code()
    {
        // Standard deviations a step. They only need to keep the filter locked, since the count hardly depends on them.
        var current = 0.003 * Motor.MaxCurrent;
        double[] noise = [current, current, 1e-3 * Motor.MaxSpeed, 1e-4, 2e-3 * Motor.MaxTorque, 1e-5 * Motor.Flux];
        var view = new
        {
            Name,
            States,
            IsSparse,
            Jacobian = (States == 4 ? FourStates : SixStates)
                .Select(row => row.Select(entry => $"{entry}").ToArray())
                .ToArray(),
            Ts = CText.FloatLiteral(Motor.SampleTime),
            Resistance = CText.FloatLiteral(Motor.Resistance),
            Inductance = CText.FloatLiteral(Motor.Inductance),
            Flux = CText.FloatLiteral(Motor.Flux),
            PolePairs = CText.FloatLiteral(Motor.PolePairs),
            Inertia = CText.FloatLiteral(Motor.KnownInertia ?? 0),
            Friction = CText.FloatLiteral(Motor.Friction),
            ProcessNoise = noise[..States].Select(deviation => CText.FloatLiteral(deviation * deviation)).ToList(),
            SensorNoise = CText.FloatLiteral(current * current),
        };
        var model = Templates.Render("bench/float_ekf.c", view);
        var filter = Templates.Render(IsSparse ? "bench/sparse_filter.c" : "bench/dense_filter.c", view);
        return [new($"{Name}.h", Templates.Render("bench/float_ekf.h", view)), new($"{Name}.c", model + filter)];
    }
}
