using Orleans.Storage;

namespace BidOrleans.Storage.Embedded;

/// <summary>Grain state in the embedded store, with the same ETag rules as Orleans' Azure provider.</summary>
internal sealed class SqliteGrainStorage(SqliteDatabase database) : IGrainStorage
{
    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var rows = await database.ReadAsync(session =>
            session.Query(
                "SELECT etag, state FROM states WHERE grain = $0 AND name = $1",
                row => (Tag: row.GetString(0), State: (byte[])row[1]),
                grainId.ToString(),
                stateName
            )
        );
        (grainState.RecordExists, grainState.ETag, grainState.State) = rows is [var (tag, state)]
            ? (true, tag, JsonStateSerializer.Instance.Deserialize<T>(new(state)))
            : (false, null, Activator.CreateInstance<T>());
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var (before, tag, state) = (
            grainState.ETag,
            Guid.NewGuid().ToString("N"),
            JsonStateSerializer.Instance.Serialize(grainState.State).ToArray()
        );
        var written = await database.WriteAsync(session =>
            before is null
                ? session.Execute(
                    "INSERT OR IGNORE INTO states VALUES ($0, $1, $2, $3)",
                    grainId.ToString(),
                    stateName,
                    tag,
                    state
                )
                : session.Execute(
                    "UPDATE states SET etag = $2, state = $3 WHERE grain = $0 AND name = $1 AND etag = $4",
                    grainId.ToString(),
                    stateName,
                    tag,
                    state,
                    before
                )
        );
        (grainState.RecordExists, grainState.ETag) = written == 1 ? (true, tag) : throw Changed(grainId);
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (
            grainState.ETag is { } tag
            && await database.FreeAsync(session =>
                session.Execute(
                    "DELETE FROM states WHERE grain = $0 AND name = $1 AND etag = $2",
                    grainId.ToString(),
                    stateName,
                    tag
                )
            ) == 0
        )
        {
            throw Changed(grainId);
        }

        (grainState.RecordExists, grainState.ETag, grainState.State) = (false, null, Activator.CreateInstance<T>());
    }

    private static InconsistentStateException Changed(GrainId grain) =>
        new($"The state of {grain} was changed by another activation.");
}
