namespace ObsGen.Compiler.Running;

/// <summary>One run from a fresh start: a row of SI inputs per step, in the observer's port order.</summary>
public sealed record Stimulus(string Name, double[][] Rows)
{
    /// <summary>Whether it is ordinary work for long enough that accuracy is measured in it.</summary>
    public bool IsSteady { get; init; }

    /// <summary>
    /// Whether it goes beyond the declared limits or the model, or has a fault, so that a limit may rightly be hit.
    /// </summary>
    public bool IsExtreme { get; init; }

    /// <summary>
    /// Whether it lasts until the module says that it is done. Its last outputs are then all that accuracy is measured
    /// on, since one machine may take longer over a stage than another.
    /// </summary>
    public bool EndsInResult { get; init; }

    /// <summary>What to seed the observer with, so that a slow one is locked from the start.</summary>
    public (double Theta, double Omega)? Seed { get; init; }

    /// <summary>What to tune the observer to, if not to where its tunable values start.</summary>
    public IReadOnlyList<double>? Tuning { get; init; }

    /// <summary>For each step, what each output should be, or NaN. Null when nothing is known.</summary>
    public double[][]? Truths { get; init; }

    /// <summary>The inputs that neither a drive nor a sensor supplies, so that the run has guessed them.</summary>
    public IReadOnlyList<Quantity> GuessedInputs { get; init; } = [];

    /// <summary>Whether the plant differs from the observer's model, so that the best estimate has a bias.</summary>
    public bool IsDetuned { get; init; }

    /// <summary>
    /// For an observer whose outputs act on the plant: records the rows afresh, with a started machine in the loop.
    /// </summary>
    public Func<IObserverMachine, (double[][] Rows, double[][]? Truths)>? Loop { get; init; }

    /// <summary>The run as it goes for this machine. Only one whose outputs act on the plant can change it.</summary>
    public Stimulus For(IObserverMachine machine)
    {
        if (Loop is null)
        {
            return this;
        }

        Start(machine);
        var (rows, truths) = Loop(machine);
        return this with { Rows = rows, Truths = truths };
    }

    /// <summary>Makes a machine ready for the first row. Every run of every machine starts here.</summary>
    public void Start(IObserverMachine machine)
    {
        machine.Reset();
        if (Tuning is not null)
        {
            machine.Tune(Tuning);
        }

        if (Seed is var (theta, omega))
        {
            machine.Seed(theta, omega);
        }
    }
}
