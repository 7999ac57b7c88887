using BidOrleans.Learning;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Asks a cluster for bids, reports their outcomes and manages campaigns. Keep one, and share it between threads.
/// Bad input throws <see cref="InvalidInputException"/>, and a refusal throws <see cref="BidOrleansException"/>.
/// </summary>
public sealed partial class BidOrleansClient
{
    /// <summary>An auction that gets no bid, but shows whether its campaign is there.</summary>
    private static readonly BidRequest ZeroValueAuction = new(0);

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

    /// <summary>The name under which this client's changes are recorded.</summary>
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
    /// A client that shares these connections, and whose changes to campaigns are recorded under this name. It is cheap
    /// to make.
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
            IsReplayed = auction.IsReplayed,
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

    internal Task<WinCurveReply> CurveAsync(string campaign, BidRequest auction, CancellationToken cancellation)
    {
        var message = MessageOf(campaign, auction);
        return calls.RetryAsync(
            () => Cluster.Bids.CurveAsync(message, hasId: auction.AuctionId is not null),
            cancellation
        );
    }

    internal async Task<IReadOnlyList<BidResult>> BidManyAsync(
        string campaign,
        IReadOnlyList<BidRequest> auctions,
        TimeSpan? deadline,
        CancellationToken cancellation
    )
    {
        CallLimits.CheckBatch(auctions);
        BidMessage[] messages =
        [
            .. auctions.DefaultIfEmpty(ZeroValueAuction).Select(auction => MessageOf(campaign, auction)),
        ];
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
}
