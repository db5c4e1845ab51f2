using System.Numerics;
using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Compiler.Reference;

/// <summary>The short forms against the system's own functions, and their C against the reference.</summary>
public class ShortPrimitiveTests
{
    private const double Turn = 4294967296;

    /// <summary>Both sides of every table boundary at several scales, and the ends of the range.</summary>
    private static readonly int[] Edges =
    [
        .. from shift in new[] { 0, 7, 14, 22, 23 }
        from leading in Enumerable.Range(-256, 513)
        from beside in new[] { -1, 0 }
        select (int)Math.Clamp(((long)leading << shift) + beside, int.MinValue, int.MaxValue),
    ];

    private static readonly int[] Domain =
    [
        .. Edges,
        .. Enumerable.Range(0, Depth.Of(50_000, 1_000_000)).Select(k => unchecked((int)(k * 2654435761L))),
    ];

    /// <summary>Every form, on two inputs that may be anything.</summary>
    internal static IntegerProgram Program { get; } = EveryForm();

    [Fact]
    public void Sine_and_cosine_are_within_their_bound_and_never_reach_one()
    {
        var pairs = Domain.SelectMany(angle =>
        {
            var (actual, exact) = (ShortPrimitives.SinCos(angle), Math.SinCos(angle * Math.Tau / Turn));
            return new[] { (Actual: actual.Sin, Exact: exact.Sin), (Actual: actual.Cos, Exact: exact.Cos) };
        });

        Assert.InRange(pairs.Max(pair => Math.Abs(Math.ScaleB(pair.Actual, -30) - pair.Exact)), 0, IntExpr.ShortError);
        Assert.InRange(pairs.Max(pair => Math.Abs(pair.Actual)), 0, IntExpr.SineLimit);
    }

    [Fact]
    public void The_reciprocal_and_the_roots_are_within_their_share_and_one_count()
    {
        static int Top(int x) => BitOperations.Log2((uint)x);

        AssertWithin(x => ShortPrimitives.Reciprocal(x, 30 + Top(x)), x => Math.ScaleB(1.0 / x, 30 + Top(x)));
        AssertWithin(x => ShortPrimitives.InverseSqrt(x, 30), x => Math.ScaleB(1 / Math.Sqrt(x), 30));
        AssertWithin(ShortPrimitives.Sqrt, x => Math.ScaleB(Math.Sqrt(x), IntExpr.SqrtShift));
        Assert.All([0, -1, int.MinValue], x => Assert.Equal(0, ShortPrimitives.Sqrt(x)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_arctangent_is_within_its_bound_in_every_direction_and_at_every_scale(bool divides)
    {
        var random = new Random(1);
        var points = Domain
            .Select(y =>
                (Y: y, X: (int)random.NextInt64(int.MinValue, int.MaxValue) >> random.Next(4) * random.Next(11))
            )
            .Concat(Edges.SelectMany(a => new[] { (Y: a, X: a), (Y: 0, X: a), (Y: a, X: int.MinValue) }));

        var errors = points.Select(point =>
            ShortPrimitives.Atan2(point.Y, point.X, divides) * Math.Tau / Turn - Math.Atan2(point.Y, point.X)
        );

        Assert.InRange(errors.Max(error => Math.Abs(Math.IEEERemainder(error, Math.Tau))), 0, IntExpr.ShortError);
    }

    [Fact]
    public void The_rough_upper_word_is_at_most_two_counts_low()
    {
        var shortfalls = Domain.Zip(Domain.Reverse(), (a, b) =>
            (((long)a * b) >> 32) - ShortPrimitives.RoughUpperWord(a, b)
        );

        Assert.Equal([0, 1, 2], shortfalls.Distinct().Order());
    }

    [SkippableTheory]
    [InlineData("host", "gcc", $"{Sanitized} {NoWarnings}")]
    [InlineData("cortex-m0plus", null, NoWarnings)]
    [FullData("cortex-m0plus", null, $"-O0 {NoWarnings}")]
    [FullData("cortex-m0plus", "clang", "")]
    [FullData("cortex-m3", null, NoWarnings)]
    [FullData("cortex-m4", "clang", "")]
    [FullData("avr", null, "")]
    public void The_C_gives_the_same_bits_at_every_edge(string target, string? compiler, string flags)
    {
        var script = new Segment(
            "edges",
            [.. Edges.SelectMany((edge, k) => new[] { edge, Edges[^(1 + k * 7 % Edges.Length)] })]
        )
        {
            Init = true,
        };

        var outcome = BitComparison.Run(
            Program,
            "short_forms",
            Code([Program]),
            [script],
            [For(Named(target), compiler, flags)]
        );

        Assert.Equal(new BuildResult(Edges.Length), outcome[0]);
    }

    private static IntegerProgram EveryForm()
    {
        static Field Port(string name) =>
            new(name, Unit.One, IsAngle: false, Field.PortQ, 1, -int.MaxValue, int.MaxValue);

        var (x, y) = (IntExpr.Input(0), IntExpr.Input(1));
        var (sin, cos) = (new Variable("sine", 30, isAngle: false), new Variable("cosine", 30, isAngle: false));
        IntExpr AtLeast(int floor) => IntExpr.Larger(x, IntExpr.Constant(floor));
        IntExpr[] results =
        [
            IntExpr.Read(sin, -IntExpr.SineLimit, IntExpr.SineLimit),
            IntExpr.Read(cos, -IntExpr.SineLimit, IntExpr.SineLimit),
            IntExpr.Reciprocal(AtLeast(1), 29).Shortened(),
            IntExpr.Reciprocal(AtLeast(1 << 24), 54).Shortened(),
            IntExpr.InverseSqrt(AtLeast(1), 30).Shortened(),
            IntExpr.InverseSqrt(AtLeast(1 << 24), 42).Shortened(),
            IntExpr.Sqrt(x).Shortened(),
            IntExpr.ShortAtan2(y, x, divides: false),
            IntExpr.ShortAtan2(x, y, divides: true),
            IntExpr.ShortProduct(IntExpr.Shift(x, -12), IntExpr.Shift(y, -20), ofHalves: false),
            IntExpr.ShortProduct(IntExpr.Shift(x, -12), IntExpr.Constant(-3217), ofHalves: false),
            IntExpr.ShortProduct(IntExpr.Shift(x, -16), IntExpr.Shift(y, -16), ofHalves: true),
            IntExpr.WordByHalf(x, IntExpr.Shift(y, -16)),
            IntExpr.WordByHalf(IntExpr.Constant(-1234567891), IntExpr.Shift(y, -16)),
            IntExpr.RoughUpperWord(x, y),
            IntExpr.RoughUpperWord(x, IntExpr.Constant(-1234567891)),
        ];
        return new IntegerProgram
        {
            Observer = new Observer("short_forms", "", TestMotors.Horvath),
            Inputs = [Port("x"), Port("y")],
            Outputs = [.. results.Select((_, index) => Port($"result{index}"))],
            States = [IntegerProgram.OverflowCount],
            SeedInputs = [Field.Angle("theta"), Port("omega")],
            Step =
            [
                new SinCos(sin, cos, x) { IsShort = true },
                .. results.Select((result, index) => new StoreOutput(index, result)),
            ],
            Seed = [],
        };
    }

    private static void AssertWithin(Func<int, int> actual, Func<int, double> exact) =>
        Assert.InRange(
            Domain.Where(x => x > 0).Max(x => (Math.Abs(actual(x) - exact(x)) - 1) / exact(x)),
            0,
            IntExpr.ShortShare
        );
}
