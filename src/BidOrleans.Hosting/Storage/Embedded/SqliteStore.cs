using Microsoft.Data.Sqlite;

namespace BidOrleans.Storage.Embedded;

/// <summary>The embedded store. A log's positions count its batches.</summary>
internal sealed class SqliteStore(SqliteDatabase database) : IStore
{
    /// <summary>Small, since a collection moves whatever part of a page is still to be read.</summary>
    private const int PageBytes = 256 << 10;

    private const string Last = "\U0010FFFF";

    public Task OpenAsync(CancellationToken cancellation) => Task.Run(database.Open, cancellation);

    public Task<long?> AppendAsync(string folder, long position, byte[] batch) =>
        database.WriteAsync(session =>
            session.Execute(
                "INSERT INTO log SELECT $0, $1, $2 WHERE $1 = coalesce((SELECT max(position) + 1 FROM log WHERE folder = $0), 0)",
                folder,
                position,
                batch
            ) == 1
                ? position + 1
                : default(long?)
        );

    public async IAsyncEnumerable<LogEntry> ReadAsync(string folder, long position)
    {
        while (true)
        {
            var room = PageBytes;
            var page = await database
                .ReadAsync(session =>
                    session.QueryWhile(
                        "SELECT position, batch FROM log WHERE folder = $0 AND position >= $1 ORDER BY position",
                        EntryOf,
                        entry => (room -= entry.Batch.Length) > 0,
                        folder,
                        position
                    )
                )
                .ConfigureAwait(false);
            foreach (var entry in page)
                yield return entry;
            if (room > 0)
                yield break;
            position = page[^1].Next;
        }
    }

    public Task<LogEntry?> ReadLastAsync(string folder) =>
        database.ReadAsync(session =>
            session
                .Query(
                    "SELECT position, batch FROM log WHERE folder = $0 ORDER BY position DESC LIMIT 1",
                    LogEntry? (row) => EntryOf(row),
                    folder
                )
                .FirstOrDefault()
        );

    // The last batch always stays, since the next position follows from it.
    public Task TrimAsync(string folder, long position) =>
        database.FreeAsync(session =>
            session.Execute(
                "DELETE FROM log WHERE folder = $0 AND position < min($1, (SELECT max(position) FROM log WHERE folder = $0))",
                folder,
                position
            )
        );

    /// <summary>A little at a time, since a deletion needs room of its own, and the disk may be nearly full.</summary>
    public async Task DeleteFolderAsync(string folder)
    {
        const string SomeFiles =
            "DELETE FROM files WHERE rowid IN (SELECT rowid FROM files WHERE name > $0 AND name < $1 LIMIT 8)";
        const string SomeBatches =
            "DELETE FROM log WHERE rowid IN (SELECT rowid FROM log WHERE folder = $0 ORDER BY position LIMIT 256)";
        await RepeatAsync(session => session.Execute(SomeFiles, $"{folder}/", $"{folder}/{Last}"))
            .ConfigureAwait(false);
        await RepeatAsync(session => session.Execute(SomeBatches, folder)).ConfigureAwait(false);
        await RepeatAsync(session => session.Query("PRAGMA incremental_vacuum(256)", _ => 0).Count)
            .ConfigureAwait(false);
    }

    public Task AddAsync(string name, byte[] content) =>
        database.WriteAsync(session => session.Execute("INSERT OR IGNORE INTO files VALUES ($0, $1)", name, content));

    public Task<byte[]?> GetAsync(string name) =>
        database.ReadAsync(session =>
            session.Query("SELECT content FROM files WHERE name = $0", row => (byte[])row[0], name).FirstOrDefault()
        );

    public Task DeleteAsync(string name) =>
        database.FreeAsync(session => session.Execute("DELETE FROM files WHERE name = $0", name));

    public Task<(List<string> Names, string? Next)> ListAsync(string prefix, string? cursor, int limit) =>
        database.ReadAsync(session =>
        {
            var names = session.Query(
                "SELECT name FROM files WHERE name >= $0 AND name < $1 ORDER BY name LIMIT $2",
                row => row.GetString(0),
                prefix + cursor,
                prefix + Last,
                limit + 1
            );
            return names.Count > limit ? (names[..limit], names[limit][prefix.Length..]) : (names, default(string));
        });

    private static LogEntry EntryOf(SqliteDataReader row) => new(row.GetInt64(0), row.GetInt64(0) + 1, (byte[])row[1]);

    /// <summary>Repeats a step until it frees nothing.</summary>
    private async Task RepeatAsync(Func<SqliteSession, int> step)
    {
        int freed;
        do freed = await database.FreeAsync(step).ConfigureAwait(false);
        while (freed > 0);
    }
}
