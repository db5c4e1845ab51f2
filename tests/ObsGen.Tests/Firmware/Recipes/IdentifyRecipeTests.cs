using System.Text.RegularExpressions;
using ObsGen.Drive;
using ObsGen.Frontend.Motors;
using ObsGen.Tests.Specs.Identify;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Recipes;

/// <summary>The C of docs/identify.md measures a motor that is far from the one in the motor file.</summary>
public sealed class IdentifyRecipeTests
{
    private const string Page = "identify.md";

    private const string Board = """
        #include <stdint.h>
        static double measured[2], applied[3];
        static int32_t read_i_alpha(void) { return (int32_t)(measured[0] / 10 * 16777216); }
        static int32_t read_i_beta(void) { return (int32_t)(measured[1] / 10 * 16777216); }
        static void pwm_set(int32_t alpha, int32_t beta)
        {
            applied[0] = alpha * 200.0 / 16777216;
            applied[1] = beta * 200.0 / 16777216;
        }
        static void pwm_enable(int32_t on) { applied[2] = on; }
        """;

    private static readonly Motor Truth = TestMotors.Horvath with
    {
        Resistance = 3.2,
        InductanceD = 5e-3,
        InductanceQ = 5e-3,
        Flux = 0.07,
    };

    [SkippableFact]
    public void The_interrupt_leads_to_a_finished_motor_file()
    {
        Depth.SkipUnlessFull();
        const string Heading = "The interrupt";
        const string Tick = """
            #include "recipe.inc"
            void tick(const double *in, double *results)
            {
                if (in[0] == 0) { start_identify(); }
                measured[0] = in[1];
                measured[1] = in[2];
                pwm_interrupt();
                const double all[] = { applied[0], applied[1], applied[2], result.done, result.failure,
                    result.resistance, result.inductance_d, result.inductance_q, result.flux };
                for (int k = 0; k < 9; k++) { results[k] = all[k]; }
            }
            """;
        using var recipe = new Recipe(Heading, Code([Example("identify")]), $"{Board}\n{Tick}", Page);
        using var folder = new TempFolder();

        var words = RunToTheEnd(recipe)[3..];

        string[] names = ["done", "failure", "resistance", "inductance_d", "inductance_q", "flux"];
        folder.Write("result.txt", string.Concat(names.Zip(words, (name, word) => $"result.{name} = {word}\n")));
        folder.Write("motor.toml", Block("toml", "The motor file"));
        CliRun.In(folder, "init", "--from", "result.txt").Succeeds();
        var found = MotorFile.Load(folder.File("motor.new.toml")).Motor;
        Assert.Equal(Truth.Resistance, found.Resistance, 0.02 * Truth.Resistance);
        Assert.Equal(Truth.InductanceQ, found.InductanceQ, 0.02 * Truth.InductanceQ);
        Assert.Equal(Truth.Flux, found.Flux, 0.02 * Truth.Flux);
    }

    [SkippableFact]
    public void Firmware_hands_the_results_to_an_observer()
    {
        Depth.SkipUnlessFull();
        const string Heading = "Straight into an observer";
        const string Tick = """
            #include "recipe.inc"
            static identify_state state;
            static identify_si_output found;
            static kre_state observer;
            void tick(const double *in, double *results)
            {
                if (in[0] == 0) { identify_init(&state); kre_init(&observer); }
                if (in[0] >= 0) {
                    const identify_si_input currents = { (float)in[1], (float)in[2] };
                    identify_si_step(&state, &currents, &found);
                    results[0] = (double)found.v_alpha;
                    results[1] = (double)found.v_beta;
                    results[2] = found.enable;
                    results[3] = found.done;
                    results[4] = hand_over(&observer, &found);
                } else {
                    const kre_si_input signals = { .v_alpha = (float)in[3], .v_beta = (float)in[4],
                        .i_alpha = (float)in[1], .i_beta = (float)in[2] };
                    kre_si_output out;
                    kre_si_step(&observer, &signals, &out);
                    results[0] = (double)out.theta;
                }
            }
            """;
        var example = File.ReadAllText(Repository.File("observers-spec/motors/horvath.toml"));
        var family = MotorFile.Parse($"{example}\n{Block("toml", Heading)}").Motor;
        var code = Code([Example("identify"), CompiledObservers.Program("kre", family)]);
        using var recipe = new Recipe(Heading, code, Tick, Page);

        Assert.Equal(0, recipe.Run(0, 0, 0)[4]);
        Assert.InRange(WorstDegrees(recipe), 5, 180);
        Assert.Equal(1, RunToTheEnd(recipe)[4]);
        Assert.InRange(WorstDegrees(recipe), 0, 1);
    }

    private static string Block(string language, string heading)
    {
        var page = File.ReadAllText(Repository.File($"docs/{Page}")).ReplaceLineEndings("\n");
        return Regex.Match(page, $"# {heading}\n.*?```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
    }

    private static double[] RunToTheEnd(Recipe recipe)
    {
        var motor = new BenchMotor(Truth, Truth.Resistance, Truth.InductanceD, Truth.InductanceQ, Truth.Flux)
        {
            DeadVoltage = 2,
            Noise = 0.01,
            StartAngle = 2,
        };
        var plant = new BenchPlant(motor);
        for (var step = 0; step < 10 * Truth.SampleRate; step++)
        {
            var results = recipe.Run([step, .. plant.Measure()]);
            plant.Advance(results[0], results[1], isEnabled: results[2] != 0);
            if (results[3] != 0)
            {
                Assert.Equal([0, 0, 0], results[..3]);
                return results;
            }
        }

        throw new InvalidOperationException("It was not done within 10 s.");
    }

    private static double WorstDegrees(Recipe recipe)
    {
        var scenario = new Scenario
        {
            Duration = 1,
            ImposedSpeed = true,
            Speed = 0.3 * Truth.MaxSpeed,
            CurrentQ = 0.5 * Truth.MaxCurrent,
        };
        var worst = 0.0;
        foreach (var sample in DriveSimulator.Run(Truth, scenario))
        {
            var theta = recipe.Run(-1, sample.Current.X, sample.Current.Y, sample.Voltage.X, sample.Voltage.Y)[0];
            var error = Math.Abs(Math.IEEERemainder(theta - sample.Theta, Math.Tau));
            worst = sample.Time > 0.5 ? Math.Max(worst, double.RadiansToDegrees(error)) : 0;
        }

        return worst;
    }
}
