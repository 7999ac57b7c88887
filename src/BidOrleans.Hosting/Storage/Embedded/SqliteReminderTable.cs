namespace BidOrleans.Storage.Embedded;

/// <summary>Reminders in the embedded store, so that they outlive the process.</summary>
internal sealed class SqliteReminderTable(SqliteDatabase database) : IReminderTable
{
    public Task StartAsync(CancellationToken cancellationToken = default) => Task.CompletedTask;

    public async Task<ReminderTableData> ReadRows(GrainId grainId) =>
        new(await SelectAsync("grain = $0", grainId.ToString()));

    /// <summary>The range is (begin, end] on a ring, so it wraps when begin is not below end.</summary>
    public async Task<ReminderTableData> ReadRows(uint begin, uint end) =>
        new(
            await SelectAsync(
                begin < end ? "hash > $0 AND hash <= $1" : "hash > $0 OR hash <= $1",
                (long)begin,
                (long)end
            )
        );

    public async Task<ReminderEntry?> ReadRow(GrainId grainId, string reminderName) =>
        (await SelectAsync("grain = $0 AND name = $1", grainId.ToString(), reminderName)).FirstOrDefault();

    public async Task<string?> UpsertRow(ReminderEntry entry)
    {
        var tag = Guid.NewGuid().ToString("N");
        await database.WriteAsync(session =>
            session.Execute(
                "INSERT OR REPLACE INTO reminders VALUES ($0, $1, $2, $3, $4, $5)",
                entry.GrainId.ToString(),
                entry.ReminderName,
                (long)entry.GrainId.GetUniformHashCode(),
                entry.StartAt.Ticks,
                entry.Period.Ticks,
                tag
            )
        );
        return tag;
    }

    public Task<bool> RemoveRow(GrainId grainId, string reminderName, string eTag) =>
        database.FreeAsync(session =>
            session.Execute(
                "DELETE FROM reminders WHERE grain = $0 AND name = $1 AND etag = $2",
                grainId.ToString(),
                reminderName,
                eTag
            ) == 1
        );

    public Task TestOnlyClearTable() => database.WriteAsync(session => session.Execute("DELETE FROM reminders"));

    private Task<List<ReminderEntry>> SelectAsync(string condition, params object[] parameters) =>
        database.ReadAsync(session =>
            session.Query(
                $"SELECT grain, name, start, period, etag FROM reminders WHERE {condition}",
                row => new ReminderEntry
                {
                    GrainId = GrainId.Parse(row.GetString(0)),
                    ReminderName = row.GetString(1),
                    StartAt = new(row.GetInt64(2), DateTimeKind.Utc),
                    Period = new(row.GetInt64(3)),
                    ETag = row.GetString(4),
                },
                parameters
            )
        );
}
