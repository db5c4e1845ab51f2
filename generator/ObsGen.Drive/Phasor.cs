namespace ObsGen.Drive;

/// <summary>A space vector: alpha and beta in the stator's frame, d and q in the rotor's.</summary>
public readonly record struct Phasor(double X, double Y)
{
    private const double HalfRoot3 = 0.8660254037844386;

    public double Length => Math.Sqrt(X * X + Y * Y);

    public static Phasor Direction(double angle)
    {
        var (sin, cos) = PortableMath.SinCos(angle);
        return new(cos, sin);
    }

    /// <summary>The amplitude-invariant Clarke transform.</summary>
    public static Phasor FromPhases(double a, double b, double c) =>
        new((2 * a - b - c) * (1.0 / 3), (b - c) * (0.5 / HalfRoot3));

    /// <summary>The value in phase A, B or C, numbered from 0.</summary>
    public double Phase(int phase) => phase == 0 ? X : -0.5 * X + (phase == 1 ? HalfRoot3 : -HalfRoot3) * Y;

    public Phasor Turned(Phasor direction) => new(X * direction.X - Y * direction.Y, X * direction.Y + Y * direction.X);

    /// <summary>The same vector seen from a frame whose first axis points that way.</summary>
    public Phasor SeenFrom(Phasor direction) =>
        new(X * direction.X + Y * direction.Y, Y * direction.X - X * direction.Y);

    public double Dot(Phasor other) => X * other.X + Y * other.Y;

    public double Cross(Phasor other) => X * other.Y - Y * other.X;

    public Phasor ScaledPerAxis(Phasor factors) => new(X * factors.X, Y * factors.Y);

    public Phasor LimitedTo(double length) => X * X + Y * Y > length * length ? length / Length * this : this;

    public static Phasor operator +(Phasor a, Phasor b) => new(a.X + b.X, a.Y + b.Y);

    public static Phasor operator -(Phasor a, Phasor b) => new(a.X - b.X, a.Y - b.Y);

    public static Phasor operator *(double factor, Phasor a) => new(factor * a.X, factor * a.Y);
}
