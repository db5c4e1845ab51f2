using ObsGen.Compiler.Graph;

namespace ObsGen.Compiler.Lowering;

/// <summary>
/// What one pass of the lowering learns from a value's users, for the next pass to apply where the value is defined.
/// That saves a variable and often a shift.
/// </summary>
internal sealed class Lessons
{
    /// <summary>The values that a user had to normalise.</summary>
    public HashSet<Node> Normalised { get; } = [];

    /// <summary>The values that a short product had to hold to their calibrated range.</summary>
    public HashSet<Node> Tightened { get; } = [];

    /// <summary>For the half of a vector that came out finer than its twin, the twin's format.</summary>
    public Dictionary<Node, int> TwinQ { get; } = [];

    /// <summary>Grows with every lesson, so a pass that leaves it unchanged has learnt nothing.</summary>
    public int Count => Normalised.Count + Tightened.Count + TwinQ.Count;
}
