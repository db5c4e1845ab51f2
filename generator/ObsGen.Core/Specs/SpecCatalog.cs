using System.Reflection;

namespace ObsGen.Core.Specs;

internal sealed record ObserverSpec(string Name, string Summary, Action<Observer> Body)
{
    /// <summary>Runs the spec for a motor.</summary>
    public Observer Build(Motor motor)
    {
        var observer = new Observer(Name, Summary, motor);
        Body(observer);
        return observer;
    }
}

internal sealed record ModelSpec(string Name, string Summary, Func<Motor, Model> Build);

/// <summary>The observers and models that commands know by name.</summary>
internal sealed class SpecCatalog(IReadOnlyList<Assembly> assemblies)
{
    public static SpecCatalog BuiltIn { get; } = new([Assembly.Load("ObsGen.Specs")]);

    public IReadOnlyList<ObserverSpec> Observers { get; } = [.. Marked<ObserverAttribute>(assemblies)
        .Select(found => new ObserverSpec(found.Mark.Name, found.Mark.Summary, found.Method.CreateDelegate<Action<Observer>>()))
        .OrderBy(spec => spec.Name, StringComparer.Ordinal)];

    public IReadOnlyList<ModelSpec> Models { get; } = [.. Marked<ModelAttribute>(assemblies)
        .Select(found => new ModelSpec(found.Mark.Name, found.Mark.Summary, found.Method.CreateDelegate<Func<Motor, Model>>()))
        .OrderBy(spec => spec.Name, StringComparer.Ordinal)];

    public ObserverSpec Observer(string name) => Observers.Single(spec => spec.Name == name);

    public ModelSpec Model(string name) => Models.Single(spec => spec.Name == name);

    private static IEnumerable<(MethodInfo Method, T Mark)> Marked<T>(IEnumerable<Assembly> assemblies)
        where T : Attribute =>
        from type in assemblies.SelectMany(assembly => assembly.GetTypes())
        from method in type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
        from mark in method.GetCustomAttributes<T>()
        select (method, mark);
}
