namespace ObsGen.Core.Files;

/// <summary>Files written beside their targets, then moved into place together. Unless that succeeds, every target stays as it was.</summary>
internal sealed class FileTransaction : IDisposable
{
    private readonly string suffix = $".{Guid.NewGuid():N}"[..9];
    private readonly List<(UserPath Path, string Target)> staged = [];

    public void Stage(UserPath path, Action<TextWriter> write) => Guarded(path, () =>
    {
        if (Directory.Exists(path.Full))
        {
            throw FileErrors.Unwritable(path, "it is a folder.");
        }

        // A link stays a link.
        var file = new FileInfo(path.Full);
        var target = file.LinkTarget is null ? path.Full : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        staged.Add((path, target));
        using var writer = new StreamWriter(Draft(target), append: false, new System.Text.UTF8Encoding(false), bufferSize: 1 << 16) { NewLine = "\n" };
        write(writer);
    });

    public void Commit()
    {
        var undo = new Stack<Action>();
        try
        {
            foreach (var (path, target) in staged)
            {
                Guarded(path, () => Swap(target, undo));
            }
        }
        catch (DiagnosticException)
        {
            while (undo.TryPop(out var step))
            {
                step();
            }

            throw;
        }

        staged.ForEach(file => File.Delete(Backup(file.Target)));
    }

    public void Dispose()
    {
        foreach (var draft in staged.Select(file => Draft(file.Target)).Where(File.Exists))
        {
            File.Delete(draft);
        }
    }

    private static void Guarded(UserPath path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (FileErrors.IsFileFault(exception))
        {
            throw FileErrors.Unwritable(path, $"{exception.Message.TrimEnd('.')}.");
        }
    }

    private void Swap(string target, Stack<Action> undo)
    {
        if (File.Exists(target))
        {
            File.Move(target, Backup(target));
            undo.Push(() => File.Move(Backup(target), target));
        }

        File.Move(Draft(target), target);
        undo.Push(() => File.Delete(target));
    }

    private string Draft(string target) => $"{target}{suffix}.new";

    private string Backup(string target) => $"{target}{suffix}.old";
}
