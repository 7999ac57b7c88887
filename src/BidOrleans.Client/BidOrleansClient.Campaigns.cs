using BidOrleans.Messages;

namespace BidOrleans;

// The calls that read and change campaigns.
public sealed partial class BidOrleansClient
{
    private const int MaxUpdateAttempts = 32;

    /// <summary>
    /// Creates a campaign or replaces its settings, and returns whether it was created. It refuses to remove a limit, a
    /// holdout or the unit, which <see cref="UpdateCampaignAsync"/> can.
    /// </summary>
    public Task<bool> PutCampaignAsync(
        string campaign,
        CampaignSettings? settings = null,
        CancellationToken cancellation = default
    ) => SetAsync(campaign, _ => SettingsChange.Of(settings ?? new(), isReplacement: true), cancellation);

    /// <summary>
    /// Changes some of a campaign's settings and keeps the rest, as in <c>settings => settings with { Seed = 1 }</c>.
    /// If another caller changes them meanwhile, <paramref name="change"/> is called again with theirs.
    /// </summary>
    public Task UpdateCampaignAsync(
        string campaign,
        Func<CampaignSettings, CampaignSettings> change,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(change);
        return SetAsync(
            campaign,
            before =>
                SettingsChange.Of(
                    change(before ?? throw BidOrleansException.UnknownCampaign(campaign)),
                    isReplacement: false
                ),
            cancellation
        );
    }

    /// <summary>A campaign's status.</summary>
    public async Task<CampaignStatus> GetCampaignAsync(string campaign, CancellationToken cancellation = default)
    {
        var status = await CallAsync(campaign, target => target.DescribeAsync(), cancellation).ConfigureAwait(false);
        Bids.Terms.Note(campaign, status is null ? null : CampaignTerms.Of(status.Settings, status.Paused));
        return status ?? throw BidOrleansException.UnknownCampaign(campaign);
    }

    /// <summary>A page of up to <paramref name="limit"/> campaigns, at most 500, in order of id.</summary>
    public Task<CampaignPage> ListCampaignsAsync(
        string? cursor = null,
        int limit = 100,
        CancellationToken cancellation = default
    ) => SearchCampaignsAsync(new() { Cursor = cursor, Limit = limit }, cancellation);

    /// <summary>
    /// A page of the campaigns that a query finds, with the totals of them all. It activates no campaign.
    /// </summary>
    public Task<CampaignPage> SearchCampaignsAsync(CampaignQuery query, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(query);
        query.Validate();
        return calls.RetryAsync(() => Cluster.Roster.SearchAsync(query), cancellation);
    }

    /// <summary>Stops a campaign's bids. It still takes outcomes.</summary>
    public Task PauseCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        SetPausedAsync(campaign, paused: true, check: null, cancellation);

    /// <summary>Lets a paused campaign bid again.</summary>
    public Task ResumeCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        SetPausedAsync(campaign, paused: false, check: null, cancellation);

    /// <summary>Deletes a campaign, its outcomes and its models.</summary>
    public Task DeleteCampaignAsync(string campaign, CancellationToken cancellation = default) =>
        DeleteAsync(campaign, check: null, cancellation);

    /// <summary>Adds to a campaign's spend or takes from it. If it throws, send it again: it will count once.</summary>
    public Task AdjustSpendAsync(string campaign, Adjustment adjustment, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(adjustment);
        adjustment.Validate();
        return ChangeAsync(campaign, target => target.AdjustAsync(adjustment, Name), cancellation);
    }

    /// <summary>A campaign's last 1,000 adjustments, newest first.</summary>
    public async Task<IReadOnlyList<Adjustment>> ListAdjustmentsAsync(
        string campaign,
        CancellationToken cancellation = default
    ) => await CallAsync(campaign, target => target.AdjustmentsAsync(), cancellation).ConfigureAwait(false);

    /// <summary>
    /// Serves the last model that was kept from before a time, and goes on learning from it. The outcomes since then
    /// teach nothing. For a member of a market, this rolls the market back, for all its members.
    /// </summary>
    public Task RollBackAsync(string campaign, DateTimeOffset before, CancellationToken cancellation = default) =>
        ChangeAsync(campaign, target => target.RollBackAsync(before, Name), cancellation);

    /// <summary>
    /// Returns whether it created the campaign. <paramref name="change"/> gets the settings as they are, or null if
    /// there is no such campaign.
    /// </summary>
    internal async Task<bool> SetAsync(
        string campaign,
        Func<CampaignSettings?, SettingsChange> change,
        CancellationToken cancellation
    )
    {
        Func<ICampaignCalls, Task> Put(TaggedSettings? read)
        {
            var wanted = change(read?.Settings);
            wanted.Settings.Validate();
            return target => target.PutAsync(wanted, read?.ETag, Name);
        }

        return await ChangeAsReadAsync(campaign, Put, cancellation).ConfigureAwait(false) is null;
    }

    /// <summary><paramref name="check"/> gets the settings as they are, and may throw.</summary>
    internal Task SetPausedAsync(
        string campaign,
        bool paused,
        Action<CampaignSettings?>? check,
        CancellationToken cancellation
    ) =>
        ChangeAsReadAsync(
            campaign,
            read =>
            {
                check?.Invoke(read?.Settings);
                return target => target.PauseAsync(paused, read?.ETag, Name);
            },
            cancellation
        );

    /// <inheritdoc cref="SetPausedAsync"/>
    internal Task DeleteAsync(string campaign, Action<CampaignSettings?>? check, CancellationToken cancellation) =>
        ChangeAsReadAsync(
            campaign,
            read =>
            {
                check?.Invoke(read?.Settings);
                return target => target.DeleteAsync(read?.ETag, Name);
            },
            cancellation
        );

    internal ArchiveChannel ArchiveOf(string campaign, CancellationToken cancellation) =>
        new(Cluster, calls, CampaignId.Check(campaign), cancellation);

    /// <inheritdoc cref="ICampaignCalls.RestoreAsync"/>
    internal Task RestoreAsync(string campaign, CampaignArchive archive, CancellationToken cancellation) =>
        ChangeAsync(campaign, target => target.RestoreAsync(archive, Name), cancellation);

    /// <inheritdoc cref="ICampaignCalls.SummarizeAsync"/>
    internal Task<CampaignStatus?> SummarizeAsync(string campaign, CancellationToken cancellation) =>
        CallAsync(campaign, target => target.SummarizeAsync(), cancellation);

    internal Task<CampaignHistory> HistoryAsync(string campaign, CancellationToken cancellation) =>
        CallAsync(campaign, target => target.HistoryAsync(), cancellation);

    /// <inheritdoc cref="ITrainerCalls.CatchUpAsync"/>
    internal Task FinishFitsAsync(string campaign, CancellationToken cancellation) =>
        Cluster.Trainer(campaign).CatchUpAsync().WaitAsync(cancellation);

    internal Task<T> CallAsync<T>(string campaign, Func<ICampaignCalls, Task<T>> call, CancellationToken cancellation)
    {
        CampaignId.Check(campaign);
        return calls.RetryAsync(() => call(Cluster.Campaign(campaign)), cancellation);
    }

    /// <summary>
    /// Reads the campaign, changes it on condition that it is still as it was read, and returns what was read. If
    /// another change comes between, it starts again.
    /// </summary>
    private async Task<TaggedSettings?> ChangeAsReadAsync(
        string campaign,
        Func<TaggedSettings?, Func<ICampaignCalls, Task>> plan,
        CancellationToken cancellation
    )
    {
        for (var attempt = 1; ; attempt++)
        {
            var read = await CallAsync(campaign, target => target.SettingsAsync(), cancellation).ConfigureAwait(false);
            try
            {
                await ChangeAsync(campaign, plan(read), cancellation).ConfigureAwait(false);
                return read;
            }
            catch (BidOrleansException refusal) when (refusal.IsStale && attempt < MaxUpdateAttempts)
            {
                // Another change came between the two calls.
            }
        }
    }

    private async Task ChangeAsync(string campaign, Func<ICampaignCalls, Task> change, CancellationToken cancellation)
    {
        CampaignId.Check(campaign);
        await calls.RetryAsync(() => change(Cluster.Campaign(campaign)), cancellation).ConfigureAwait(false);
        Bids.Terms.Forget(campaign);
        await PrimeAsync(campaign, cancellation).ConfigureAwait(false);
    }

    /// <summary>Warms a silo's cache, and brings back the campaign's terms.</summary>
    private async Task PrimeAsync(string campaign, CancellationToken cancellation)
    {
        Task priming = Bids.BidManyAsync(
            [MessageOf(campaign, ZeroValueAuction)],
            TimeSpan.FromSeconds(2),
            cancellation
        );
        await priming.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
