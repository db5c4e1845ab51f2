using System.Globalization;
using System.Text.RegularExpressions;
using ObsGen.Compiler.Emit;
using ObsGen.Compiler.Integer;
using ObsGen.Runs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Emit;

/// <summary>The functions of every built-in observer, as a reviewer reads them.</summary>
public partial class FunctionBodyTests
{
    private static readonly string[] Axes = ["x", "y", "alpha", "beta"];

    public static TheoryData<string> Observers => [.. BuiltInObservers.AllOr([.. BuiltInObservers.Watching])];

    [Theory]
    [MemberData(nameof(Observers))]
    public void Each_literal_follows_from_its_comment(string name)
    {
        var code = Functions(Toolchains.Example(name));
        var literals = Literal().Matches(code);

        Assert.NotEmpty(literals);
        foreach (var literal in literals.Select(match => match.Groups))
        {
            var counts = literal[1].Value == "INT32_MIN" ? int.MinValue : Number(literal[1]);
            Assert.Equal(counts, Math.ScaleB(Number(literal[2]), (int)Number(literal[3])), tolerance: 1);
        }

        // Any other number is a shift, a count of bits, or a whole number that is small or that a state counts to.
        var counted = Toolchains.Example(name).States.Where(state => state.IsWhole).Select(state => state.Max);
        var others = Regex.Matches(Comment().Replace(Literal().Replace(code, ""), ""), @"(?<![\w.])\d{4,}");
        Assert.All(others, other => Assert.InRange(Number(other), 0, counted.DefaultIfEmpty().Max()));
    }

    [Theory]
    [MemberData(nameof(Observers))]
    public void Each_variable_has_a_name_with_a_meaning(string name)
    {
        var names = Declaration().Matches(Functions(Toolchains.Example(name))).Select(match => match.Groups[1].Value);
        var fromSpec = Toolchains.Example(name).Observer.Labels.Values.Select(label => label.Name);

        Assert.DoesNotContain(names.Except(fromSpec), variable => Meaningless().IsMatch(variable));
    }

    [Theory]
    [MemberData(nameof(Observers))]
    public void Each_guard_has_a_heading_of_its_own(string name)
    {
        var sections = Functions(Toolchains.Example(name)).Split("\n\n    /* ");

        Assert.All(sections, section => Assert.True(Guard().Count(section) <= 1, section));
    }

    [Theory]
    [MemberData(nameof(Observers))]
    public void The_halves_of_a_vector_have_one_format(string name)
    {
        var program = Toolchains.Example(name);
        var step = Functions(program).Split("_step(").Last();
        var formats = Declaration()
            .Matches(step)
            .Select(match => (Name: match.Groups[1].Value, Q: (int)Number(match.Groups[2])))
            .Where(variable => program.Observer.Labels.Values.Any(label => label.Name == variable.Name))
            .Where(variable =>
                Axis().Matches(variable.Name) is [var axis]
                && variable.Name.EndsWith(axis.Value, StringComparison.Ordinal)
            )
            .Concat(program.States.Select(state => (Name: $"s->{state.Name}", state.Q)))
            .DistinctBy(value => value.Name)
            .ToDictionary();

        var unlike = formats
            .Where(half => formats.GetValueOrDefault(OtherHalf(half.Key), half.Value) != half.Value)
            .Select(half => half.Key);

        Assert.Equal("", string.Join(' ', unlike));
    }

    [Theory]
    [MemberData(nameof(Observers))]
    public void No_line_is_too_long_to_read(string name) =>
        Assert.DoesNotContain(Functions(Toolchains.Example(name)).Split('\n'), line => line.Length > 120);

    [Fact]
    public void A_spec_that_names_nothing_gets_names_and_headings_all_the_same()
    {
        var observer = new Observer("plain", "", TestMotors.Horvath);
        var (u, x, y) = (
            observer.Input("u", Unit.One, 1),
            observer.State("x", Unit.One, 1),
            observer.State("y", Unit.One, 1)
        );
        x.Value = 0.9 * x.Value + 0.1 * u / (2 + y.Value * y.Value + u * u);
        y.Value = 0.8 * y.Value + 0.2 * Expr.Sin(3 * x.Value + u);
        observer.When(x.Value > 0.3, () => x.Value = 0);
        observer.When(y.Value > 0.95, () => y.Value = 0);
        observer.Output("z", Unit.One, 1, x.Value * y.Value);

        var code = Functions(Compilation.Of(observer));

        Assert.DoesNotContain(Declaration().Matches(code), match => Meaningless().IsMatch(match.Groups[1].Value));
        Assert.Contains("/* Guard: revise x */", code);
        Assert.Contains("/* Guard: revise y */", code);
    }

    /// <summary>The seed and the step, without the report of overflows that ends every step.</summary>
    private static string Functions(IntegerProgram program)
    {
        var name = program.Observer.Name;
        var code = CEmitter.Emit(program, new EmitOptions("", "")).Single(file => file.Name == $"{name}.c").Text;
        return code.Split($"void {name}_seed(")[1].Split("/* Report overflow")[0];
    }

    private static double Number(Group group) => double.Parse(group.Value, CultureInfo.InvariantCulture);

    private static string OtherHalf(string name) =>
        Axis().Replace(name, axis => Axes[Array.IndexOf(Axes, axis.Value) ^ 1]);

    [GeneratedRegex(@"(-?\d+|INT32_MIN) /\* (\S+) in Q(-?\d+) \*/")]
    private static partial Regex Literal();

    [GeneratedRegex(@"/\*.*?\*/")]
    private static partial Regex Comment();

    [GeneratedRegex(@"int32_t (\w+)[^;(]*(?:\([^;]*)?; /\* Q(-?\d+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^(t\d+|condition|result.*)$|_\d+$")]
    private static partial Regex Meaningless();

    // A rare branch at the top level that stores to the state.
    [GeneratedRegex(@"^    if \(OBSGEN_RARELY.*\n(?:        .*\n)*?        s->", RegexOptions.Multiline)]
    private static partial Regex Guard();

    [GeneratedRegex("(?<=_)(alpha|beta)(?=_|$)|(?<=_)[xy]$")]
    private static partial Regex Axis();
}
