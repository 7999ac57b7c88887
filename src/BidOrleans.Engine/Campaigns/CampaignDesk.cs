namespace BidOrleans.Engine.Campaigns;

/// <summary>Takes clients' calls about a campaign, and hands each to the part that it concerns.</summary>
internal sealed class CampaignDesk(
    CampaignLifecycle lifecycle,
    CampaignArchiver archiver,
    StatusReader status,
    LedgerWriter writer
) : ICampaignCalls
{
    public Task<bool> PutAsync(KnownSettings settings) => lifecycle.PutAsync(settings);

    public Task<bool> SwapAsync(KnownSettings expected, KnownSettings settings) =>
        lifecycle.SwapAsync(expected, settings);

    public Task<CampaignSettings?> SettingsAsync() => lifecycle.SettingsAsync();

    public Task PauseAsync(bool paused) => lifecycle.PauseAsync(paused);

    public async Task DeleteAsync()
    {
        await lifecycle.DeleteAsync();
        await status.DescribeAsync();
    }

    public Task<CampaignStatus?> DescribeAsync() => status.DescribeAsync();

    public Task<CampaignStatus?> SummarizeAsync() => status.SummarizeAsync();

    public Task<CampaignHistory> HistoryAsync() => status.HistoryAsync();

    public Task<int> ImportAsync(long importId, long firstRow, Immutable<byte[]> records) =>
        writer.ImportAsync(importId, firstRow, records.Value);

    public async Task NoteTrafficAsync(Immutable<TrafficTally> traffic)
    {
        if (await lifecycle.SettingsAsync() is null)
            return;
        await status.NoteAsync(traffic.Value);
        if (traffic.Value.HoldoutAuctions is { } auctions)
            await writer.AddHoldoutAuctionsAsync(auctions);
        await lifecycle.NameFeaturesAsync(traffic.Value.FeatureNames);
    }

    public Task<CampaignArchive> ExportAsync() => archiver.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => archiver.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => archiver.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive) => archiver.RestoreAsync(archive);
}
