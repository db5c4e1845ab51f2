using System.Collections;
using System.Runtime.CompilerServices;

namespace ObsGen.Modeling;

/// <summary>An immutable column of expressions. Write one as <c>[a, b, c]</c>.</summary>
[CollectionBuilder(typeof(Vector), nameof(Of))]
public sealed class Vector : IReadOnlyList<Expr>
{
    private readonly Expr[] entries;

    private Vector(Expr[] entries) => this.entries = entries;

    /// <summary>The number of entries.</summary>
    public int Count => entries.Length;

    /// <summary>An entry, counted from 0.</summary>
    public Expr this[int index] => entries[index];

    /// <summary>The sum.</summary>
    public static Vector operator +(Vector a, Vector b) => [.. Pairs(a, b).Select(pair => pair.First + pair.Second)];

    /// <summary>The difference.</summary>
    public static Vector operator -(Vector a, Vector b) => [.. Pairs(a, b).Select(pair => pair.First - pair.Second)];

    /// <summary>The negation.</summary>
    public static Vector operator -(Vector a) => -1 * a;

    /// <summary>The scaled vector.</summary>
    public static Vector operator *(Expr scale, Vector a) => [.. a.Select(entry => scale * entry)];

    /// <summary>The vector divided by a scalar.</summary>
    public static Vector operator /(Vector a, Expr divisor) => [.. a.Select(entry => entry / divisor)];

    /// <summary>A vector of the given entries.</summary>
    public static Vector Of(params ReadOnlySpan<Expr> entries) => new(entries.ToArray());

    /// <summary>A vector with each entry given by its index.</summary>
    public static Vector Build(int count, Func<int, Expr> entry) => [.. Enumerable.Range(0, count).Select(entry)];

    /// <summary>The dot product.</summary>
    public Expr Dot(Vector other) => Expr.Sum(Pairs(this, other).Select(pair => pair.First * pair.Second));

    /// <summary>The derivative of each entry (rows) by each symbol (columns).</summary>
    public Matrix Jacobian(Vector symbols)
    {
        var columns = symbols.Select(symbol => Expr.Differentiate(entries, symbol)).ToArray();
        return Matrix.Build(Count, symbols.Count, (row, column) => columns[column][row]);
    }

    /// <summary>The value and the Jacobian of a function at a point, which may be any expression.</summary>
    public static (Vector Value, Matrix Jacobian) Linearize(Func<Vector, Vector> function, Vector at)
    {
        var unknowns = Build(at.Count, index => Expr.Symbol($"x{index}"));
        var value = function(unknowns);
        return (value.Substitute(unknowns, at), value.Jacobian(unknowns).Substitute(unknowns, at));
    }

    /// <summary>The vector with each of the symbols replaced, all at once, by the matching value.</summary>
    public Vector Substitute(Vector symbols, Vector values) => new(Expr.Replace(entries, symbols, values));

    /// <inheritdoc/>
    public IEnumerator<Expr> GetEnumerator() => entries.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static IEnumerable<(Expr First, Expr Second)> Pairs(Vector a, Vector b) =>
        a.Count == b.Count ? a.Zip(b) : throw SpecErrors.SizeMismatch($"{a.Count}", $"{b.Count}");
}
