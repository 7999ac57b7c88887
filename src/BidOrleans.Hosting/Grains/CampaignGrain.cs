using BidOrleans.Engine.Campaigns;

namespace BidOrleans.Grains;

/// <summary>Gives one <see cref="Campaign"/> its place and its turns.</summary>
[Reentrant, GrainType(TypeName), CollectionAgeLimit(Minutes = 5)]
internal sealed class CampaignGrain(SiloEngine engine, IGrainContext context)
    : ModelOwnerGrain,
        ICampaignGrain,
        IBooksGrain,
        IDisposable
{
    public const string TypeName = "bidorleans-campaign";

    /// <summary>Longer than a silo remembers that there is no such campaign.</summary>
    private static readonly TimeSpan UnknownLifetime = TimeSpan.FromSeconds(10);

    private readonly Campaign campaign = engine.NewCampaign(context.GrainId.Key.ToString());
    private IGrainTimer? leaving;

    protected override IModelCalls Model => campaign.Model;

    public Task PutAsync(SettingsChange change, long? etag, string? key) => campaign.Calls.PutAsync(change, etag, key);

    public Task<TaggedSettings?> SettingsAsync() => campaign.Calls.SettingsAsync();

    public Task PauseAsync(bool paused, long? etag, string? key) => campaign.Calls.PauseAsync(paused, etag, key);

    public Task AdjustAsync(Adjustment adjustment, string? key) => campaign.Calls.AdjustAsync(adjustment, key);

    public Task<Adjustment[]> AdjustmentsAsync() => campaign.Calls.AdjustmentsAsync();

    public Task RollBackAsync(DateTimeOffset before, string? key) => campaign.Calls.RollBackAsync(before, key);

    public Task DeleteAsync(long? etag, string? key) => campaign.Calls.DeleteAsync(etag, key);

    public Task<CampaignStatus?> DescribeAsync() => campaign.Calls.DescribeAsync();

    public Task<CampaignStatus?> SummarizeAsync() => campaign.Calls.SummarizeAsync();

    public Task ObserveAsync() => campaign.Calls.ObserveAsync();

    public Task<CampaignHistory> HistoryAsync() => campaign.Calls.HistoryAsync();

    public Task<CampaignDays> DaysAsync(DateOnly from, DateOnly to) => campaign.Calls.DaysAsync(from, to);

    public Task<string> ChangesAsync(long before, int limit) => campaign.Calls.ChangesAsync(before, limit);

    public Task<ImportCount> ImportAsync(ImportBatch batch, string? key, string? name) =>
        campaign.Calls.ImportAsync(batch, key, name);

    public Task NoteTrafficAsync(Immutable<TrafficTally> traffic) => campaign.Calls.NoteTrafficAsync(traffic);

    public Task AddExchangeAsync(string name) => campaign.Calls.AddExchangeAsync(name);

    public Task<CampaignArchive> ExportAsync() => campaign.Calls.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => campaign.Calls.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => campaign.Calls.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive, string? key) => campaign.Calls.RestoreAsync(archive, key);

    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, RecordChunk records) =>
        campaign.Books.CommitAsync(incarnation, records);

    public Task RecordBidsAsync(long incarnation, RecordChunk samples, Immutable<BidCount[]> counts) =>
        campaign.Books.RecordBidsAsync(incarnation, samples, counts);

    public Task<Immutable<byte[]>> LeaseAsync(long incarnation, Immutable<byte[]> request) =>
        campaign.Books.LeaseAsync(incarnation, request);

    public Task<Immutable<byte[]>> PreviewLeaseAsync(Immutable<byte[]> request) =>
        campaign.Books.PreviewLeaseAsync(request);

    public override async Task<CampaignView?> WatchAsync(string watcher)
    {
        var view = await base.WatchAsync(watcher);
        if (view is null)
            LeaveMemorySoon();
        return view;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        await campaign.RestAsync().WaitAsync(cancellationToken).Settled();

    public void Dispose() => campaign.Dispose();

    /// <summary>Bids for ids that are no campaign's must not fill the silo with activations.</summary>
    private void LeaveMemorySoon()
    {
        leaving?.Dispose();
        leaving = this.RegisterGrainTimer(
            () =>
            {
                if (!campaign.Exists)
                    DeactivateOnIdle();
                return Task.CompletedTask;
            },
            UnknownLifetime,
            Timeout.InfiniteTimeSpan
        );
    }
}
