using System.Formats.Tar;
using BidOrleans.Ports;

namespace BidOrleans.Storage.Embedded;

/// <summary>
/// Keeps a data folder for its owner alone, since it holds values, bids, the ticket key and the cluster secret.
/// </summary>
internal static class DataFolder
{
    public const string LockName = "silo.lock";
    public const string ReserveName = "reserve";

    /// <summary>SQLite's first page, which lists the tables.</summary>
    private const int HeadBytes = 4096;

    /// <summary>
    /// Narrows the store's files, however they came to be there. The folder is narrowed too, unless it is shared or
    /// holds anything else, as with <c>--data .</c>. Returns the files that others can still use.
    /// </summary>
    public static string[] MakePrivate(DirectoryInfo folder)
    {
        // SQLite would let everyone read a new database, and it gives -wal and -shm the database's mode.
        var database = Path.Combine(folder.FullName, SqliteDatabase.FileName);
        if (!File.Exists(database))
            OwnerOnly.Open(database, FileMode.OpenOrCreate).Dispose();

        var entries = folder.GetFileSystemInfos();
        var ours = Array.FindAll(entries, entry => entry is FileInfo file && (HasOurName(file) || IsBackup(file)));
        if (entries.Except(ours).All(other => other.Name == "lost+found") && !IsShared(folder))
            OwnerOnly.TryNarrow(folder.FullName);
        return [.. ours.Select(file => file.FullName).Where(path => !OwnerOnly.TryNarrow(path))];
    }

    private static bool HasOurName(FileInfo file) =>
        file.Name is LockName or ReserveName or ClusterSecret.Name
        || file.Name.StartsWith(SqliteDatabase.FileName, StringComparison.Ordinal);

    /// <summary>A copy of the database under any name holds the same ticket key.</summary>
    private static bool IsBackup(FileInfo file)
    {
        try
        {
            if (file is not { LinkTarget: null, Length: >= HeadBytes })
                return false;
            Span<byte> head = stackalloc byte[HeadBytes];
            using var stream = file.OpenRead();
            stream.ReadExactly(head);
            return head.StartsWith("SQLite format 3"u8) && head.IndexOf("CREATE TABLE log (folder TEXT"u8) > 0;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>The system stops anyone but root from changing another user's folder.</summary>
    private static bool IsShared(DirectoryInfo folder) =>
        OperatingSystem.IsWindows()
        || (File.GetUnixFileMode(folder.FullName) & (UnixFileMode.StickyBit | UnixFileMode.SetGroup)) != 0
        || (Environment.IsPrivilegedProcess && OwnerOf(folder) != 0);

    /// <summary>.NET tells a file's owner only in a tar header.</summary>
    private static int OwnerOf(DirectoryInfo folder)
    {
        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, leaveOpen: true))
            writer.WriteEntry((folder.ResolveLinkTarget(returnFinalTarget: true) ?? folder).FullName, "folder");
        archive.Position = 0;
        using var reader = new TarReader(archive);
        return reader.GetNextEntry()!.Uid;
    }
}
