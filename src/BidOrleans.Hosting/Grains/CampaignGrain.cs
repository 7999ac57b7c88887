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

    public Task<bool> PutAsync(KnownSettings settings, long? stamp) => campaign.Desk.PutAsync(settings, stamp);

    public Task<bool> SwapAsync(KnownSettings expected, KnownSettings settings) =>
        campaign.Desk.SwapAsync(expected, settings);

    public Task<CampaignSettings?> SettingsAsync() => campaign.Desk.SettingsAsync();

    public Task PauseAsync(bool paused, long? stamp) => campaign.Desk.PauseAsync(paused, stamp);

    public Task AdjustAsync(Adjustment adjustment) => campaign.Desk.AdjustAsync(adjustment);

    public Task<Adjustment[]> AdjustmentsAsync() => campaign.Desk.AdjustmentsAsync();

    public Task RollBackAsync(DateTimeOffset before) => campaign.Desk.RollBackAsync(before);

    public Task<long?> StampAsync() => campaign.Desk.StampAsync();

    public Task DeleteAsync(long? stamp) => campaign.Desk.DeleteAsync(stamp);

    public Task<CampaignStatus?> DescribeAsync() => campaign.Desk.DescribeAsync();

    public Task<CampaignStatus?> SummarizeAsync() => campaign.Desk.SummarizeAsync();

    public Task<CampaignHistory> HistoryAsync() => campaign.Desk.HistoryAsync();

    public Task<int> ImportAsync(long importId, long firstRow, Immutable<byte[]> records) =>
        campaign.Desk.ImportAsync(importId, firstRow, records);

    public Task NoteTrafficAsync(Immutable<TrafficTally> traffic) => campaign.Desk.NoteTrafficAsync(traffic);

    public Task<CampaignArchive> ExportAsync() => campaign.Desk.ExportAsync();

    public Task BeginRestoreAsync(long incarnation) => campaign.Desk.BeginRestoreAsync(incarnation);

    public Task AbandonRestoreAsync(long incarnation) => campaign.Desk.AbandonRestoreAsync(incarnation);

    public Task RestoreAsync(CampaignArchive archive) => campaign.Desk.RestoreAsync(archive);

    public Task<Immutable<Disposition[]>> CommitAsync(long incarnation, Immutable<byte[]> records) =>
        campaign.Books.CommitAsync(incarnation, records);

    public Task RecordBidsAsync(long incarnation, Immutable<byte[]> samples, Immutable<BidCount[]> counts) =>
        campaign.Books.RecordBidsAsync(incarnation, samples, counts);

    public Task<LeaseGrant> LeaseAsync(long incarnation, LeaseRequest request) =>
        campaign.Books.LeaseAsync(incarnation, request);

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
