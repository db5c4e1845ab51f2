using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using ObsGen.Files;
using ObsGen.Tests.Support;
using static ObsGen.Tests.Support.Toolchains;

namespace ObsGen.Tests.Firmware.Recipes;

/// <summary>The C under a heading of the manual, compiled and loaded for a simulation to call.</summary>
internal sealed class Recipe : IDisposable
{
    private const int MostResults = 16;

    private readonly TempFolder folder = new();
    private readonly nint library;
    private readonly Tick tick;

    /// <param name="firmware">
    /// C that includes recipe.inc, and defines <c>void tick(const double *in, double *out)</c>.
    /// </param>
    public Recipe(string heading, IEnumerable<GeneratedFile> code, string firmware, string file = "integration.md")
    {
        var page = File.ReadAllText(Repository.File($"docs/{file}")).ReplaceLineEndings("\n");
        var block = Regex.Match(page, $"# {Regex.Escape(heading)}\n.*?```c\n(.*?)```", RegexOptions.Singleline);
        Assert.True(block.Success, $"There is no C under \"{heading}\".");

        folder.WriteAll(code);
        folder.Write("recipe.inc", block.Groups[1].Value);
        folder.Write("firmware.c", firmware + "\n");
        string[] flags = ["-std=c99", .. NoWarnings.Split(' '), "-Wdouble-promotion", "-shared", "-fPIC"];
        folder.Run("gcc", [.. flags, .. Directory.GetFiles(folder.Path, "*.c"), "-lm", "-o", "firmware.so"]);

        library = NativeLibrary.Load(folder.File("firmware.so"));
        tick = Marshal.GetDelegateForFunctionPointer<Tick>(NativeLibrary.GetExport(library, "tick"));
    }

    private delegate void Tick(double[] inputs, [Out] double[] results);

    public double[] Run(params double[] inputs)
    {
        var results = new double[MostResults];
        tick(inputs, results);
        return results;
    }

    public void Dispose()
    {
        NativeLibrary.Free(library);
        folder.Dispose();
    }
}
