namespace ObsGen.Tests.Compiler.Promise;

/// <summary>Chains one to three parts that an engineer might write. The result of each is an output.</summary>
internal sealed class RandomDesign
{
    // Floors of divisors, as shares of their limits.
    private const double LowestFloor = 1e-5;
    private const double LowestFloorOfSquare = 1e-9;

    private readonly Design design;
    private readonly Random random;
    private readonly FunctionBlocks functions;
    private readonly MemoryBlocks memories;
    private readonly EventBlocks events;

    private RandomDesign(Random random, CodeOptions? code)
    {
        design = new Design(code);
        this.random = random;
        functions = new FunctionBlocks(design, random);
        memories = new MemoryBlocks(design, random);
        events = new EventBlocks(design, random);
    }

    public static Design Draw(Random random, CodeOptions? code = null) => new RandomDesign(random, code).Build();

    private Design Build()
    {
        Func<Term>[] parts =
        [
            () => memories.Filter(Operand(), TimeConstant()),
            () => memories.Filter(Input(), TimeConstant(), calibrated: true),
            () => memories.Integrator(Operand()),
            () => memories.Gradient(Smoothed(Operand()), Smoothed(Input())),
            () => memories.NormalisedLms(Smoothed(Operand()), Smoothed(Input())),
            () => functions.Product(Operand(), Operand()),
            () => functions.Difference(Operand(), Input()),
            () => Quotient(Operand(), Input()),
            () => functions.Logarithm(functions.Magnitude(Operand())),
            () => functions.Exponential(Operand()),
            () => functions.Clamp(Operand()),
            () => functions.Table(Operand()),
            () => OfVector(functions.Length),
            () => OfVector(functions.Normalised),
            () => events.Timer(Smoothed(Input())),
            () => events.Capture(Input(), Quotient(Operand(), Input())),
            events.PulseCounter,
            RootMeanSquare,
            FilteredFit,
            WindowedFit,
            WindowedDeviation,
        ];
        for (var left = random.Next(1, 4); left > 0; left--)
        {
            design.Output(parts[random.Next(parts.Length)]());
        }

        return design;
    }

    private double TimeConstant() => random.Decades(2, 1e6);

    private Term NewInput() => design.Input(random.Decades(1e-3, 1e4));

    private Term Input() =>
        design.Inputs.Count > 1 && random.OneIn(2) ? design.Inputs[random.Next(design.Inputs.Count)] : NewInput();

    private Term Operand() => design.Outputs.Count == 0 || random.OneIn(4) ? Input() : design.Outputs[^1];

    private Term Smoothed(Term a) => random.OneIn(2) ? a : memories.Filter(a, random.Decades(2, 50));

    private Term Square(Term a) => functions.Product(a, a);

    private Term Quotient(Term a, Term b) => functions.Quotient(a, functions.Magnitude(b), LowestFloor);

    private Term OfVector(Func<Term, Term, Term> function)
    {
        var x = NewInput();
        var y = design.Input(x.Limit);
        if (random.OneIn(2))
        {
            return function(x, y);
        }

        var steps = random.Decades(2, 1000);
        return function(memories.Filter(x, steps), memories.Filter(y, steps));
    }

    private Term RootMeanSquare() => functions.Root(memories.Filter(Square(Operand()), TimeConstant()));

    /// <summary>The least-squares ratio of two signals, as of a voltage to a current.</summary>
    private Term FilteredFit()
    {
        var (effect, cause) = (Operand(), NewInput());
        var steps = TimeConstant();
        var correlation = memories.Filter(functions.Product(effect, cause), steps);
        var power = memories.Filter(Square(cause), steps);
        return functions.Quotient(correlation, power, LowestFloorOfSquare);
    }

    private Term WindowedFit()
    {
        var (effect, cause) = (Operand(), NewInput());
        return events.Window(functions.Product(effect, cause), Square(cause), (correlation, power) =>
            functions.Quotient(correlation, power, LowestFloorOfSquare)
        );
    }

    private Term WindowedDeviation()
    {
        var a = Operand();
        return events.Window(Square(a), a, (power, mean) => functions.Root(functions.Variance(power, mean)));
    }
}
