using ObsGen.Compiler.Integer;

namespace ObsGen.Compiler.Reference;

/// <summary>
/// Statements as flat three-address code over one array of registers: the states, the inputs, the outputs, then the
/// rest.
/// </summary>
internal sealed class Bytecode
{
    private readonly List<Instruction> instructions = [];
    private readonly List<int> registers;
    private readonly Dictionary<Variable, int> variables = [];
    private readonly IReadOnlyList<Field> states;
    private readonly IReadOnlyList<Field> inputs;
    private readonly IReadOnlyList<Field> outputs;

    // What the statement being translated computes, in the user's terms.
    private string subject = "";

    public Bytecode(
        IReadOnlyList<Statement> statements,
        IReadOnlyList<Field> states,
        IReadOnlyList<Field> inputs,
        IReadOnlyList<Field> outputs
    )
    {
        this.states = states;
        this.inputs = inputs;
        this.outputs = outputs;
        FirstInput = states.Count;
        FirstOutput = FirstInput + inputs.Count;
        registers = [.. new int[FirstOutput + outputs.Count]];
        Append(statements);
        (Instructions, InitialRegisters) = ([.. instructions], [.. registers]);
    }

    internal enum Control
    {
        /// <summary>Computes its <see cref="IntOp"/>, whose result must lie within the proved bounds.</summary>
        Compute,

        /// <summary>The same, modulo 2^32.</summary>
        Wrap,
        Copy,

        /// <summary>Puts the sine of A in Result and the cosine in B.</summary>
        SinCos,

        /// <summary>The same, from the short table.</summary>
        ShortSinCos,

        /// <summary>Goes on at instruction N if A is zero.</summary>
        JumpIfZero,

        /// <summary>Sets the status bits N unless A is zero.</summary>
        SetStatus,
    }

    public Instruction[] Instructions { get; }

    public int[] InitialRegisters { get; }

    /// <summary>The arrays that searches and entries read, by their instruction's C.</summary>
    public List<(int[] Counts, int Stride)> Tables { get; } = [];

    public int FirstInput { get; }

    public int FirstOutput { get; }

    private void Append(IReadOnlyList<Statement> statements)
    {
        foreach (var statement in statements.OfType<Evaluation>())
        {
            subject = SubjectOf(statement);
            var value = Evaluate(statement.Value);
            switch (statement)
            {
                case Define define when statement.Value.Op != IntOp.State:
                    variables[define.Target] = value;
                    break;
                case SinCos pair:
                    var control = pair.IsShort ? Control.ShortSinCos : Control.SinCos;
                    instructions.Add(new(control, Register(pair.Sin), value) { B = Register(pair.Cos) });
                    break;
                case SetStatus flag:
                    instructions.Add(new(Control.SetStatus, 0, value) { N = (int)flag.Bit });
                    break;
                case If branch:
                    AppendBranch(branch, value);
                    break;
                default:
                    instructions.Add(new(Control.Copy, Destination(statement), value));
                    break;
            }
        }
    }

    private int Destination(Statement statement) =>
        statement switch
        {
            Define define => Register(define.Target),
            Assign assign => Register(assign.Target),
            StoreState store => store.Index,
            StoreOutput store => FirstOutput + store.Index,
            _ => throw new InvalidOperationException($"{statement} writes no register."),
        };

    private string SubjectOf(Statement statement) =>
        statement switch
        {
            Define define => define.Target.Label,
            Assign assign => assign.Target.Label,
            SinCos pair => pair.Sin.Label,
            StoreState store => states[store.Index].Name,
            StoreOutput store => outputs[store.Index].Name,
            _ => subject,
        };

    private void AppendBranch(If branch, int condition)
    {
        var skipThen = instructions.Count;
        instructions.Add(default);
        Append(branch.Then);
        var skipElse = instructions.Count;
        instructions.Add(default);
        Append(branch.Else);
        instructions[skipThen] = new(Control.JumpIfZero, 0, condition) { N = skipElse + 1 };
        instructions[skipElse] = new(Control.JumpIfZero, 0, NewRegister(0)) { N = instructions.Count };
    }

    /// <summary>The register that holds the value.</summary>
    private int Evaluate(IntExpr value) =>
        value.Op switch
        {
            IntOp.Constant => NewRegister((int)value.Min),
            IntOp.Variable => variables[value.Variable!],
            IntOp.State => value.N,
            IntOp.Input => FirstInput + value.N,
            _ => Compute(value),
        };

    private int Compute(IntExpr value)
    {
        var operands = value.Operands.Select(Evaluate).ToArray();
        var result = NewRegister(0);
        instructions.Add(
            new(value.Wraps ? Control.Wrap : Control.Compute, result, operands[0])
            {
                Op = value.Op,
                Subject = value.Operands[0].Op == IntOp.Input ? inputs[value.Operands[0].N].Name : subject,
                B = operands.ElementAtOrDefault(1),
                C = value.Table is null ? operands.ElementAtOrDefault(2) : NewTable(value),
                N = value.N,
                Bits = value.Bits,
                Min = (int)value.Min,
                Max = (int)value.Max,
            }
        );
        return result;
    }

    private int NewTable(IntExpr lookup)
    {
        Tables.Add((lookup.Table!.Counts(), lookup.Stride));
        return Tables.Count - 1;
    }

    private int Register(Variable variable) =>
        variables.TryGetValue(variable, out var known) ? known : variables[variable] = NewRegister(0);

    private int NewRegister(int value)
    {
        registers.Add(value);
        return registers.Count - 1;
    }

    /// <summary>Result, A, B and C are registers. The rest is as in <see cref="IntExpr"/>.</summary>
    internal readonly record struct Instruction(Control Control, int Result, int A)
    {
        public IntOp Op { get; init; }

        /// <summary>The name to report if it saturates.</summary>
        public string? Subject { get; init; }

        public int B { get; init; }

        public int C { get; init; }

        public int N { get; init; }

        public int Bits { get; init; }

        public int Min { get; init; }

        public int Max { get; init; }
    }
}
