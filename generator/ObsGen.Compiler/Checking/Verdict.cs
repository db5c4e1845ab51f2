namespace ObsGen.Compiler.Checking;

/// <summary>How a program did beside its mathematics.</summary>
/// <param name="Runs">Over whole runs.</param>
/// <param name="Faults">In single steps from anywhere.</param>
internal sealed record Verdict(Accuracy Runs, IReadOnlyList<Fault> Faults)
{
    // Each rounding may use the whole of an output's tolerance, so a sound program's error is many times it.
    public const double AimInTolerances = 100;

    /// <summary>The largest error in the runs, in the outputs' tolerances for one rounding.</summary>
    public required double RunError { get; init; }

    /// <summary>
    /// Each output's, as a share of the user's tolerance. It is zero without one, and NaN if it never converged.
    /// </summary>
    public required IReadOnlyList<double> SharesOfTolerance { get; init; }

    public double ToleranceUsed => SharesOfTolerance.Aggregate(Math.Max);

    /// <summary>The points at which only the integers saturate.</summary>
    public int Saturations => Faults.Count(fault => fault.Kind == FaultKind.Saturation);

    public bool FailsRuns => !Runs.Passed || Runs.SaturatedAlone.Count > 0;

    public bool MissesAimInRuns => FailsRuns || RunError > AimInTolerances || ToleranceUsed > 1;

    public bool IsRefused => FailsRuns || Faults.Any(fault => fault.IsRefused);

    /// <summary>Lower is better. Figures count by their order of size, so that cheaper code wins a near tie.</summary>
    public (bool, int, int, int, int) Rank
    {
        get
        {
            static int Order(double value) => value < 1 ? 0 : 1 + Math.ILogB(value) / 2;

            var worst = Faults.Select(fault => fault.Share).DefaultIfEmpty().Max();
            return (
                IsRefused,
                Order(worst / Fault.Promised),
                Order(Saturations),
                Order(Faults.Count - Saturations),
                Order(Math.Max(RunError / AimInTolerances, ToleranceUsed > 1 ? ToleranceUsed : 0))
            );
        }
    }
}
