using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace BidOrleans.Storage.Embedded;

/// <summary>
/// The SQLite file in a data folder, which one process holds at a time. Writes go to the <see cref="SqliteWriter"/>,
/// and reads run beside them.
/// </summary>
internal sealed class SqliteDatabase(string folder) : IDisposable
{
    public const string FileName = "bidorleans.db";

    private const string Schema = """
        CREATE TABLE log (folder TEXT NOT NULL, position INTEGER NOT NULL, batch BLOB NOT NULL, PRIMARY KEY (folder, position));
        CREATE TABLE files (name TEXT NOT NULL PRIMARY KEY, content BLOB NOT NULL);
        CREATE TABLE states (grain TEXT NOT NULL, name TEXT NOT NULL, etag TEXT NOT NULL, state BLOB NOT NULL, PRIMARY KEY (grain, name));
        CREATE TABLE reminders (grain TEXT NOT NULL, name TEXT NOT NULL, hash INTEGER NOT NULL, start INTEGER NOT NULL, period INTEGER NOT NULL, etag TEXT NOT NULL, PRIMARY KEY (grain, name));
        """;

    private readonly string path = Path.GetFullPath(Path.Combine(folder, FileName));
    private readonly ConcurrentBag<SqliteSession> readers = [];
    private FileStream? hold;
    private SqliteWriter? writer;
    private volatile bool isClosed;

    /// <summary>Those that could not be kept from other users when the store was opened.</summary>
    public string[] ExposedFiles { get; private set; } = [];

    private SqliteWriter Writer => writer ?? throw new StoreException("The store is not open.");

    public void Open()
    {
        if (writer is not null)
            return;
        Hold();
        SqliteSession? session = null;
        try
        {
            session = new(path);
            var format = session.Query("PRAGMA user_version", row => row.GetInt32(0))[0];
            StoreException.CheckFormat($"The store {path}", format);
            session.Execute(
                "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864"
            );
            if (format == 0)
                session.Execute($"BEGIN; {Schema} PRAGMA user_version = {StoredFormat.Current}; COMMIT");
            else if (format < StoredFormat.Current)
                session.Execute($"PRAGMA user_version = {StoredFormat.Current}");
        }
        catch (Exception failure)
        {
            session?.Dispose();
            hold?.Dispose();
            if (failure is SqliteException)
                throw new StoreException($"The store {path} cannot be opened: {failure.Message}", failure);
            throw;
        }

        writer = new(
            session,
            path,
            new DiskReserve(Path.Combine(Path.GetDirectoryName(path)!, DataFolder.ReserveName))
        );
    }

    /// <summary>Runs a change atomically, and completes once it is on disk.</summary>
    public Task<T> WriteAsync<T>(Func<SqliteSession, T> change) => Writer.RunAsync(change, freesRoom: false);

    /// <summary>The same for a deletion, which goes through even when the disk is full.</summary>
    public Task<T> FreeAsync<T>(Func<SqliteSession, T> deletion) => Writer.RunAsync(deletion, freesRoom: true);

    /// <summary>
    /// A caller on a thread of its own, as a fit is, does the reading itself, so that megabytes of model never hold up
    /// the pool that serves bids.
    /// </summary>
    public Task<T> ReadAsync<T>(Func<SqliteSession, T> query) =>
        Thread.CurrentThread.IsThreadPoolThread ? Task.Run(() => Read(query)) : Task.FromResult(Read(query));

    public void Dispose()
    {
        isClosed = true;
        while (readers.TryTake(out var session))
            session.Dispose();
        writer?.Dispose();
        hold?.Dispose();
    }

    private T Read<T>(Func<SqliteSession, T> query)
    {
        SqliteSession? session = null;
        try
        {
            if (isClosed)
                throw new StoreException("The store is closed.");
            session = readers.TryTake(out var idle) ? idle : new(path);
            return query(session);
        }
        catch (SqliteException failure)
        {
            throw new StoreException($"The store {path} cannot be read: {failure.Message}", failure);
        }
        finally
        {
            if (session is not null)
                readers.Add(session);
        }
    }

    // The system releases the lock when the process ends, however it ends.
    private void Hold()
    {
        var directory = Path.GetDirectoryName(path)!;
        var lockFile = Path.Combine(directory, DataFolder.LockName);
        try
        {
            var created = OwnerOnly.CreateFolder(directory);
            hold = OwnerOnly.Open(lockFile, FileMode.OpenOrCreate, FileShare.None);
            ExposedFiles = DataFolder.MakePrivate(created);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            var isTaken = hold is null && failure is IOException && File.Exists(lockFile);
            hold?.Dispose();
            throw new StoreException(
                isTaken
                    ? $"The data folder {directory} is in use by another silo. Stop that one, or give this one another --data folder."
                    : $"The data folder {directory} cannot be used: {failure.Message}",
                failure
            );
        }
    }
}
