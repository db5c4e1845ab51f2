namespace ObsGen.Modeling;

/// <summary>Marks a static method <c>Model M(Motor motor)</c> as a model that commands know by name.</summary>
/// <param name="name">The name on the command line.</param>
/// <param name="summary">One line for listings.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class ModelAttribute(string name, string summary = "") : Attribute
{
    /// <summary>The name on the command line.</summary>
    public string Name => name;

    /// <summary>One line for listings.</summary>
    public string Summary => summary;
}
