using ObsGen.Compiler.Integer;
using ObsGen.Compiler.Reference;
using ObsGen.Compiler.Running;
using ObsGen.Firmware.Bench;
using ObsGen.Runs;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Compiler.Lowering;

/// <summary>What a tolerance does to users' specs.</summary>
public class SavingsTests
{
    private const double Share = 0.05 / 180;

    [Theory]
    [InlineData(CodeOptions.CortexM0Plus, true)]
    [FullData(CodeOptions.C28x, true)]
    [FullData(CodeOptions.CortexM3, false)]
    [FullData(null, false)]
    public void Outputs_keep_the_tolerance_at_every_size_with_the_forms_that_suit_the_core(
        string? core,
        bool hasShortProducts
    )
    {
        var program = Compiled(Turned, Tolerances.On(core));
        var (machine, outputs, random) = (new IntegerMachine(program), new double[3], new Random(1));

        for (var point = 0; point < 20_000; point++)
        {
            var size = Math.Pow(10, -3 * random.NextDouble());
            var (direction, turn) = (Math.Tau * random.NextDouble(), Math.Tau * random.NextDouble());
            var status = machine.Step([size * Math.Cos(direction), size * Math.Sin(direction), turn], outputs);

            Assert.Equal(Status.None, status);
            Assert.Equal(size * Math.Cos(direction + turn), outputs[0], Share * 8);
            Assert.Equal(0, Math.IEEERemainder(outputs[1] - direction, Math.Tau), Share * Math.PI);
            Assert.Equal(1 / (3 + size * Math.Sin(direction)), outputs[2], Share * 2);
        }

        var forms = program.Operations.ShortForms!;
        Assert.Equal((hasShortProducts, 1, 1, 1), (forms.Products > 0, forms.SinCos, forms.Atan2, forms.Reciprocals));
        Assert.Empty(program.Warnings);
    }

    [Fact]
    public void Without_a_tolerance_there_is_no_short_form_and_with_one_a_C28x_needs_fewer_cycles()
    {
        var exact = Compiled(Turned, new(Core: CodeOptions.C28x));
        var brief = Compiled(Turned, Tolerances.On(CodeOptions.C28x));

        Assert.Null(exact.Operations.ShortForms);
        Assert.DoesNotContain(Toolchains.Code([exact]), file => file.Text.Contains("_short"));
        Assert.InRange(C28xEstimate.Cycles(brief.Operations), 0, 0.8 * C28xEstimate.Cycles(exact.Operations));
    }

    [Fact]
    public void A_slow_state_adds_up_a_faint_signal_as_it_does_without_a_tolerance()
    {
        const int Steps = 50_000;
        const double Faint = 3e-3;
        static void Summed(Observer observer)
        {
            var u = observer.Input("u", Unit.One, 1);
            var (smooth, total) = (observer.State("smooth", Unit.One, 1), observer.State("total", Unit.One, 1));
            observer.MayDrift(smooth);
            smooth.Value += 0.3 * (u * u - smooth.Value);
            total.Value = Expr.Clamp(total.Value + 1e-3 * smooth.Value, 0, 1);
            observer.Output("sum", Unit.One, 1, total.Value);
        }

        static double Total(CodeOptions code)
        {
            var (machine, sum) = (new IntegerMachine(Compiled(Summed, code)), new double[1]);
            for (var step = 0; step < Steps; step++)
            {
                machine.Step([Faint], sum);
            }

            return machine.State(1);
        }

        var total = Total(Tolerances.On(CodeOptions.CortexM0Plus, degrees: 1));

        Assert.Equal(Total(new()), total);
        Assert.InRange(total / (1e-3 * Faint * Faint * Steps), 0.98, 1.02);
    }

    [Fact]
    public void A_comparison_still_turns_at_its_threshold()
    {
        var program = Compiled(
            observer =>
            {
                var (a, b) = (observer.Input("a", Unit.One, 1), observer.Input("b", Unit.One, 1));
                observer.FlagOutput("is_over", a * b > 0.1234);
                observer.Output("other", Unit.One, 4, 0.377 * b * b);
            },
            Tolerances.On(CodeOptions.CortexM0Plus, degrees: 1)
        );
        var (machine, outputs) = (new IntegerMachine(program), new double[2]);

        foreach (var a in new[] { 0.2, 0.377, -0.9 })
        {
            foreach (var excess in new[] { -1e-6, 1e-6 })
            {
                machine.Step([a, (0.1234 + excess) / a], outputs);
                Assert.Equal(excess > 0 ? 1 : 0, outputs[0]);
            }
        }

        Assert.NotNull(program.Operations.ShortForms);
    }

    [Fact]
    public void A_tolerance_that_32_bits_cannot_keep_is_refused_unless_the_spec_widens_it()
    {
        // The state's limit leaves steps of 2e-4, and a finer tolerance than that is asked of the output.
        static void Coarse(Observer observer)
        {
            var x = observer.State("x", Unit.One, 1e5);
            observer.MayDrift(x);
            x.Value += 0.3 * (observer.Input("u", Unit.One, 1) - x.Value);
            observer.Output("y", Unit.One, 1, Expr.Clamp(x.Value, -1, 1));
        }

        Compiled(Coarse, new());
        var refusal = Assert.Throws<DiagnosticException>(() => Compiled(Coarse, Tolerances.On(null, degrees: 0.001)));

        var widened = Compiled(
            observer =>
            {
                Coarse(observer);
                observer.WidenTolerance("y", 0.005, "for a test");
            },
            Tolerances.On(null, degrees: 0.001)
        );

        Assert.Contains("OG236: `y`", refusal.Message);
        Assert.Contains("These have a tolerance of 0.5%, for a test", Toolchains.Code([widened])[0].Text);
    }

    [Fact]
    public void An_output_that_no_run_can_judge_gets_a_warning_and_the_exact_forms()
    {
        var program = Compiled(
            observer =>
            {
                Turned(observer);
                observer.Unlocked(observer.Input("doubt", Unit.One, 1) > -5);
            },
            Tolerances.On(CodeOptions.CortexM0Plus)
        );

        Assert.Contains(program.Warnings, warning => warning.Code == 237);
        Assert.Null(program.Operations.ShortForms);
    }

    private static void Turned(Observer observer)
    {
        var u = observer.Input2("u", Unit.One, 1);
        observer.Output("along", Unit.One, 8, (u * Vec2.Direction(observer.AngleInput("turn"))).X);
        observer.AngleOutput("angle", u.Angle);
        observer.Output("inverse", Unit.One, 2, 1 / (3 + u.Y));
    }

    private static IntegerProgram Compiled(Action<Observer> spec, CodeOptions code) =>
        Compilation.Of(Spec.Built(spec, TestMotors.Horvath with { Code = code }));
}
