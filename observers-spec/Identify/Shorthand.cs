namespace ObsGen.Specs.Identify;

internal static class Shorthand
{
    /// <summary>Assigns a value that is held to the state's range at once, and not only when the step ends.</summary>
    public static void Put(this State state, Expr value) => state.Value = state.Quantity.Held(value);

    public static void Put(this State2 pair, Vec2 value)
    {
        pair.X.Put(value.X);
        pair.Y.Put(value.Y);
    }

    public static void Add(this State state, Expr value) => state.Put(state.Value + value);

    public static void Add(this State2 pair, Vec2 value) => pair.Put(pair.Value + value);

    /// <summary>Counts up, and stays at the top of the range.</summary>
    public static void Count(this State counter) => counter.Value = Expr.Min(counter.Value + 1, counter.Quantity.Max);

    public static Expr Within(this Expr value, Expr limit) => Expr.Clamp(value, -limit, limit);

    public static Vec2 Within(this Vec2 vector, Expr limit) => vector.Map(part => part.Within(limit));

    /// <summary>A cheap size, which is 1 to 1.41 times the length.</summary>
    public static Expr Spread(this Vec2 vector) => Expr.Abs(vector.X) + Expr.Abs(vector.Y);

    /// <summary>The direction. Unlike a quotient, it needs no floor under the length.</summary>
    public static Vec2 Heading(this Vec2 vector) => Vec2.Direction(vector.Angle);

    /// <summary>The length. Without squares, a short vector keeps its bits.</summary>
    public static Expr Size(this Vec2 vector) => vector.Dot(vector.Heading());
}
