using ObsGen.Compiler;
using ObsGen.Files;
using ObsGen.Frontend.Import;
using ObsGen.Frontend.Motors;

namespace ObsGen.Cli.Commands;

internal sealed class InitCommand : CliCommand
{
    private const string MotorName = "motor.toml";
    private const string SpareMotorName = "motor.new.toml";
    private const string Identify = "identify";

    private static readonly string[] FileNames = [MotorName, "my_observer.cs"];

    private readonly Argument<string> folder = new("DIR")
    {
        Description = "The folder to start in. Default: this one.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> from = new("--from")
    {
        Description =
            "Take the motor from the results of identify, TI's user_mtr1.h, ST's pmsm_motor_parameters.h, "
            + "VESC's XML or ODrive's JSON.",
        HelpName = "FILE",
    };

    private readonly Option<string> pick = new("--pick")
    {
        Description = "Which motor to take, if that file holds several.",
        HelpName = "NAME",
    };

    public InitCommand()
        : base(
            "init",
            "Write a commented motor.toml and an example spec to start from. Nothing is overwritten.",
            "obsgen init",
            "obsgen init my-drive",
            "obsgen init --from user_mtr1.h --pick Teknic_M2310PLN04K",
            "obsgen init --from results.txt --motor drive.toml"
        )
    {
        Add(folder);
        Add(from);
        Add(pick);
        AddSharedOptions();
        Shared.Motor.Description =
            "The motor file that identify was generated for. Default: DIR/motor.toml, else ./motor.toml.";
    }

    public override ExitCode Run(CommandContext context)
    {
        var target = context.PathOf(context.Get(folder) ?? ".");
        var exists = FileNames.ToLookup(name => Path.Exists(target.Child(name).Full));
        var files = exists[false].ToDictionary(name => name, name => Resources.Read($"templates/init/{name}.txt"));
        var import = Import(context, target);
        List<Diagnostic> warnings = [.. import?.Warnings ?? []];
        if (import is not null)
        {
            files[files.ContainsKey(MotorName) ? MotorName : SpareName(target, warnings)] = import.Text;
        }

        OutputFiles.Write(target, files.Select(file => new GeneratedFile(file.Key, file.Value)));
        warnings.ForEach(context.Terminal.Report);
        var (written, kept) = (
            files.Keys.Select(name => target.Child(name).Shown),
            exists[true].Select(name => target.Child(name).Shown)
        );
        if (context.Json)
        {
            context.Terminal.Json(
                new
                {
                    Written = written,
                    Kept = kept,
                    Missing = import?.Missing ?? [],
                }
            );
            return ExitCode.Fine;
        }

        if (import is not null)
        {
            var ratings = import.Ratings is { } file ? $", with the rest of {file}" : "";
            context.Terminal.Line($"Read {context.Get(from)}, {import.Format}{ratings}");
        }

        foreach (
            var line in written
                .Select(path => $"Wrote {path}")
                .Concat(kept.Select(path => $"Kept {path}, which exists already"))
        )
        {
            context.Terminal.Line(line);
        }

        context.Terminal.Line();
        var task = import is null ? "Put your motor's data in" : "Check, and complete if need be,";
        context.Terminal.Line($"{task} motor.toml. Then, in {(target.Shown == "." ? "this folder" : target.Shown)}:");
        context.Terminal.Table(
            ["  obsgen choose", "find the cheapest observer that works on your motor"],
            [
                ["  obsgen generate NAME", "write its C into generated/"],
                ["  obsgen verify NAME", "compile that, and compare it bit for bit with the reference"],
                ["  obsgen generate my_ekf --spec my_observer.cs", "write the C of your own"],
            ]
        );
        return ExitCode.Fine;
    }

    private static string SpareName(UserPath target, List<Diagnostic> warnings)
    {
        var spare = target.Child(SpareMotorName);
        warnings.Add(ImportErrors.WrittenBeside(target.Child(MotorName), spare));
        return Path.Exists(spare.Full) ? throw ImportErrors.NoPlace(spare) : SpareMotorName;
    }

    private static IEnumerable<ResultPort> OutputsOfIdentify(CommandContext context, Motor motor)
    {
        var module = context.Catalog.Observer(Identify).Build(motor);
        return module.Outputs.Zip(PortFields.Outputs(module), (output, field) =>
            new ResultPort(output.Port, field.Lsb)
        );
    }

    private MotorImport? Import(CommandContext context, UserPath target)
    {
        var import = context.Get(from) is { } file
            ? MotorImport.Read(context.PathOf(file), context.Get(pick), () => Ratings(context, target))
            : null;
        if (import is null && context.Get(pick) is not null)
        {
            throw UsageErrors.BadValue(pick, "needs --from.");
        }

        return import?.Ratings is null && context.MotorWasNamed
            ? throw UsageErrors.BadValue(Shared.Motor, "is used only when --from names the results of identify.")
            : import;
    }

    private DriveRatings? Ratings(CommandContext context, UserPath target)
    {
        UserPath[] usual = [target.Child(MotorName), context.PathOf(MotorName)];
        if ((context.Get(Shared.Motor) ?? Array.Find(usual, path => File.Exists(path.Full))?.Shown) is not { } name)
        {
            return null;
        }

        var text = context.FileOrShipped(
            name,
            "motor",
            path => TextFile.Read(path, TomlFile.MaxBytes),
            MotorFile.ShippedNames,
            shipped => Resources.Read($"motors/{shipped}.toml")
        );
        var code = Path.Combine(Path.GetDirectoryName(name) ?? "", CommandContext.DefaultCodeFolder);
        return new(text, name, motor => OutputsOfIdentify(context, motor))
        {
            Manifest = context.PathOf(code).Child($"{Identify}.json"),
        };
    }
}
