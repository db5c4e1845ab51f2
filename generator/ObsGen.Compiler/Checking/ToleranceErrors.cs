using static System.FormattableString;

namespace ObsGen.Compiler.Checking;

/// <summary>Where the motor file's tolerance is not kept, or is not known to be.</summary>
internal static class ToleranceErrors
{
    /// <summary>An error if the output stays beyond the tolerance, and a warning if it only passes it.</summary>
    public static Diagnostic Missed(Observer observer, Quantity output, OutputError error)
    {
        var isBrief = error.StraysDuring.Count == 0;
        var needed = 180 * error.Worst / output.Limit;
        return new(
            236,
            $"`{error.Name}` in `{observer.Name}` strays {(isBrief ? "for a few steps " : "")}by up to "
                + $"{OperatingPoint.Amount(error.Worst, output)} in the run \"{error.WorstDuring}\", even with every "
                + $"bit. The tolerance allows {OperatingPoint.Amount(observer.ToleranceOf(output)!.Value, output)}. "
                + Invariant($"This would take {needed:G2} degrees. Raise the tolerance or leave it out. If the error ")
                + $"does no harm, call observer.WidenTolerance(\"{error.Name}\", share, why).",
            observer.Location,
            IsWarning: isBrief
        );
    }

    public static Diagnostic Unmeasured(Observer observer, OutputError error) =>
        new(
            237,
            $"`{error.Name}` in `{observer.Name}` converged in no steady run, so it could not be held to the "
                + "tolerance. The code has its most accurate forms instead.",
            observer.Location,
            IsWarning: true
        );
}
