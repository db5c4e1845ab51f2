using ObsGen.Compiler.Running;

namespace ObsGen.Compiler.Checking;

internal enum FaultKind
{
    /// <summary>One step is off, with nothing in the status.</summary>
    Error,

    /// <summary>A state is off by little in each step, but always the same way.</summary>
    PileUp,

    /// <summary>Only the integers saturate. Status bit 0 says so, but within the limits it is a surprise.</summary>
    Saturation,
}

/// <summary>A moment at which the integers miss what is aimed for.</summary>
/// <param name="Result">What is off; null for a saturation.</param>
internal sealed record Fault(FaultKind Kind, Moment Moment, StepResult? Result = null)
{
    /// <summary>The promise, as a share of a value's limit.</summary>
    public const double Promised = 1e-3;

    /// <summary>A program that is known to be further off than this is never written.</summary>
    public const double Refused = 1e-2;

    /// <summary>The points may have missed the worst one, so repairs go on until a quarter of the promise.</summary>
    public const double Aim = Promised / 4;

    /// <summary>The error that nothing excuses, as a share of the result's limit.</summary>
    public double Share { get; init; }

    /// <summary>The error of one step that would have passed, in SI units.</summary>
    public double Allowed { get; init; }

    /// <summary>What the step gives in integers and in double, in SI units.</summary>
    public (double Integers, double Exact) Values { get; init; }

    /// <summary>About so many, picked evenly, with some of every kind and result.</summary>
    public static IEnumerable<Fault> Some(IReadOnlyList<Fault> faults, int most) =>
        faults
            .GroupBy(fault => (fault.Kind, fault.Result))
            .SelectMany(alike => alike.Where((_, index) => index % (faults.Count / most + 1) == 0));

    public bool BreaksPromise => Share > Math.Min(Promised, Result?.Tolerance / Result?.Limit ?? Promised);

    public bool IsRefused => Share > Refused && Moment.IsReached;
}
