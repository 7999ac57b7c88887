using BidOrleans.Learning;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Asks a cluster for bids, reports their outcomes and manages campaigns. Keep one, and share it between threads.
/// Bad input throws <see cref="InvalidInputException"/>, and a refusal throws <see cref="BidOrleansException"/>.
/// </summary>
public sealed class BidOrleansClient
{
    private const int MaxUpdateAttempts = 32;

    /// <summary>An auction that gets no bid, but shows whether its campaign is there.</summary>
    private static readonly BidRequest Worthless = new(0);

    private readonly ClusterCalls calls;
    private readonly NameAnnouncer announcer;
    private readonly Random random;

    /// <summary>
    /// The client whose connections and knowledge of campaigns this one shares, if it came from <see cref="As"/>.
    /// </summary>
    private readonly BidOrleansClient? origin;

    /// <summary>Makes a client of the cluster that <paramref name="grains"/> reaches.</summary>
    /// <param name="grains">An Orleans client, or a silo's grain factory.</param>
    public BidOrleansClient(IGrainFactory grains)
        : this(new OrleansCluster(grains), TimeProvider.System, Random.Shared) { }

    internal BidOrleansClient(ICluster cluster, TimeProvider time, Random random)
    {
        Cluster = cluster;
        this.random = random;
        calls = new(time);
        announcer = new(time);
    }

    private BidOrleansClient(BidOrleansClient origin, string? name)
    {
        this.origin = origin;
        Name = name;
        Cluster = origin.Cluster;
        random = origin.random;
        calls = origin.calls;
        announcer = origin.announcer;
        BidDeadline = origin.BidDeadline;
        ReportDeadline = origin.ReportDeadline;
    }

    /// <summary>How long a bid may take. A batch gets a further millisecond for each auction. Default 500 ms.</summary>
    public TimeSpan BidDeadline { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>How long a report of outcomes may take. Default 10 s.</summary>
    public TimeSpan ReportDeadline { get; init; } = TimeSpan.FromSeconds(10);

    internal ICluster Cluster { get; }

    /// <summary>The key under which its changes are recorded.</summary>
    internal string? Name { get; }

    internal bool CombinesCalls { get; init; } = true;

    // Orleans can make a grain's reference only once it is connected, which may be after this is constructed.
    internal BidChannel Bids =>
        field
        ?? origin?.Bids
        ?? LazyInitializer.EnsureInitialized(ref field, () => new(Cluster, calls, BidDeadline, CombinesCalls));

    internal OutcomeChannel Outcomes =>
        field
        ?? origin?.Outcomes
        ?? LazyInitializer.EnsureInitialized(ref field, () =>
            new(Cluster.Intake, calls, ReportDeadline, CombinesCalls)
        );

    /// <summary>
    /// The same client, but that its changes to campaigns are recorded under this name. It is cheap to make.
    /// </summary>
    public BidOrleansClient As(string? name) => new(origin ?? this, name);

    /// <summary>
    /// What to bid. Past the deadline it throws, unless this client has seen that the campaign has a fallback factor.
    /// </summary>
    public Task<BidResult> BidAsync(string campaign, BidRequest auction, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return Bids.BidAsync(MessageOf(campaign, auction), BidDeadline, cancellation).AsTask();
    }

    /// <summary>What to bid in each of up to 10,000 auctions, in one call.</summary>
    public Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        IReadOnlyList<BidRequest> auctions,
        CancellationToken cancellation = default
    ) => BidManyAsync(campaign, auctions, null, cancellation);

    /// <summary>
    /// What several campaigns bid, in one call. One that is unknown or cannot be reached gets the reason
    /// <c>unknown-campaign</c> or <c>unavailable</c>, and the rest bid.
    /// </summary>
    public async Task<IReadOnlyList<BidResult>> BidTogetherAsync(
        IReadOnlyList<CampaignRequest> requests,
        CancellationToken cancellation = default
    ) =>
        await Bids.BidTogetherAsync(MessagesOf(requests), DeadlineFor(requests.Count))
            .AsTask()
            .WaitAsync(cancellation)
            .ConfigureAwait(false);

    /// <summary>
    /// Reports one outcome, and returns once it is durable. If it throws, send it again: it will count once.
    /// </summary>
    public Task<Receipt> ReportAsync(string campaign, Outcome outcome, CancellationToken cancellation = default) =>
        ReportManyAsync(campaign, [outcome], cancellation);

    /// <summary>
    /// Reports up to 10,000 outcomes, and returns once they are durable. If it throws, send them again: each will count
    /// once.
    /// </summary>
    public async Task<Receipt> ReportManyAsync(
        string campaign,
        IReadOnlyList<Outcome> outcomes,
        CancellationToken cancellation = default
    ) =>
        Receipt.Of(
            await Outcomes
                .ReportAsync(CampaignId.Check(campaign), ToMessages(outcomes), cancellation)
                .ConfigureAwait(false)
        );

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

    /// <summary>Where a campaign stands.</summary>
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

    /// <summary>A page of the campaigns that a query finds, with the totals of them all. It wakes none.</summary>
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
        Func<ICampaignCalls, Task> Put(StampedSettings? read)
        {
            var wanted = change(read?.Settings);
            wanted.Settings.Validate();
            return target => target.PutAsync(wanted, read?.Stamp, Name);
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
                return target => target.PauseAsync(paused, read?.Stamp, Name);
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
                return target => target.DeleteAsync(read?.Stamp, Name);
            },
            cancellation
        );

    internal static OutcomeMessage[] ToMessages(IReadOnlyList<Outcome> outcomes)
    {
        CallLimits.CheckBatch(outcomes);
        var messages = new OutcomeMessage[outcomes.Count];
        for (var i = 0; i < messages.Length; i++)
            messages[i] = OutcomeMessage.Of(outcomes[i], i);
        return messages;
    }

    internal BidMessage MessageOf(string campaign, BidRequest auction)
    {
        var features = auction.AllFeatures;
        var facts = new Auction(auction.Value, auction.Floor, features.Memory);
        var message = BidMessage.Of(campaign, facts, auction.BaselineBid, auction.AuctionId, random);
        var namesAreDue = !features.Names.IsEmpty && announcer.IsDue(campaign, features.Span);
        if (!namesAreDue && auction.IsPlain)
            return message;
        return message with
        {
            Currency = auction.Currency,
            SpendPerPrice = auction.SpendPerPrice,
            MinModelVersion = auction.MinModelVersion,
            IsTest = auction.IsTest,
            Exchange = auction.Exchange,
            FeatureNames = namesAreDue ? [.. features.Names] : null,
        };
    }

    /// <summary>Each impression gets a number, from 1.</summary>
    internal BidMessage[] MessagesOf(IReadOnlyList<CampaignRequest> requests)
    {
        CallLimits.CheckBatch(requests);
        Dictionary<string, int>? impressions = null;
        var messages = new BidMessage[requests.Count];
        for (var i = 0; i < messages.Length; i++)
        {
            messages[i] = MessageOf(requests[i].Campaign, requests[i].Auction);
            if (requests[i].Impression is not { Length: > 0 } impression)
                continue;
            (impressions ??= []).TryAdd(impression, impressions.Count + 1);
            messages[i] = messages[i] with { PlainImpression = impressions[impression] };
        }

        return messages;
    }

    internal TimeSpan DeadlineFor(int auctions) =>
        auctions <= 1 ? BidDeadline : BidDeadline + TimeSpan.FromMilliseconds(auctions);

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

    internal Task<WinCurveReply> CurveAsync(string campaign, BidRequest auction, CancellationToken cancellation)
    {
        var message = MessageOf(campaign, auction);
        return calls.RetryAsync(
            () => Cluster.Bids.CurveAsync(message, hasId: auction.AuctionId is not null),
            cancellation
        );
    }

    /// <inheritdoc cref="ITrainerCalls.CatchUpAsync"/>
    internal Task FinishFitsAsync(string campaign, CancellationToken cancellation) =>
        Cluster.Trainer(campaign).CatchUpAsync().WaitAsync(cancellation);

    internal async Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        IReadOnlyList<BidRequest> auctions,
        TimeSpan? deadline,
        CancellationToken cancellation
    )
    {
        CallLimits.CheckBatch(auctions);
        BidMessage[] messages = [.. auctions.DefaultIfEmpty(Worthless).Select(auction => MessageOf(campaign, auction))];
        var results = await Bids.BidManyAsync(messages, deadline ?? DeadlineFor(auctions.Count), cancellation)
            .ConfigureAwait(false);
        return results[0].Reason == NoBid.UnknownCampaign
            ? throw BidOrleansException.UnknownCampaign(campaign)
            : results[..auctions.Count];
    }

    /// <summary>The same call as a bid, to a worker that does nothing.</summary>
    internal async Task<BidResult> BidEmptyAsync(string campaign, BidRequest auction)
    {
        var message = MessageOf(campaign, auction);
        return BidResult.Of(message, await Cluster.Empty.BidAsync(message).ConfigureAwait(false));
    }

    internal Task<T> CallAsync<T>(string campaign, Func<ICampaignCalls, Task<T>> call, CancellationToken cancellation)
    {
        CampaignId.Check(campaign);
        return calls.RetryAsync(() => call(Cluster.Campaign(campaign)), cancellation);
    }

    /// <summary>
    /// Makes a change to the campaign as it has just been read, and returns what was read. If another change comes
    /// between, it reads and plans again.
    /// </summary>
    private async Task<StampedSettings?> ChangeAsReadAsync(
        string campaign,
        Func<StampedSettings?, Func<ICampaignCalls, Task>> plan,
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
        Task priming = Bids.BidManyAsync([MessageOf(campaign, Worthless)], TimeSpan.FromSeconds(2), cancellation);
        await priming.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
