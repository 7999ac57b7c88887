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
        grainState.RecordExists = rows.Count > 0;
        grainState.ETag = rows.Count > 0 ? rows[0].Tag : null;
        grainState.State =
            rows.Count > 0
                ? JsonStateSerializer.Instance.Deserialize<T>(new(rows[0].State))
                : Activator.CreateInstance<T>();
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var before = grainState.ETag;
        var tag = Guid.NewGuid().ToString("N");
        var state = JsonStateSerializer.Instance.Serialize(grainState.State).ToArray();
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
        if (written != 1)
            throw Changed(grainId);
        grainState.RecordExists = true;
        grainState.ETag = tag;
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (grainState.ETag is { } tag)
        {
            const string Delete = "DELETE FROM states WHERE grain = $0 AND name = $1 AND etag = $2";
            var deleted = await database.FreeAsync(session =>
                session.Execute(Delete, grainId.ToString(), stateName, tag)
            );
            if (deleted == 0)
                throw Changed(grainId);
        }

        grainState.RecordExists = false;
        grainState.ETag = null;
        grainState.State = Activator.CreateInstance<T>();
    }

    private static InconsistentStateException Changed(GrainId grain) =>
        new($"The state of {grain} was changed by another activation.");
}
