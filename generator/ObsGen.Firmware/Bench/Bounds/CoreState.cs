namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>A call that has not returned yet.</summary>
internal sealed record Call(uint ReturnAddress, string Caller, Call? Outer);

/// <summary>An instruction, and the calls that led to it.</summary>
internal readonly record struct Place(uint Address, Call? Call);

/// <summary>Why a step has no bound.</summary>
internal sealed class NoBoundException(string reason) : Exception(reason);

/// <summary>What holds on some paths to one place, and the most that any of them has cost.</summary>
internal sealed class CoreState
{
    public const int Sp = 13;
    public const int Lr = 14;
    public const int Pc = 15;

    /// <summary>The address that the step returns to.</summary>
    public const uint End = 0xFFFF_FFFE;

    private const uint StackTop = 0x7000_0000;
    private const uint StackBottom = 0x6800_0000;

    private Word[] registers = [.. Enumerable.Repeat(Word.Unknown, 16)];
    private Dictionary<uint, Word> stack = [];
    private Flags flags;

    // The flags come from comparing this register, which is unchanged since, with this number.
    private (int Register, uint Limit)? compared;

    /// <summary>A call with three pointers, to memory that is neither the program nor the stack.</summary>
    public CoreState(uint entry)
    {
        Place = new(entry, Call: null);
        (registers[0], registers[1], registers[2]) = (0x6000_0000, 0x6100_0000, 0x6200_0000);
        (registers[Sp], registers[Lr]) = (StackTop, End | 1);
    }

    public Place Place { get; set; }

    public int Instructions { get; set; }

    public int Cycles { get; set; }

    /// <summary>The most bytes of stack in use so far. Null once the stack pointer has not been known.</summary>
    public int? Stack { get; private set; } = 0;

    /// <summary>Where the running instruction jumps to, if it does.</summary>
    public Word? Jump { get; set; }

    /// <summary>A condition that this path has taken to be true, for the rest of an IT block.</summary>
    public int? Assumed { get; set; }

    public Flags Flags
    {
        get => flags;
        set => (flags, compared, Assumed) = (value, null, null);
    }

    /// <summary>Writing the program counter sets <see cref="Jump"/>.</summary>
    public Word this[int register]
    {
        get => registers[register];
        set
        {
            if (register == Pc)
            {
                Jump = value;
                return;
            }

            registers[register] = value;
            compared = compared?.Register == register ? null : compared;
            if (register == Sp)
            {
                var isOnStack = value is { IsKnown: true, Ones: >= StackBottom and <= StackTop };
                Stack = isOnStack ? Larger(Stack, (int)(StackTop - value.Ones)) : null;
            }
        }
    }

    /// <summary>The program counter as literals are addressed from it.</summary>
    public Word AlignedPc => registers[Pc] & ~3u;

    public void StartInstruction(int bytes)
    {
        (registers[Pc], Jump) = (Place.Address + 4, null);
        Place = Place with { Address = Place.Address + (uint)bytes };
    }

    public void NoteComparison(int register, Word with) =>
        compared = with is { IsKnown: true, Ones: > 0 and < Word.MostChoices } ? (register, with.Ones) : null;

    /// <summary>Takes a condition to be true. That is how the index of a jump table gets its range.</summary>
    public void Assume(int condition)
    {
        Assumed = condition;
        if (compared is var (register, limit) && condition is Flags.LowerOrSame or Flags.CarryClear)
        {
            var count = (int)limit + (condition == Flags.LowerOrSame ? 1 : 0);
            registers[register] = Word.OneOf(Enumerable.Range(0, count).Select(value => (uint)value));
        }
    }

    public Word Load(ProgramImage image, Word address, int bytes)
    {
        if (address.IsKnown && bytes == 4 && stack.TryGetValue(address.Ones, out var saved))
        {
            return saved;
        }

        var values = address.Values()?.Select(each => image.Read(each, bytes)).ToList();
        return values is null || values.Contains(null) ? Word.Unknown : Word.OneOf(values.Select(each => each!.Value));
    }

    /// <summary>Only whole words on the stack are remembered.</summary>
    public void Store(Word address, int bytes, Word value)
    {
        if (address.Values() is not { } addresses)
        {
            stack.Clear();
            return;
        }

        foreach (var each in addresses)
        {
            stack.Remove(each & ~3u);
            stack.Remove((each + (uint)bytes - 1) & ~3u);
        }

        var isSlot = addresses is [>= StackBottom and < StackTop and var only] && only % 4 == 0 && bytes == 4;
        if (isSlot && value != Word.Unknown)
        {
            stack[addresses[0]] = value;
        }
    }

    public CoreState Copy()
    {
        var copy = (CoreState)MemberwiseClone();
        (copy.registers, copy.stack) = ([.. registers], new(stack));
        return copy;
    }

    /// <summary>Takes in other paths to the same place.</summary>
    public void Merge(CoreState other)
    {
        for (var register = 0; register < registers.Length; register++)
        {
            registers[register] = registers[register].Or(other.registers[register]);
        }

        stack = stack
            .Where(slot => other.stack.ContainsKey(slot.Key))
            .ToDictionary(slot => slot.Key, slot => slot.Value.Or(other.stack[slot.Key]));
        flags = flags.Or(other.flags);
        compared = compared == other.compared ? compared : null;
        Instructions = Math.Max(Instructions, other.Instructions);
        Cycles = Math.Max(Cycles, other.Cycles);
        Stack = Larger(Stack, other.Stack);
    }

    private static int? Larger(int? a, int? b) => a is null || b is null ? null : Math.Max(a.Value, b.Value);
}
