using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Compiler.Tuning;
using ObsGen.Drive;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Verify;
using ObsGen.Frontend.Specs;
using ObsGen.Runs;
using ObsGen.Tests.Specs.Common;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Tuning;

/// <summary>Code for a whole family of motors, against the checks and the cost of code for one of them.</summary>
public class TunedObserverTests
{
    [SkippableTheory]
    [FullData("kre", 2)]
    [InlineData("hybrid", 3)]
    [FullData("ekf", 5)]
    public void Code_tuned_to_any_point_is_as_accurate_as_code_for_that_point_and_little_dearer(string name, int seed)
    {
        var family = Compilation.Of(SpecCatalog.BuiltIn.Observer(name).Build(Family(PlausibleMotors.At(seed))));
        var random = new SeededRandom(seed);
        var corners = TuningPoints.Corners(family.Observer).ToList();
        double[][] points =
        [
            corners[random.Next(corners.Count)],
            corners[random.Next(corners.Count)],
            RandomPoint.Of(family.Observer, random),
            RandomPoint.Of(family.Observer, random),
        ];
        foreach (var point in Depth.Of(points[1..3], points))
        {
            AssertAccurate(family with { Observer = family.Observer.At(point) });
        }

        var tuned = family.Observer.At(points[^1]);
        var folded = CompiledObservers.Program(
            name,
            tuned.Motor with
            {
                TunableValues = TestMotors.Horvath.TunableValues,
            }
        );
        var workload = Workloads.Typical(folded.Observer);
        var toolchain = Toolchains.For(Toolchains.Named("cortex-m3"));
        var foldedCost = Workbench.Measure(folded, workload, toolchain, withCycles: false);
        var tunedCost = Workbench.Measure(family, workload with { Tuning = points[^1] }, toolchain, withCycles: false);
        Assert.InRange(tunedCost.MeanInstructions / foldedCost.MeanInstructions, 0, 1.15);
        Assert.InRange(tunedCost.TuneInstructions!.Value, 1, 2 * tunedCost.MeanInstructions);
    }

    [Fact]
    public void Every_built_in_observer_follows_the_motors_values_or_says_that_it_cannot()
    {
        var motor = Family(TestMotors.Horvath with { InductanceD = 1.5e-3 });
        var refusing = new List<string>();
        foreach (var spec in SpecCatalog.BuiltIn.Observers)
        {
            try
            {
                var tunables = spec.Build(motor).Tunables.Select(tunable => tunable.Quantity.Name);
                Assert.Superset(
                    new HashSet<string> { "resistance", "inductance", "flux", "sample_rate" },
                    tunables.ToHashSet()
                );
            }
            catch (DiagnosticException refusal) when (refusal.Diagnostics[0].Code == TuningErrors.FoldedCode)
            {
                refusing.Add(spec.Name);
            }
        }

        Assert.Equal(["identify", "kkl", "kkl_full"], refusing);
    }

    /// <summary>
    /// R and L over 8 to 1, and flux and sample rate over 2 to 1, towards motors that the drive can still turn.
    /// </summary>
    private static Motor Family(Motor motor) =>
        motor with
        {
            TunableValues = new Dictionary<string, TunableRange>
            {
                ["resistance"] = TunableRange.Between(motor.Resistance / 6, motor.Resistance * 8 / 6),
                ["inductance"] = TunableRange.Between(motor.Inductance / 4, motor.Inductance * 2),
                ["flux"] = TunableRange.Between(motor.Flux / 2, motor.Flux),
                ["sample_rate"] = TunableRange.Between(motor.SampleRate, 2 * motor.SampleRate),
            },
        };

    private static void AssertAccurate(IntegerProgram tuned)
    {
        var motor = tuned.Observer.Motor;
        var spinning = Trial.Spinning(motor, share: 1, angle: 0);
        var errors = new AngleTracker(new IntegerMachine(tuned)).Errors(spinning.Samples, spinning.LockedFrom);
        Assert.InRange(AngleTracker.Rms(errors), 0, 0.25);

        var trial = Trial.Ordinary(motor).Noisy();
        var samples = trial.Samples.ToArray();
        var machine = new IntegerMachine(tuned);
        var integer = new AngleTracker(machine).Errors(samples, trial.LockedFrom);
        var real = new AngleTracker(new RealMachine(tuned.Observer)).Errors(samples, trial.LockedFrom);
        var worst = double.DegreesToRadians(integer.Zip(real).Max(pair => Math.Abs(pair.First - pair.Second)));
        Assert.InRange(worst, 0, tuned.Observer.Name.StartsWith("ekf", StringComparison.Ordinal) ? 1e-4 : 1e-3);
        Assert.Equal(0, machine.Saturations);
    }
}
