using System.Text.Json;

namespace BidOrleans.Engine.Campaigns;

/// <summary>Takes clients' calls about a campaign, and hands each to the part that it concerns.</summary>
internal sealed class CampaignCalls(
    string id,
    CampaignLifecycle lifecycle,
    CampaignArchiver archiver,
    StatusReader status,
    LedgerWriter writer,
    Banker banker,
    Corrections corrections,
    Importer importer,
    ChangeRecord changes,
    Action touch
) : ICampaignCalls
{
    public Task PutAsync(SettingsChange change, long? etag, string? key) =>
        ThenObserveAsync(lifecycle.PutAsync(change, etag, key));

    public Task<TaggedSettings?> SettingsAsync() => lifecycle.SettingsAsync();

    public Task PauseAsync(bool paused, long? etag, string? key) =>
        ThenObserveAsync(lifecycle.PauseAsync(paused, etag, key));

    public Task AdjustAsync(Adjustment adjustment, string? key) =>
        ThenObserveAsync(corrections.AdjustAsync(adjustment, key));

    public Task<Adjustment[]> AdjustmentsAsync() => corrections.AdjustmentsAsync();

    public Task RollBackAsync(DateTimeOffset before, string? key) =>
        ThenObserveAsync(corrections.RollBackAsync(before, key));

    public Task DeleteAsync(long? etag, string? key) => ThenObserveAsync(lifecycle.DeleteAsync(etag, key));

    public Task<CampaignStatus?> DescribeAsync() => status.DescribeAsync();

    public Task<CampaignStatus?> SummarizeAsync() => status.SummarizeAsync();

    public Task ObserveAsync() => status.ObserveAsync();

    public Task<CampaignHistory> HistoryAsync() => status.HistoryAsync();

    public Task<CampaignDays> DaysAsync(DateOnly from, DateOnly to) => status.DaysAsync(from, to);

    public async Task<string> ChangesAsync(long before, int limit)
    {
        var page = await changes.ReadAsync(before, limit);
        if (page is null && await lifecycle.SettingsAsync() is null)
            throw BidOrleansException.UnknownCampaign(id);
        return JsonSerializer.Serialize(page ?? new([], Next: null), JsonSerializerOptions.Web);
    }

    public Task<ImportCount> ImportAsync(ImportBatch batch, string? key, string? name) =>
        importer.ImportAsync(batch, key, name);

    public async Task NoteTrafficAsync(Immutable<TrafficTally> traffic)
    {
        if (await lifecycle.SettingsAsync() is null)
            return;
        await status.NoteAsync(traffic.Value);
        touch();
        if (traffic.Value.HoldoutAuctions is { } auctions)
            await writer.AddHoldoutAuctionsAsync(auctions);
        await lifecycle.NameFeaturesAsync(traffic.Value.FeatureNames);
    }

    public Task AddExchangeAsync(string name) => lifecycle.AddExchangeAsync(name);

    public Task<CampaignArchive> ExportAsync() => archiver.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => archiver.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => archiver.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive, string? key) =>
        ThenObserveAsync(archiver.RestoreAsync(archive, key));

    /// <summary>The next list is to show a person's change. One that failed may have been made all the same.</summary>
    private async Task ThenObserveAsync(Task change)
    {
        await change.Settled();
        var observing = change.IsCompletedSuccessfully ? FollowChangeAsync() : change;
        await observing.Settled();
        if (!observing.IsCompletedSuccessfully)
            touch();
        await change;
    }

    private async Task FollowChangeAsync()
    {
        await banker.AdoptTermsAsync().Settled();
        await status.ObserveAsync();
    }
}
