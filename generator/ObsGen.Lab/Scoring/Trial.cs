using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Drive;
using ObsGen.Drive.Scenarios;

namespace ObsGen.Lab.Scoring;

/// <summary>One observer run over a stream of samples and scored as it goes, in constant memory.</summary>
public sealed class Trial
{
    private readonly double[] inputs;
    private readonly double[] estimates;
    private readonly double[] truths;
    private readonly OutputScore[] outputs;
    private readonly StateUse[] states;
    private readonly (int State, OutputScore Score)[] stateScores;
    private readonly double[] stateTruths;
    private readonly DriveSignal?[] driveTruths;
    private readonly IReadOnlyDictionary<string, DriveSignal>? extraInputs;
    private readonly OutputScore? rotorAngle;
    private DriveFeed? feed;

    /// <param name="extraInputs">Signals for the inputs that a drive's samples do not hold, by name.</param>
    /// <param name="scoredStates">The observer's states that have a truth too, by their numbers.</param>
    public Trial(
        IntegerMachine machine,
        ScoreWindow scoring,
        IReadOnlyDictionary<string, DriveSignal>? extraInputs = null,
        IReadOnlyList<int>? scoredStates = null
    )
    {
        Machine = machine;
        Scoring = scoring;
        Trust = new TrustScore(Observer);
        this.extraInputs = extraInputs;
        outputs = [.. Observer.Outputs.Select(output => ScoreFor(output.Port))];
        rotorAngle = outputs.FirstOrDefault(output => IsRotorAngle(output.Port));
        states = [.. machine.Program.States.Take(Observer.States.Count).Select(format => new StateUse(format))];
        driveTruths = [.. outputs.Select(output => DriveFeed.Truth(output.Port.Name))];
        inputs = new double[Observer.Inputs.Count];
        estimates = new double[outputs.Length];
        truths = new double[outputs.Length];
        stateScores = [.. (scoredStates ?? []).Select(index => (index, ScoreFor(Observer.States[index].Quantity)))];
        stateTruths = new double[stateScores.Length];
    }

    public IntegerMachine Machine { get; }

    public Observer Observer => Machine.Observer;

    public ScoreWindow Scoring { get; }

    internal IReadOnlyList<OutputScore> Outputs => outputs;

    internal IReadOnlyList<StateUse> States => states;

    /// <summary>Every output, then every state, that was scored.</summary>
    internal IEnumerable<OutputScore> Scored =>
        outputs.Concat(stateScores.Select(entry => entry.Score)).Where(score => score.Summary is not null);

    /// <summary>Whether its errors matter alike, so that the tables show more than the headline.</summary>
    internal bool ListsEveryError { get; init; }

    /// <summary>The latest step's outputs.</summary>
    public ReadOnlySpan<double> Estimates => estimates;

    /// <summary>What they should have been; NaN where that is not known.</summary>
    public ReadOnlySpan<double> Truths => truths;

    public Status Status { get; private set; }

    /// <summary>The time of the first step.</summary>
    public double Start { get; private set; }

    public long Steps { get; private set; }

    /// <summary>Whether the drive followed its scenario on the estimate. Null when the observer only watched.</summary>
    public bool? HeldLoop => Verdict?.Held;

    /// <summary>The longest time more than 45 degrees wrong with status 0, in s. Null without a true angle.</summary>
    public double? LongestSilent => Trust.AgainstTruth.HasTruth ? Trust.AgainstTruth.LongestSilent : null;

    /// <summary>Whether the truth of any output was known at any time.</summary>
    public bool HasTruth => Array.Exists(outputs, output => output.HasTruth);

    internal LoopVerdict? Verdict { get; set; }

    internal LowestSpeed? LowestSpeed { get; set; }

    internal TrustScore Trust { get; }

    /// <summary>1 where a sample was scored and 0 elsewhere.</summary>
    internal PlotSeries Window { get; } = new();

    /// <summary>The spec's excitation, sampled a few times per plotted point. Empty if the spec names none.</summary>
    internal PlotSeries Excitation { get; } = new();

    /// <summary>
    /// The output that the observer is ranked by: its angle, or else the one with the largest relative error.
    /// </summary>
    internal OutputScore? Headline =>
        outputs
            .Where(output => output.Summary is not null)
            .MaxBy(output => output.Port.IsAngle ? double.PositiveInfinity : output.RelativeError);

    /// <summary>One step on a drive's signals. A truth that is NaN is left out of the score.</summary>
    /// <param name="moving">Replaces the test of the true speed against <see cref="ScoreWindow.MinSpeed"/>.</param>
    public void Step(in DriveSample sample, bool? moving = null)
    {
        (feed ??= new DriveFeed(Observer, extraInputs)).Fill(sample, inputs);
        for (var port = 0; port < truths.Length; port++)
        {
            truths[port] = driveTruths[port]?.Invoke(sample) ?? double.NaN;
        }

        // An unknown speed excludes nothing.
        Run(sample.Time, inputs, moving ?? !(Math.Abs(sample.Omega) < Scoring.MinSpeed));
    }

    /// <summary>One step on any signals, with a truth for each output and then for each scored state.</summary>
    public void Step(double time, ReadOnlySpan<double> signals, ReadOnlySpan<double> truth, bool moving = true)
    {
        truth[..truths.Length].CopyTo(truths);
        truth[truths.Length..].CopyTo(stateTruths);
        Run(time, signals, moving);
    }

    /// <summary>The score of one of <see cref="States"/>, if it has one.</summary>
    internal OutputScore? ScoreOfState(int index) =>
        Scored.FirstOrDefault(score => stateScores.Contains((index, score)));

    /// <summary>A step of the other trials after this one has ended, in which it has no values.</summary>
    internal void SitOut()
    {
        Array.Fill(estimates, double.NaN);
        Array.Fill(truths, double.NaN);
    }

    private static bool IsRotorAngle(Quantity port) => port is { Name: "theta", IsAngle: true };

    private OutputScore ScoreFor(Quantity port) =>
        new(port, Scoring, Observer.SampleTime)
        {
            RepeatsEveryHalfTurn =
                IsRotorAngle(port) && Observer.Motor is { IsKnown: true, Flux: 0 } && DriveFeed.WatchesMotor(Observer),
        };

    private void Run(double time, ReadOnlySpan<double> signals, bool moving)
    {
        Start = Steps == 0 ? time : Start;
        Status = Machine.Step(signals, estimates);
        var moment = new Moment(time, time - Start, moving, Scored: moving && time - Start > Scoring.After);
        for (var port = 0; port < outputs.Length; port++)
        {
            outputs[port].Add(moment, estimates[port], truths[port]);
        }

        for (var index = 0; index < stateScores.Length; index++)
        {
            var (state, score) = stateScores[index];
            score.Add(moment, Machine.State(state), stateTruths[index]);
        }

        var counts = Machine.RawStates;
        for (var index = 0; index < states.Length; index++)
        {
            states[index].Add(counts[index]);
        }

        Window.Add(time, moment.Scored ? 1 : 0);
        Trust.Add(moment, Status, rotorAngle?.LatestError ?? double.NaN);
        Probe(time);
        Steps++;
    }

    // Probes are evaluated symbolically, which is slow, so only about as often as a point is plotted.
    private void Probe(double time)
    {
        var bucket = Window.SamplesPerBucket;
        if (Observer.ExcitationProbe is { } excitation && Steps % Math.Max(bucket / 2, 1) == 0)
        {
            Excitation.Add(time, ValueOf(excitation.Value));
        }

        if (Observer.ResidualProbe is { } residual && Trust.IsLocked && Steps % (2 * bucket) == 0)
        {
            Trust.AddResidual(ValueOf(residual), samples: 2 * bucket);
        }
    }

    private double ValueOf(Expr ofStates)
    {
        try
        {
            var values = Vector.Build(states.Length, index => Machine.State(index));
            var value = ofStates.Substitute([.. Observer.States.Select(state => state.Previous)], values);
            return value.IsFixed ? value.Nominal : double.NaN;
        }
        catch (DiagnosticException)
        {
            // It divides by a state that is zero now, which is a gap in the plot and no fault of the observer.
            return double.NaN;
        }
    }
}
