namespace ObsGen.Modeling;

/// <summary>Marks a static method <c>void M(Observer observer)</c> as an observer that commands know by name.</summary>
/// <param name="name">The name on the command line and in C.</param>
/// <param name="summary">One line for listings and the generated banner.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class ObserverAttribute(string name, string summary = "") : Attribute
{
    /// <summary>The name on the command line and in C.</summary>
    public string Name => name;

    /// <summary>One line for listings and the generated banner.</summary>
    public string Summary => summary;
}
