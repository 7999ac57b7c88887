namespace BidOrleans.Grains.Campaigns;

[StatelessWorker, Reentrant, GrainType("bidorleans-archive")]
internal sealed class ArchiveGrain(IStore store) : Grain, IArchiveGrain, IIncomingGrainCallFilter
{
    private const int PageBytes = 256 << 10;
    private const int CampaignsAtOnce = 16;

    public Task Invoke(IIncomingGrainCallContext context) => StoreFailureFilter.InvokeAsync(context);

    public async Task<CampaignPage> ListAsync(string? cursor, int limit)
    {
        var (entries, next) = await store.ListAsync(StoreLayout.Catalog, cursor, limit);
        var ids = entries.ConvertAll(StoreLayout.CampaignOf);
        var campaigns = new List<CampaignStatus>();
        foreach (var some in ids.Where(id => !MarketKey.IsMarket(id)).Chunk(CampaignsAtOnce))
        {
            var statuses = await Task.WhenAll(
                some.Select(id => GrainFactory.GetGrain<ICampaignGrain>(id).SummarizeAsync())
            );
            campaigns.AddRange(statuses.OfType<CampaignStatus>());
        }

        return new(campaigns, ids.Exists(MarketKey.IsMarket) ? null : next);
    }

    public async Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end)
    {
        LogBatch? merged = null;
        var bytes = 0;
        await foreach (var entry in store.ReadAsync(StoreLayout.Folder(campaign, incarnation), position))
        {
            if (entry.Position != position)
                break;
            var batch = LogBatch.Decode(entry.Batch.Span);
            bytes += entry.Batch.Length;
            if (merged is not null && (bytes > PageBytes || merged.Import.Id != batch.Import.Id))
                break;
            merged = merged is null ? batch : Merge(merged, batch);
            position = entry.Next;
            if (position >= end)
                break;
        }

        return merged is null ? null : new(merged.Encode(), position);
    }

    public async Task<Immutable<byte[]?>> ReadOutcomesAsync(string campaign, long incarnation, string file)
    {
        var outcomes = await new OutcomeFiles(store, StoreLayout.Folder(campaign, incarnation)).ReadAsync(file);
        return new(outcomes is null ? null : KnownOutcome.ToBytes(outcomes));
    }

    public async Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch)
    {
        var grain = GrainFactory.GetGrain<ICampaignGrain>(campaign);
        if (position == 0)
            await grain.BeginRestoreAsync(incarnation);
        else if (await grain.SettingsAsync() is not null)
            throw CampaignArchiver.AlreadyExists(campaign);
        var folder = StoreLayout.Folder(campaign, incarnation);
        return await store.AppendAsync(folder, position, batch.Value) ?? throw CampaignArchiver.RestoredTwice(campaign);
    }

    private static LogBatch Merge(LogBatch earlier, LogBatch later)
    {
        earlier.Records.AddRange(later.Records);
        return later with
        {
            Records = earlier.Records,
            Counts = [.. earlier.Counts, .. later.Counts],
            Remembered = [.. earlier.Remembered, .. later.Remembered],
        };
    }
}
