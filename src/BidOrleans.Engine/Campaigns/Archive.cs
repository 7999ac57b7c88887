namespace BidOrleans.Engine.Campaigns;

/// <summary>Lists campaigns, and moves their logs for export and restore.</summary>
internal sealed class Archive(Surroundings silo) : IArchiveCalls
{
    private const int PageBytes = 256 << 10;
    private const int CampaignsAtOnce = 16;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public async Task<CampaignPage> ListAsync(string? cursor, int limit)
    {
        var (entries, next) = await silo.Store.ListAsync(StoreLayout.Catalog, cursor, limit);
        var ids = entries.ConvertAll(StoreLayout.CampaignOf);
        var campaigns = new List<CampaignStatus>();
        foreach (var some in ids.Where(id => !MarketKey.IsMarket(id)).Chunk(CampaignsAtOnce))
        {
            var statuses = await Task.WhenAll(some.Select(SummarizeAsync));
            campaigns.AddRange(statuses.OfType<CampaignStatus>());
        }

        return new(campaigns, ids.Exists(MarketKey.IsMarket) ? null : next);
    }

    public async Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end)
    {
        LogBatch? merged = null;
        var bytes = 0;
        await foreach (var entry in silo.Store.ReadAsync(StoreLayout.Folder(campaign, incarnation), position))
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
        var outcomes = await new OutcomeFiles(
            silo.Store,
            StoreLayout.Folder(campaign, incarnation),
            silo.Random
        ).ReadAsync(file);
        return new(outcomes is null ? null : KnownOutcome.ToBytes(outcomes));
    }

    public async Task<long> WriteLogAsync(string campaign, long incarnation, long position, Immutable<byte[]> batch)
    {
        var restored = silo.Peers.Campaign(campaign);
        if (position == 0)
            await restored.BeginRestoreAsync(incarnation);
        else if (await restored.SettingsAsync() is not null)
            throw CampaignArchiver.AlreadyExists(campaign);
        var folder = StoreLayout.Folder(campaign, incarnation);
        return await silo.Store.AppendAsync(folder, position, batch.Value)
            ?? throw CampaignArchiver.RestoredTwice(campaign);
    }

    /// <summary>One campaign's trouble is named in its own row, and does not hide the rest of the page.</summary>
    private async Task<CampaignStatus?> SummarizeAsync(string id)
    {
        var asking = silo.Peers.Campaign(id).SummarizeAsync();
        await asking.SettledWithin(Patience, silo.Time);
        if (asking.IsCompletedSuccessfully)
            return asking.Result;
        var cause = asking.Exception?.InnerException is BidOrleansException refusal
            ? refusal.Message
            : "It did not answer.";
        var keeper = new StateKeeper(silo.States, id);
        await keeper.RefreshAsync().Settled();
        return new()
        {
            Id = id,
            Settings = keeper.Current?.Settings ?? new(),
            Paused = keeper.Current?.Paused ?? false,
            Model = "unknown",
            Warnings = [$"The campaign's figures could not be read, so they show as 0. {cause}"],
            WarningCodes = [WarningCodes.Unreadable],
        };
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
