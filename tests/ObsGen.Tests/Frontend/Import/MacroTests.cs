using System.Globalization;
using ObsGen.Frontend.Import;
using ObsGen.Tests.Support;

namespace ObsGen.Tests.Frontend.Import;

public class MacroTests
{
    private static readonly string[] Operators = ["+", "-", "*", "+", "*", "<", ">=", "==", "&&", "||"];

    [SkippableFact]
    public void A_macro_that_has_a_value_has_the_compilers()
    {
        var random = new Random(5);
        var names = new List<string>();
        var header = "";
        while (names.Count < 300)
        {
            var name = $"M{names.Count}";
            var (whole, first, second) = (Term(2, isWhole: true), Term(3, isWhole: false), Term(3, isWhole: false));
            header += $"#if {whole}\n#define {name} {first}\n#else\n#define {name} {second}\n#endif\n";
            names.Add(name);
        }

        var macros = Table(header);
        var known = names.Where(name => macros.Number(name).Value is not null).ToList();
        using var folder = new TempFolder();
        var prints = string.Concat(known.Select(name => $"printf(\"%.17g\\n\", (double)({name}));\n"));
        folder.Write("main.c", $"#include <stdint.h>\n#include <stdio.h>\n{header}int main(void) {{\n{prints}}}\n");
        folder.Run("gcc", "-w", "main.c", "-o", "main.exe");
        var printed = folder.Run(folder.File("main.exe")).Split('\n');

        Assert.True(known.Count > 250);
        Assert.All(known.Zip(printed), pair =>
            Assert.Equal(
                double.Parse(pair.Second, CultureInfo.InvariantCulture),
                macros.Number(pair.First).Value!.Value,
                1e-9
            )
        );

        string Any(params string[] choices) => choices[random.Next(choices.Length)];

        string Term(int depth, bool isWhole) =>
            (depth == 0 ? 0 : random.Next(7)) switch
            {
                0 => isWhole ? Any("0", "3", "7L", "010", "0x1F") : Any("2", "9", "017", "1.5", ".25", "2e-1", "3."),
                1 => $"({Term(depth - 1, isWhole)})",
                2 => $"{Any("- ", "!", isWhole ? "+ " : Any("(int32_t)", "(double)"))}{Term(depth - 1, isWhole)}",
                3 when !isWhole && names.Count > 0 => names[random.Next(Math.Min(names.Count, 20))],
                4 => $"{Term(depth - 1, isWhole)} / {Any("2", "3")}",
                _ => $"{Term(depth - 1, isWhole)} {Any(Operators)} {Term(depth - 1, isWhole)}",
            };
    }

    [Theory]
    [InlineData("#define X (1 << 4) % 5", 1.0)]
    [InlineData("#if OTHER || 1\n#define X 2\n#endif", 2.0)]
    [InlineData("#if OTHER && 0\n#define X 2\n#else\n#define X 3\n#endif", 3.0)]
    [InlineData("#ifndef X\n#define X 4\n#endif", 4.0)]
    [InlineData("#define X 1\n#undef X\n#define X 5", 5.0)]
    [InlineData("#define S \"/*\"\n#define X 6 // \\\n#define X 7", 6.0)]
    [InlineData("#define X 1\n#define X 2", null)]
    [InlineData("#define X 1\n#ifdef OTHER\n#undef X\n#endif", null)]
    [InlineData("#if OTHER\n#else\n#define X 2\n#endif", null)]
    [InlineData("#if OTHER == NAME\n#define X 2\n#endif", null)]
    [InlineData("#define F(a) a\n#define X F(2)", null)]
    [InlineData("#define X (uint16_t)70000", null)]
    [InlineData("#define X 1 / (1.0 / 0)", null)]
    [InlineData("#define X 1,5", null)]
    [InlineData("#define X 1 ? 2 : 3", null)]
    public void Only_what_the_file_settles_has_a_value(string header, double? value) =>
        Assert.Equal(value, Table(header).Number("X").Value);

    private static MacroTable Table(string text)
    {
        var header = new CHeader(new ImportSource(text, new SourceLocation("header")));
        return new MacroTable(header, header.Root, []);
    }
}
