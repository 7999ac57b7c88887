using System.Text;

namespace BidOrleans.Cli;

/// <summary>
/// A file that appears whole or not at all, and that only its owner can read. It is staged at once, so a path that
/// cannot be written is known before any work.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const string StandardOutput = "/dev/stdout";

    private readonly string path;
    private readonly FileStream staged;
    private StreamWriter? text;

    private OutputFile(string path)
    {
        this.path = IsDevice(path) || !File.Exists(path) ? path : Resolve(path);
        var folder = IsDevice(path) ? Path.GetTempPath() : Path.GetDirectoryName(Path.GetFullPath(this.path))!;
        staged = OwnerOnly.Open(
            Path.Combine(folder, $".bidorleans-{Guid.NewGuid():N}.tmp"),
            FileMode.CreateNew,
            FileShare.Delete
        );
        if (IsDevice(path))
            NarrowRedirection(path == "-" ? StandardOutput : path);
    }

    public Stream Stream => staged;

    public StreamWriter Text => text ??= new(staged, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    /// <summary>Null for a flag that was not given.</summary>
    public static OutputFile? Stage(string flag, string? path)
    {
        if (path is null)
            return null;
        if (Directory.Exists(path))
            throw new UsageException($"{flag} names a folder, {path}, and not a file.");
        try
        {
            return new(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = failure switch
            {
                DirectoryNotFoundException => "there is no such folder",
                UnauthorizedAccessException => "permission is denied",
                _ => "it is not a usable path",
            };
            throw new UsageException($"{flag} '{path}' cannot be written: {cause}.");
        }
    }

    /// <summary>Refuses an output that would replace an input or another output.</summary>
    public static void CheckDistinct(params (string Flag, string? Path)[] files)
    {
        var named = files.Where(file => file.Path is { Length: > 0 } and not "-" && !IsDevice(file.Path));
        if (named.GroupBy(file => Resolve(file.Path!)).FirstOrDefault(group => group.Count() > 1) is { } clash)
            throw new UsageException($"{string.Join(" and ", clash.Select(file => file.Flag))} are the same file.");
    }

    public void Commit()
    {
        text?.Flush();
        if (IsDevice(path))
        {
            using var device = path is "-" or StandardOutput
                ? Console.OpenStandardOutput()
                : new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            staged.Position = 0;
            staged.CopyTo(device);
            return;
        }

        staged.Flush(flushToDisk: true);
        staged.Dispose();
        File.Move(staged.Name, path, overwrite: true);
    }

    public void Dispose()
    {
        File.Delete(staged.Name);
        staged.Dispose();
    }

    public static bool IsDevice(string path) =>
        path == "-"
        || (
            path.StartsWith("/dev/", StringComparison.Ordinal)
            && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
        );

    /// <summary>With <c>&gt; FILE</c> the shell has made an empty file, which everyone can usually read.</summary>
    private static void NarrowRedirection(string device)
    {
        var target = Resolve(device);
        if (!IsDevice(target) && new FileInfo(target) is { Exists: true, Length: 0 })
            OwnerOnly.TryNarrow(target);
    }

    private static string Resolve(string path)
    {
        var full = Path.GetFullPath(path);
        var target = File.Exists(full) ? File.ResolveLinkTarget(full, returnFinalTarget: true) : null;
        return target?.FullName ?? full;
    }
}
