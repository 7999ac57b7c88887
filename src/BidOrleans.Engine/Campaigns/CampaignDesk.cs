namespace BidOrleans.Engine.Campaigns;

/// <summary>Takes clients' calls about a campaign, and hands each to the part that it concerns.</summary>
internal sealed class CampaignDesk(
    CampaignLifecycle lifecycle,
    CampaignArchiver archiver,
    StatusReader status,
    LedgerWriter writer,
    Corrections corrections
) : ICampaignCalls
{
    public Task<bool> PutAsync(KnownSettings settings, long? stamp) => lifecycle.PutAsync(settings, stamp);

    public Task<bool> SwapAsync(KnownSettings expected, KnownSettings settings) =>
        lifecycle.SwapAsync(expected, settings);

    public Task<CampaignSettings?> SettingsAsync() => lifecycle.SettingsAsync();

    public Task PauseAsync(bool paused, long? stamp) => lifecycle.PauseAsync(paused, stamp);

    public Task AdjustAsync(Adjustment adjustment) => corrections.AdjustAsync(adjustment);

    public Task<Adjustment[]> AdjustmentsAsync() => corrections.AdjustmentsAsync();

    public Task RollBackAsync(DateTimeOffset before) => corrections.RollBackAsync(before);

    public Task<long?> StampAsync() => lifecycle.StampAsync();

    public async Task DeleteAsync(long? stamp)
    {
        await lifecycle.DeleteAsync(stamp);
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
        await lifecycle.NameExchangesAsync(traffic.Value.Exchanges);
        if (traffic.Value.RelayedWins > 0)
            await lifecycle.NoteRelayAsync();
    }

    public Task<CampaignArchive> ExportAsync() => archiver.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => archiver.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => archiver.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive) => archiver.RestoreAsync(archive);
}
