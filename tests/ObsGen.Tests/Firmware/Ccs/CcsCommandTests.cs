using System.Text.RegularExpressions;
using System.Xml.Linq;
using ObsGen.Files;
using ObsGen.Firmware.Bench;
using ObsGen.Firmware.Ccs;
using ObsGen.Frontend.Specs;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Ccs;

public sealed class CcsCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_committed_project_is_current()
    {
        var programs = BuiltInObservers
            .Watching.Where(name => TestMotors.For(name) == TestMotors.Horvath)
            .OrderByDescending(name => name == "ekf")
            .Select(Example)
            .ToList();
        var home = UserPath.Of(Repository.File("ccs-project"));

        var files = new CcsProject(programs, "", "f28379d").Files("../generated", Code(programs));

        var stale = files
            .Where(file => OutputFiles.Compare(home, file) != FileState.Current)
            .Select(file => file.Name)
            .ToList();
        Assert.True(stale.Count == 0, $"Stale: {string.Join(", ", stale)}. Run `obsgen generate`, then `obsgen ccs`.");
        Assert.Equal(files.Count, Directory.GetFiles(home.Full, "*", SearchOption.AllDirectories).Length);
        Assert.All(PathsIn(home.Full, "link"), path => Assert.True(File.Exists(path), path));
    }

    [Theory]
    [InlineData("f28379d", "TMS320F28379D", true)]
    [InlineData("f280049c", "TMS320F280049C", true)]
    [InlineData("F28035", "TMS320F28035", false)]
    public void The_project_names_every_file_and_links_the_generated_ones(string device, string part, bool hasFpu)
    {
        CliRun.In(folder, "ccs", "hybrid", "--device", device, "--out", "my board", "--dir", "R&D \u00e9").Succeeds();

        var project = XDocument.Load(folder.File("my board/obsgen.projectspec")).Root!.Element("project")!;
        Assert.Equal(part, project.Attribute("device")!.Value);
        Assert.Equal(
            ["RAM", "FLASH"],
            project.Elements("configuration").Select(configuration => configuration.Attribute("name")!.Value)
        );
        Assert.All(
            project
                .Elements("configuration")
                .Select(configuration => configuration.Attribute("compilerBuildOptions")!.Value),
            options =>
            {
                Assert.StartsWith("--c99 -O2 ", options);
                Assert.Equal(hasFpu, options.Contains("fpu32", StringComparison.Ordinal));
            }
        );
        var (linked, copied) = (PathsIn(folder.File("my board"), "link"), PathsIn(folder.File("my board"), "copy"));
        Assert.Contains(Path.Combine(folder.Path, "R&D \u00e9", "hybrid.c"), linked);
        Assert.Equal(
            Directory
                .GetFiles(folder.Path, "*", SearchOption.AllDirectories)
                .Where(path => Path.GetExtension(path) is not (".json" or ".projectspec"))
                .Order(),
            linked.Concat(copied).Order()
        );
    }

    [Fact]
    public void It_links_the_usual_folder_only_when_that_holds_the_same_code_and_never_changes_it()
    {
        CliRun.In(folder, "generate", "hybrid").Succeeds();
        var before = File.ReadAllText(folder.File("generated/hybrid.c"));

        Assert.Equal(
            "generated",
            CliRun.In(folder, "ccs", "hybrid", "--json").Succeeds().Json.GetProperty("code").GetString()
        );
        Assert.Equal(
            Path.Combine("ccs-project", "generated"),
            CliRun
                .In(folder, "ccs", "hybrid", "--motor", "bosso", "--json")
                .Succeeds()
                .Json.GetProperty("code")
                .GetString()
        );
        Assert.Equal(before, File.ReadAllText(folder.File("generated/hybrid.c")));
    }

    [Fact]
    public void A_file_of_the_users_stops_the_whole_write()
    {
        Directory.CreateDirectory(folder.File("ccs-project/firmware"));
        folder.Write("ccs-project/firmware/main.c", "int main(void) { return 0; }");

        CliRun.In(folder, "ccs", "hybrid").IsRefused("main.c");

        Assert.Single(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void An_unknown_device_gets_a_suggestion() =>
        CliRun.In(folder, "ccs", "--device", "f28379").IsRefused("OG031", "f28379d");

    [Theory]
    [InlineData("hybrid", "")]
    [InlineData("kre", "")]
    [InlineData("hybrid ukf_load_flux", "OG430")]
    [InlineData("ukf_load_flux", "OG430 OG431")]
    public void It_warns_of_what_is_too_large_or_too_slow_for_the_small_device(string names, string codes) =>
        Assert.Equal(
            codes,
            string.Join(
                ' ',
                new CcsProject([.. names.Split(' ').Select(Example)], "", "f28035").Warnings.Select(warning =>
                    warning.Id
                )
            )
        );

    [Fact]
    public void Wait_states_count_when_the_step_stays_in_flash()
    {
        // A sample lasts just longer than the step would from RAM.
        var program = Example("ukf_flux");
        var inRam = C28xEstimate.Cycles(program.Operations);
        var device = Device.F28035 with { ClockHz = (int)(1.05 * inRam * program.SampleRate) };

        var warning = Assert.Single(new CcsProject([program], "", device).Warnings, warning => warning.Code == 431);

        Assert.Contains("from flash, with its 2 wait states", warning.Message);
        Assert.Empty(new CcsProject([program], "", device with { Ram = Device.F28379D.Ram }).Warnings);
    }

    [Fact]
    public void The_log_gives_way_to_code_that_would_not_fit_beside_it()
    {
        var program = Example("kre");
        var words = new MemoryPlan(Device.F28035, [program], tableWords: 0).Words([program]);
        var tight = Device.F28035 with { Ram = new(0x8000, words + Device.F28035.DataWords - 100) };

        var plan = new MemoryPlan(tight, [program], tableWords: 0);

        Assert.InRange(plan.CodeRam.Length, words + 500, tight.Ram.Length);
        Assert.Equal(tight.Ram.Length, plan.CodeRam.Length + plan.DataRam.Length);
        Assert.InRange(plan.LogWords, RamLog.Words(program, rows: 32), plan.DataRam.Length - 0x200);
    }

    [Fact]
    public void What_the_RAM_cannot_hold_is_built_for_flash_only()
    {
        var run = CliRun.In(folder, "ccs", "hybrid", "ekf_load_flux", "--device", "f28035").Succeeds();

        Assert.Contains("leaves out ekf_load_flux.", run.Error);
        Assert.Equal(
            ["device/flash.cmd", "generated/ekf_load_flux.c"],
            XDocument
                .Load(folder.File("ccs-project/obsgen.projectspec"))
                .Descendants("file")
                .Where(file => file.Attribute("applicableConfigurations")?.Value == "FLASH")
                .Select(file => file.Attribute("path")!.Value)
        );
    }

    // The usable ranges of the data sheets' memory maps, less the boot ROM's stack, the prefetch tails and the
    // passwords.
    [Theory]
    [InlineData("f28379d", "0-1 123-7F7 8000-1BFF7 80000-BFFEF 3FFFC0-3FFFC1")]
    [InlineData("f280049c", "0-1 F6-7F7 8000-13FF7 80000-9FFEF 3FFFC0-3FFFC1")]
    [InlineData("f28035", "0-1 50-7FF 8000-9FFF 3E8000-3F7F7F 3F7FF6-3F7FF7 3FFFC0-3FFFC1")]
    public void The_linker_files_stay_in_real_memory_and_do_not_overlap(string device, string memory)
    {
        static int Hex(string digits) => Convert.ToInt32(digits, 16);
        var usable = memory.Split(' ').Select(range => Array.ConvertAll(range.Split('-'), Hex)).ToList();

        Assert.All(FilesFor(device).Where(file => Path.GetExtension(file.Name) == ".cmd"), file =>
        {
            var regions = Regex
                .Matches(file.Text, @"(\w+) +: origin = (\w+), length = (\w+)")
                .Select(match =>
                    (
                        Name: match.Groups[1].Value,
                        First: Hex(match.Groups[2].Value),
                        Last: Hex(match.Groups[2].Value) + Hex(match.Groups[3].Value) - 1
                    )
                )
                .OrderBy(region => region.First)
                .ToList();
            Assert.All(regions, region =>
                Assert.Contains(usable, range => range[0] <= region.First && region.Last <= range[1])
            );
            Assert.All(regions.Zip(regions.Skip(1)), pair => Assert.True(pair.First.Last < pair.Second.First));
            Assert.Contains(regions, region =>
                region.Name == "STACK" && region.Last - region.First >= Device.StackWords
            );
            Assert.Equal(
                regions.Select(region => region.Name).Order(),
                Regex
                    .Matches(file.Text, @"(?:> |LOAD = |RUN = )(\w+)")
                    .Select(match => match.Groups[1].Value)
                    .Distinct()
                    .Order()
            );
        });
    }

    [SkippableTheory]
    [InlineData("f28379d", "-DOBSGEN_FLASH")]
    [FullData("f28379d", "-UOBSGEN_FLASH")]
    [FullData("f280049c", "-DOBSGEN_FLASH")]
    [FullData("f28035", "-DOBSGEN_FLASH")]
    public void The_device_code_is_valid_C_with_a_16_bit_int(string device, string configuration)
    {
        folder.WriteAll([.. FilesFor(device), .. Code([Example("hybrid")])]);

        // The MSP430's pointers are too narrow for the addresses, which the C28x's are not.
        Assert.Equal(
            "",
            folder.Run(
                "clang",
                [
                    "--target=msp430",
                    "-ffreestanding",
                    "-std=c99",
                    "-fsyntax-only",
                    .. NoWarnings.Split(' '),
                    "-Wno-unknown-pragmas",
                    "-Wno-int-to-pointer-cast",
                    "-D__interrupt=",
                    "-D__cregister=",
                    "-D__asm(text)=",
                    configuration,
                    "-I.",
                    "-Ifirmware",
                    "device/board.c",
                    "firmware/main.c",
                    "firmware/obsgen_log.c",
                    "firmware/obsgen_selftest.c",
                ]
            )
        );
    }

    private static IReadOnlyList<GeneratedFile> FilesFor(string device) =>
        new CcsProject([Example("hybrid")], "", device).Files("generated", []);

    private static List<string> PathsIn(string home, string action) =>
        [
            .. XDocument
                .Load(Path.Combine(home, CcsProject.SpecFile))
                .Descendants("file")
                .Where(file => file.Attribute("action")!.Value == action)
                .Select(file => Path.GetFullPath(file.Attribute("path")!.Value, home)),
        ];
}
