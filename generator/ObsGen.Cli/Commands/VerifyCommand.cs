using ObsGen.Files;
using ObsGen.Firmware.Targets;
using ObsGen.Firmware.Verify;

namespace ObsGen.Cli.Commands;

internal sealed class VerifyCommand : CliCommand
{
    private readonly TargetOptions tools = new(Target.All);
    private readonly ProofOption proof = new();
    private readonly Option<string> folder = new("--dir")
    {
        Description = "The folder with the generated C. Default: generated.",
        HelpName = "DIR",
    };
    private readonly Option<int?> steps = new("--steps")
    {
        Description =
            "Steps for each observer. Default: "
            + $"{string.Join(", ", Target.All.Select(target => $"{target.DefaultSteps} on {target}"))}.",
        HelpName = "N",
    };

    public VerifyCommand()
        : base(
            "verify",
            "Compile the C on disk, compare it with the reference bit for bit, and judge it against double.",
            "obsgen verify",
            "obsgen verify ekf --target cortex-m3",
            "obsgen verify kre --prove",
            "obsgen verify kre --dir firmware/observer --cc \"clang -O0\""
        )
    {
        AddObserversArgument();
        AddSharedOptions();
        Add(folder);
        Add(Shared.Prefix);
        Add(tools.Target);
        Add(tools.Compiler);
        Add(steps);
        Add(proof.Prove);
        Add(proof.IntBits);
    }

    public override ExitCode Run(CommandContext context)
    {
        var toolchain = tools.ToolchainOf(context);
        var count = context.Get(steps) ?? toolchain.Target.DefaultSteps;
        if (count < 1)
        {
            throw UsageErrors.BadValue(steps, "must be at least 1.");
        }

        var code = context.PathOf(context.Get(folder) ?? CommandContext.DefaultCodeFolder);
        proof.RequireTool(context);
        var programs = context.Compile(Present(context, code));
        var results = InParallel.Map(programs, program =>
        {
            context.Terminal.Progress($"verifying {program.Observer.Name}");
            return Verification.Run(program, code, context.Prefix, toolchain, count);
        });
        var proofs = proof.Run(context, programs, code);
        context.Terminal.Progress("");

        foreach (var result in results)
        {
            VerifyOutput.Warn(result, context.Terminal);
        }

        var passed = results.All(result => result.Passed) && proofs.All(result => result.Proved);
        if (context.Json)
        {
            context.Terminal.Json(
                new
                {
                    Passed = passed,
                    Target = toolchain.Target.Name,
                    Compiler = toolchain.Description,
                    Observers = results.Select(result => new
                    {
                        result.Name,
                        result.Passed,
                        EqualSteps = result.Build.Steps,
                        result.Build.Mismatch,
                        result.Build.Failure,
                        result.Differences,
                        result.Accuracy,
                    }),
                    Proofs = proofs,
                }
            );
        }
        else
        {
            VerifyOutput.Print(results, code, toolchain, context.Terminal);
            ProofOption.Print(proofs, code, context.Terminal);
        }

        return passed ? ExitCode.Fine : ExitCode.CheckFailed;
    }

    /// <summary>The named observers, or else those that have a file in the folder.</summary>
    private static List<Observer> Present(CommandContext context, UserPath code)
    {
        string[] endings = [".c", ".h"];
        bool HasFile(Observer observer) =>
            endings.Any(ending => File.Exists(code.Child(context.Prefix + observer.Name + ending).Full));

        var all = context.Observers(keep: HasFile);
        List<Observer> present = [.. all.Where(observer => context.NamedObservers.Count > 0 || HasFile(observer))];
        if (present.Count > 0 && present.Count < all.Count)
        {
            context.Terminal.Note(
                $"not in {code}, so not checked: "
                    + $"{string.Join(", ", all.Except(present).Select(observer => observer.Name))}."
            );
        }

        var known = all.Select(observer => context.Prefix + observer.Name);
        if (context.NamedObservers.Count == 0 && Verification.NamesIn(code).Except(known).ToList() is [_, ..] others)
        {
            context.Terminal.Note(
                $"also in {code}, but not checked without their own --spec, --prefix or --motor: "
                    + $"{string.Join(", ", others)}."
            );
        }

        return present.Count > 0 ? present : throw TargetErrors.NoCodeAtAll(code);
    }
}
