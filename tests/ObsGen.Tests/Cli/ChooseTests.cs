using ObsGen.Drive;
using ObsGen.Frontend.Motors;
using ObsGen.Lab.Choosing;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Cli;

public class ChooseTests
{
    private static readonly Motor Example = TestMotors.Horvath;

    [Theory]
    [InlineData(0.3, "kre")]
    [InlineData(0.03, "adaptive")]
    public void The_first_that_holds_the_speed_is_chosen(double share, string expected)
    {
        var choice = Choose(share, _ => true);

        Assert.Equal(expected, choice.Recommended?.Name);
        Assert.Equal(expected == "kre" ? [] : ["kre"], choice.Rejected.Select(rejection => rejection.Name));

        // A manoeuvre and a plant that the choice did not see.
        var machine = CompiledObservers.Machine(expected, Example);
        Assert.True(new ClosedLoop(machine, load: -0.4).Hold(share) is { Held: true, FalseAlarms: < 0.02 });
    }

    [Fact]
    public void Where_the_one_that_holds_does_not_fit_it_says_both_ways_out()
    {
        var choice = Choose(0.03, name => name == "kre");

        Assert.Null(choice.Recommended);
        Assert.Equal("adaptive", choice.OnFasterCore?.Name);
        Assert.Equal("kre", choice.WithLessDemand?.Name);
        Assert.InRange(choice.WithLessDemand!.Demand.LowestSpeed / Example.MaxSpeed, 0.05, 0.21);
    }

    [Fact]
    public void The_plants_err_both_ways_in_everything()
    {
        var plants = RoughPlant.For(Example, deadTime: null).Select(plant => plant.Detuning).ToList();
        Func<Detuning, double>[] errors =
        [
            plant => plant.Resistance - 1,
            plant => plant.InductanceQ - 1,
            plant => plant.Flux - 1,
            plant => plant.FifthHarmonic,
            plant => (plant.Resistance - 1) * (plant.InductanceQ - 1),
        ];

        Assert.All(errors, error => Assert.True(plants.Min(error) < 0 && plants.Max(error) > 0));
    }

    [Fact]
    public void It_prints_the_answer_and_a_command_that_works()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.File("observers-spec/motors/horvath.toml"), folder.File("fan.toml"));
        string[] names = Depth.Of<string[]>(["hybrid"], []);

        var run = CliRun
            .In(folder, ["choose", .. names, "--motor", "fan.toml", "--lowest-speed", "1200rpm"])
            .Succeeds();

        Assert.StartsWith("Take hybrid.", run.Out);
        Assert.Contains("30 % of the top speed (1200 rpm)", run.Out);
        Assert.EndsWith("  obsgen generate hybrid --motor fan.toml\n", run.Out);
    }

    [Fact]
    public void With_too_slow_a_core_nothing_is_recommended_and_a_clock_is_named()
    {
        var json = CliRun
            .Of("choose", "hybrid", "--lowest-speed", "30%", "--target", "c28x", "--clock", "10MHz", "--json")
            .Succeeds()
            .Json;

        Assert.Null(json.GetProperty("recommended").GetString());
        Assert.Matches("^hybrid, at 2[0-9] MHz or more", json.GetProperty("advice")[0].GetString());
    }

    [SkippableFact]
    public void A_tolerance_in_the_motor_file_counts_for_the_fit()
    {
        Depth.SkipUnlessFull();
        using var folder = new TempFolder();
        var example = File.ReadAllText(Repository.File("observers-spec/motors/horvath.toml"));
        int Cycles(string code)
        {
            folder.Write("motor.toml", example + code);
            string[] arguments = ["--lowest-speed", "30%", "--target", "cortex-m0plus", "--clock", "1GHz", "--json"];
            var json = CliRun.In(folder, ["choose", "hybrid", .. arguments]).Succeeds().Json;
            return json.GetProperty("cycles_estimate").GetInt32();
        }

        Assert.InRange(Cycles("\n[code]\ntolerance = \"0.05 deg\"\ncore = \"cortex-m0plus\""), 1, 0.9 * Cycles(""));
    }

    [Theory]
    [FullData(0.0, "injection")]
    [InlineData(0.5, "kre")]
    public void Only_injection_is_chosen_for_standstill(double share, string expected)
    {
        var motor = TestMotors.Interior;
        string[] names = Depth.Of<string[]>(["kre"], ["kre", "adaptive", "injection"]);
        var chooser = new Chooser(motor, null, _ => null, (_, _) => { });

        var choice = chooser.Choose(
            [.. names.Select(name => CompiledObservers.Program(name, motor))],
            new(share * motor.MaxSpeed)
        );

        Assert.Equal(expected, choice.Recommended?.Name);
    }

    [Fact]
    public void An_observer_that_a_wrong_inductance_loses_is_offered_only_with_less_current()
    {
        var motor = Chooser.StandIn(MotorFile.Parse(HardMotors.Traction).Motor);
        var chooser = new Chooser(motor, null, _ => null, (_, _) => { });

        var choice = chooser.Choose(
            [CompiledObservers.Program("kre", motor)],
            new(0.3 * new DriveScale(motor).TopSpeed)
        );

        Assert.Null(choice.Recommended);
        Assert.InRange(choice.WithLessDemand!.Demand.CurrentShare, 0.1, 0.5);
    }

    [Theory]
    [InlineData("--lowest-speed 2", "needs its unit")]
    [InlineData("--lowest-speed 150%", "from 0 to the top speed")]
    [InlineData("--target cortex-m3", "--clock")]
    [InlineData("--target z80 --clock 4MHz", "c28x")]
    [InlineData("--dead-time 1", "write \"1 us\"")]
    [InlineData("virtual_flux", "cannot close the loop alone")]
    public void Bad_input_is_refused(string arguments, string why) =>
        CliRun.Of(["choose", .. arguments.Split(' ')]).IsRefused(why);

    private static Choice Choose(double share, Func<string, bool> fits) =>
        new Chooser(Example, null, program => fits(program.Observer.Name) ? null : "too slow", (_, _) => { }).Choose(
            [CompiledObservers.Program("kre", Example), CompiledObservers.Program("adaptive", Example)],
            new(share * new DriveScale(Example).TopSpeed)
        );
}
