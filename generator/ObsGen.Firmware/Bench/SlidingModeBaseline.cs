using ObsGen.Drive;
using ObsGen.Files;
using ObsGen.Firmware.Targets;

namespace ObsGen.Firmware.Bench;

/// <summary>
/// A yardstick for the generated code: the sliding-mode observer that fixed-point firmware usually has, with gains
/// for the motor.
/// </summary>
internal sealed record SlidingModeBaseline(Motor Motor)
{
    public const string Name = "fixed_smo";

    private const double One = 1 << 24;
    private const int TablePieces = 32;

    // Per unit. The switching term must exceed any back-EMF.
    private const double FullSwitching = 1.5;

    // Q24 ends at 128, and sums need room.
    private const double Largest = 60;

    private double Decay => PortableMath.Exp(-Motor.Resistance * Motor.SampleTime / Motor.Inductance);

    private double Admittance =>
        (Decay < 1 ? (1 - Decay) / Motor.Resistance : Motor.SampleTime / Motor.Inductance)
        * (Motor.MaxVoltage / Motor.MaxCurrent);

    /// <summary>Ends an error of the current in one step, if the format holds it.</summary>
    private double Slope => Math.Min(Decay / Admittance, Largest);

    /// <summary>The angle of one step at the top speed.</summary>
    private double TopStep => Motor.MaxSpeed * Motor.SampleTime;

    private double EmfFilter => 1 - PortableMath.Exp(-TopStep);

    /// <summary>Whether three quarters of the angles are within 20 degrees. Any observer slips now and then.</summary>
    public static bool Follows(IReadOnlyList<double> angleErrors) =>
        angleErrors.Count > 0
        && angleErrors.Count(error => Math.Abs(error) < double.DegreesToRadians(20)) >= 0.75 * angleErrors.Count;

    public Measurement Measure(Toolchain toolchain, IEnumerable<DriveSample> samples, bool withCycles = true)
    {
        var subject = new Subject(Name, Code(), Inputs: 4, HasSeed: false);
        Segment workload = new("workload", [.. samples.SelectMany(Inputs)]) { Init = true };
        return InstructionCounter.Measure(toolchain, subject, [workload], withCycles);
    }

    /// <summary>In radians, at the sampled steps with a true angle and more than a tenth of the top speed.</summary>
    public List<double> AngleErrors(Measurement measured, IReadOnlyList<DriveSample> drive) =>
        [
            .. measured
                .Segments[0]
                .Outputs.Where(output => Math.Abs(drive[output.Key].Omega) > 0.1 * Motor.MaxSpeed)
                .Select(output =>
                    PortableMath.Wrap(Math.ScaleB(output.Value, -32) * Math.Tau - drive[output.Key].Theta)
                )
                .Where(double.IsFinite),
        ];

    private static int Counts(double perUnit) => (int)Math.Round(Math.Clamp(perUnit, -Largest, Largest) * One);

    /// <param name="angle">In radians, of a position from 0 to 1.</param>
    private static List<int> Table(Func<double, double> angle) =>
        [
            .. Enumerable
                .Range(0, TablePieces + 1)
                .Select(index => (int)(ushort)(long)Math.Round(65536 * angle((double)index / TablePieces) / Math.Tau)),
        ];

    private int[] Inputs(DriveSample sample) =>
        [
            Counts(sample.Voltage.X / Motor.MaxVoltage),
            Counts(sample.Voltage.Y / Motor.MaxVoltage),
            Counts(sample.Current.X / Motor.MaxCurrent),
            Counts(sample.Current.Y / Motor.MaxCurrent),
        ];

    /// <summary>Half a period, since the voltage is a mean, then the model's pole and the filter's.</summary>
    /// <param name="step">The angle of one step.</param>
    private double Lag(double step)
    {
        var (sin, cos) = PortableMath.SinCos(step);
        double OfPole(double pole) => PortableMath.Atan2(pole * sin, 1 - pole * cos);
        return step / 2 + OfPole(Decay - Admittance * Slope) + OfPole(1 - EmfFilter);
    }

    private GeneratedFile[] Code()
    {
        var view = new
        {
            Name,
            Decay = Counts(Decay),
            Admittance = Counts(Admittance),
            Boundary = Counts(FullSwitching / Slope),
            Slope = Counts(Slope),
            EmfFilter = Counts(EmfFilter),
            SpeedFilter = Counts(1 - PortableMath.Exp(-TopStep / 5)),
            SpeedScale = Counts(Math.ScaleB(Math.Tau / TopStep, 24 - 32)),
            Arctangents = Table(ratio => PortableMath.Atan2(ratio, 1)),
            Lags = Table(position => Lag(2 * position * TopStep)),
        };
        return
        [
            new($"{Name}.h", Templates.Render("bench/fixed_smo.h", view)),
            new($"{Name}.c", Templates.Render("bench/fixed_smo.c", view)),
        ];
    }
}
