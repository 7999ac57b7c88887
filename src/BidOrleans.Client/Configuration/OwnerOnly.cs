namespace BidOrleans;

/// <summary>
/// Files and folders that only their owner can use. Windows has no such modes, and there they take the rights of the
/// folder that holds them.
/// </summary>
internal static class OwnerOnly
{
    private const UnixFileMode ReadAndWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode Owner = ReadAndWrite | UnixFileMode.UserExecute;

    /// <summary>A new file is private from its creation, since whoever opened it earlier could go on reading.</summary>
    public static FileStream Open(string path, FileMode mode, FileShare share = FileShare.Read, long reserved = 0)
    {
        var options = new FileStreamOptions
        {
            Mode = mode,
            Access = FileAccess.ReadWrite,
            Share = share,
            PreallocationSize = reserved,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = ReadAndWrite;
        return new(path, options);
    }

    public static DirectoryInfo CreateFolder(string path) =>
        OperatingSystem.IsWindows() ? Directory.CreateDirectory(path) : Directory.CreateDirectory(path, Owner);

    /// <summary>
    /// Takes away the rights of everyone else. Returns false if some remain, as on another user's file or on a file
    /// system with no modes.
    /// </summary>
    public static bool TryNarrow(string path)
    {
        if (OperatingSystem.IsWindows())
            return true;
        try
        {
            var mode = File.GetUnixFileMode(path);
            if ((mode & ~Owner) != 0)
                File.SetUnixFileMode(path, mode & Owner);
            return (File.GetUnixFileMode(path) & ~Owner) == 0;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
