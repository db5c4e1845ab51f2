using ObsGen.Compiler.Checking;
using ObsGen.Compiler.Graph;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Lowering;
using ObsGen.Compiler.Ranges;
using ObsGen.Compiler.Repair;
using ObsGen.Compiler.Running;
using ObsGen.Compiler.Tuning;

namespace ObsGen.Compiler;

/// <summary>The stages from a spec's step to its integer program, in order.</summary>
public static class ObserverCompiler
{
    /// <param name="runsOf">Makes the runs that an observer is calibrated on.</param>
    /// <param name="trialsOf">Makes further runs, in which a tolerance must hold too.</param>
    public static IntegerProgram Compile(
        Observer observer,
        Func<Observer, IEnumerable<Stimulus>> runsOf,
        Func<Observer, IEnumerable<Stimulus>>? trialsOf = null
    )
    {
        IntegerProgram AsWritten(Observer each) =>
            CompileAsWritten(each, runsOf(each), each.Tolerance is null ? [] : trialsOf?.Invoke(each) ?? []);

        try
        {
            // The code is the same whatever the observer is tuned to.
            return AsWritten(observer.Untuned) with { Observer = observer };
        }
        catch (DiagnosticException failure) when (observer.Tunables.Count > 0)
        {
            throw Narrowing.Explain(observer.Untuned, failure, narrowed => AsWritten(narrowed));
        }
    }

    private static IntegerProgram CompileAsWritten(
        Observer observer,
        IEnumerable<Stimulus> runs,
        IEnumerable<Stimulus> trials
    )
    {
        TuneCompiler.RequireCarried(observer);
        if (observer.Inputs.Count == 0 || observer.Outputs.Count == 0)
        {
            throw GraphErrors.NoPorts(observer);
        }

        var (step, seed) = (StepGraph.OfStep(observer), StepGraph.OfSeed(observer));
        var stepIntervals = DivisorCheck.Run(step, observer);
        var seedIntervals = DivisorCheck.Run(seed, observer);
        Field[] inputs = [.. step.Inputs.Select(port => Formats.PortField(port, isInput: true))];
        Field[] outputs = [.. step.Outputs.Select(output => Formats.PortField(output.Port, isInput: false))];

        var calibration = new Calibration(observer, step, runs);
        RequireOutputsFit(step, calibration);
        var evidence = new Evidence(observer, calibration, stepIntervals);
        Field[] states =
        [
            .. step.States.Select(
                (state, index) =>
                    Formats.StateField(state.Quantity, evidence.PeakOfState(index)) with
                    {
                        SurvivesRestart = observer.States.ElementAtOrDefault(index)?.IsKeptAtRestart ?? true,
                    }
            ),
        ];
        var withoutStep = new IntegerProgram
        {
            Observer = observer,
            Inputs = inputs,
            Outputs = outputs,
            States = [.. states, IntegerProgram.OverflowCount],
            SeedInputs = [.. seed.Inputs.Select(port => Formats.PortField(port, isInput: true))],
            Step = [],
            Seed = FunctionLowering
                .Run(seed, states, new Formats(null, Widening.None) { Intervals = seedIntervals }, stages: [])
                .Body,
        };

        withoutStep = TuneCompiler.AddTo(withoutStep);

        new LongTermLimits(observer, evidence, states).Check();

        var heldIntervals = DivisorCheck.Run(step, observer, states);
        var judge = new Judge(observer, evidence, trials);
        Attempt AttemptWith(Widening widening)
        {
            var formats = new Formats(evidence, widening) { Intervals = stepIntervals, HeldIntervals = heldIntervals };
            var lowered = FunctionLowering.Run(step, states, formats, observer.Stages);
            Field[] fields = [.. withoutStep.States.SkipLast(1), .. lowered.Remainders, IntegerProgram.OverflowCount];
            var program = withoutStep with { Step = lowered.Body, States = fields };
            return new Attempt(program, lowered, widening, judge.Of(program));
        }

        var best = new Repairs(observer, evidence, AttemptWith).Best();
        if (observer.Tolerance is not null && best.Verdict is { IsRefused: false, ToleranceUsed: not double.NaN })
        {
            best = new Savings(observer, evidence, judge, AttemptWith, best).Best();
        }

        return new Outcome(observer, evidence, judge, best).Program();
    }

    private static void RequireOutputsFit(StepGraph step, Calibration calibration)
    {
        foreach (var ((port, _), peak) in step.Outputs.Zip(calibration.OutputPeaks))
        {
            if (peak > Formats.PortRoom && !port.Quantity.IsWhole)
            {
                throw AccuracyErrors.OutputTooLarge(port, peak * port.Base);
            }
        }
    }
}
