using static ObsGen.Firmware.Bench.Bounds.CoreState;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>Runs Thumb code on values that are known in part. Where a path may go several ways, it goes all.</summary>
/// <param name="takesEveryBranch">Whether it also goes the ways that the known values rule out.</param>
internal sealed class ThumbMachine(ProgramImage image, ThumbPrices prices, bool takesEveryBranch = false)
{
    /// <summary>Runs one instruction, or an IT with its block. It uses the state up.</summary>
    public List<CoreState> Step(CoreState state)
    {
        state.Assumed = null;
        var bits = Fetch(state.Place.Address);
        if ((bits & 0xFF00) != 0xBF00 || (bits & 0xF) == 0)
        {
            return Run(state, blockCondition: null);
        }

        Start(state, bits, second: 0);
        List<CoreState> inBlock = [state];
        List<CoreState> left = [];
        for (var mask = bits & 0xFF; (mask & 0xF) != 0; mask = (mask & 0xE0) | ((mask << 1) & 0x1F))
        {
            var after = inBlock.SelectMany(path => Run(path, blockCondition: mask >> 4)).ToList();
            left.AddRange(after.Where(path => path.Jump is not null));
            inBlock = [.. after.Where(path => path.Jump is null)];
        }

        return [.. inBlock, .. left];
    }

    private static int OwnCondition(int first, int second) =>
        first switch
        {
            >= 0xD000 and < 0xDE00 => first.Field(8, 4),
            >= 0xF000 and < 0xF800 when (second & 0xD000) == 0x8000 => Math.Min(first.Field(6, 4), Flags.Always),
            _ => Flags.Always,
        };

    /// <summary>BL and BLX.</summary>
    private static bool Links(int first, int second) =>
        (first & 0xFF80) == 0x4780 || ((first & 0xF800) == 0xF000 && (second & 0xD000) == 0xD000);

    private List<CoreState> Run(CoreState state, int? blockCondition)
    {
        var address = state.Place.Address;
        var first = Fetch(address);
        var second = ThumbPrices.IsWide(first) ? Fetch(address + 2) : 0;
        Start(state, first, second);

        var (passing, running) = Split(state, first, blockCondition ?? OwnCondition(first, second));
        List<CoreState> after = passing is null ? [] : [passing];
        if (running is null)
        {
            return after;
        }

        var isKnown = ThumbPrices.IsWide(first)
            ? new WideInstruction(running, image, first, second).TryRun()
            : new NarrowInstruction(running, image, first, setsFlags: blockCondition is null).TryRun();
        if (!isKnown)
        {
            throw new NoBoundException($"{image.FunctionAt(address)} has an instruction of unknown cost, {first:x4}");
        }

        if (running.Jump is not { } target)
        {
            return [running, .. after];
        }

        var targets = target.Values()
            ?? throw new NoBoundException($"{image.FunctionAt(address)} jumps to an address that depends on data");
        running.Cycles += prices.MostOfJump(first, second);
        return [.. after, .. targets.Select(each => Jumped(running.Copy(), address, each & ~1u, Links(first, second)))];
    }

    private void Start(CoreState state, int first, int second)
    {
        state.StartInstruction(ThumbPrices.IsWide(first) ? 4 : 2);
        state.Instructions++;
        state.Cycles += prices.MostOf(first, second);
    }

    /// <summary>The paths that pass over the instruction, and those that run it. Null where there are none.</summary>
    private (CoreState? Passing, CoreState? Running) Split(CoreState state, int first, int condition)
    {
        var testsRegister = (first & 0xF500) == 0xB100; // CBZ, CBNZ
        if (!testsRegister && (condition == Flags.Always || state.Assumed == condition))
        {
            return (null, state);
        }

        if (state.Assumed == (condition ^ 1))
        {
            return (state, null);
        }

        var holds = testsRegister ? state[first.Field(0, 3)].IsZero ^ first.Has(11) : state.Flags.Meet(condition);
        if (holds is { } known && !takesEveryBranch)
        {
            return known ? (null, state) : (state, null);
        }

        var passing = state.Copy();
        passing.Assume(condition ^ 1);
        state.Assume(condition);
        return (passing, state);
    }

    /// <summary>
    /// The calls only keep paths apart that should not be merged. Where a function returns to comes from its values.
    /// </summary>
    private CoreState Jumped(CoreState state, uint from, uint target, bool links)
    {
        var (following, call) = state.Place;
        if (links)
        {
            state[Lr] = following | 1;
        }

        // On a Cortex-M0+, a BL into the middle of a function is a far jump.
        if (links && image.StartsFunction(target))
        {
            RefuseRecursion(call, following);
            call = new Call(following, image.FunctionAt(from), call);
        }
        else if (call is not null && (target == call.ReturnAddress || ReturnsElsewhere(call, from, target)))
        {
            call = call.Outer;
        }

        state.Place = new(target, call);
        return state;
    }

    // As gcc's routines for a switch do.
    private bool ReturnsElsewhere(Call call, uint from, uint target) =>
        image.FunctionAt(target) == call.Caller && image.FunctionAt(from) != call.Caller;

    private static void RefuseRecursion(Call? calls, uint returnAddress)
    {
        for (var call = calls; call is not null; call = call.Outer)
        {
            if (call.ReturnAddress == returnAddress)
            {
                throw new NoBoundException($"{call.Caller} is recursive");
            }
        }
    }

    private int Fetch(uint address) =>
        (int)(image.Read(address, 2) ?? throw new NoBoundException("it may run code outside the read-only memory"));
}
