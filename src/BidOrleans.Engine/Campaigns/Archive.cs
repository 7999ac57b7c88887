namespace BidOrleans.Engine.Campaigns;

/// <summary>Moves campaigns' logs for export and restore.</summary>
internal sealed class Archive(Surroundings silo) : IArchiveCalls
{
    public async Task<LogPage?> ReadLogAsync(string campaign, long incarnation, long position, long end)
    {
        LogBatch? merged = null;
        var bytes = 0;
        await foreach (var entry in silo.Store.ReadAsync(StoreLayout.Folder(campaign, incarnation), position))
        {
            if (entry.Position != position)
                break;
            var batch = LogBatch.Decode(entry.Batch).ToCopy();
            bytes += entry.Batch.Length;
            if (merged is not null && !merged.CanMergeWith(batch, bytes))
                break;
            merged = merged?.MergeWith(batch) ?? batch;
            position = entry.Next;
            if (position >= end)
                break;
        }

        return merged is null ? null : new(merged.Encode(), position);
    }

    public async Task<Immutable<byte[]?>> ReadOutcomesAsync(string campaign, long incarnation, string file) =>
        new(await silo.Store.GetAsync(StoreLayout.Outcomes(StoreLayout.Folder(campaign, incarnation), file)));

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
}
