using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Running;

namespace ObsGen.Tests.Compiler.Promise;

internal enum FaultKind
{
    SilentlyWrong,

    /// <summary>Status bit 0 while the mathematics is within every declared limit.</summary>
    FalseAlarm,
    Refused,
    Crashed,
}

internal sealed record Fault(FaultKind Kind, string Message);

/// <summary>Judges a machine on one signal against the plain evaluation of its design.</summary>
internal static class Referee
{
    private const double Tolerance = 1e-3;

    public static Fault? Judge(Design design, Signal signal, IObserverMachine machine)
    {
        // Most runs need no excuse, and the copies are most of the work.
        var fault = FirstFault(design, signal, machine, copies: []);
        return fault?.Kind == FaultKind.SilentlyWrong
            ? FirstFault(design, signal, machine, PlainEvaluation.BlurredCopies(design))
            : fault;
    }

    private static Fault? FirstFault(
        Design design,
        Signal signal,
        IObserverMachine machine,
        List<PlainEvaluation> copies
    )
    {
        var exact = new PlainEvaluation(design);
        var tolerance = Math.Min(Tolerance, design.Observer.Motor.Code.Share ?? Tolerance);
        var outputs = new double[design.Outputs.Count];
        machine.Reset();
        foreach (var (step, inputs) in signal.Samples(design).Index())
        {
            exact.Step(inputs);
            if (!exact.WithinLimits)
            {
                return null;
            }

            if ((machine.Step(inputs, outputs) & Status.Limit) != 0)
            {
                return new Fault(FaultKind.FalseAlarm, $"{signal}, step {step}: bit 0 is set");
            }

            foreach (var copy in copies)
            {
                copy.Step(inputs);
            }

            for (var port = 0; port < outputs.Length; port++)
            {
                var output = design.Outputs[port];
                var error = Math.Abs(outputs[port] - exact[output]);
                var excused = Spread(output, exact, copies);
                if (error > tolerance * output.Limit + excused)
                {
                    var values = $"{output} is {outputs[port]:G7} for {exact[output]:G7}";
                    var shares = $"{error / output.Limit:P3} of its limit, with {excused / output.Limit:P3} excused";
                    return new Fault(FaultKind.SilentlyWrong, $"{signal}, step {step}: {values}, off by {shares}");
                }
            }
        }

        return null;
    }

    private static double Spread(Term output, PlainEvaluation exact, List<PlainEvaluation> copies)
    {
        var spread = 0.0;
        foreach (var copy in copies)
        {
            spread = Math.Max(spread, Math.Abs(copy[output] - exact[output]));
        }

        return spread;
    }
}
