namespace BidOrleans.Engine.Campaigns;

/// <summary>
/// Takes a campaign's imports, one batch at a time. The keys of the imported rows are in memory only while batches keep
/// coming.
/// </summary>
internal sealed class Importer(CampaignStore campaign, LedgerWriter writer, ChangeRecord changes, Surroundings silo)
    : IDisposable
{
    private static readonly TimeSpan IdleTime = TimeSpan.FromMinutes(1);

    private readonly AsyncLock importing = new();
    private ImportedKeys? keys;
    private ITimer? dropping;

    /// <summary>The parts of an import that follow one another are one change.</summary>
    private (long Incarnation, long ImportId, string? Key) lastImport;

    public async Task<ImportCount> ImportAsync(ImportBatch batch, string? key, string? name)
    {
        using var turn = await importing.EnterAsync();
        dropping?.Dispose();
        try
        {
            return await ImportAsync(batch, keys ??= new(silo.Store), key, name);
        }
        finally
        {
            // The timer may fire on any thread, so a batch keeps its own reference to the keys.
            dropping = silo.Time.CreateTimer(_ => keys = null, state: null, IdleTime, Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose() => dropping?.Dispose();

    private async Task<ImportCount> ImportAsync(ImportBatch batch, ImportedKeys known, string? key, string? name)
    {
        var rows = RecordCodec.Decode(batch.Records);
        Task<ImportCount> WriteAsync() => writer.ImportAsync(batch, rows, known);

        var ledger = await campaign.ReadLedgerAsync();
        if (batch.FirstRow + rows.Count <= ledger.RowsOf(batch.ImportId))
            return await WriteAsync();

        // Millions of keys take seconds to read, and outcomes would wait if the ledger were held for that.
        if (batch.Keys.ContainsAnyExcept(RowKey.None))
            await known.CatchUpAsync(campaign.Files.Folder, ledger.Imports);
        var import = (campaign.State.Incarnation, batch.ImportId, key);
        if (import == lastImport)
            return await WriteAsync();

        ImportCount count = default;
        await changes.MakeAsync(new("import", key, Before: null, new { ImportId = name, batch.FirstRow }), async () =>
            count = await WriteAsync()
        );
        lastImport = import;
        return count;
    }
}
