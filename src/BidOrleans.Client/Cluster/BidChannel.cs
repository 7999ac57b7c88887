using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>How bids reach a silo, and what is bid when none answers in time.</summary>
internal sealed class BidChannel
{
    /// <summary>
    /// A batch larger than this is slow because it is large, so asking a second silo would only add to the work.
    /// </summary>
    private const int MaxHedgedBatch = 100;

    private readonly ICluster cluster;
    private readonly ClusterCalls calls;
    private readonly TimeSpan usualDeadline;

    // Its answer is null for a bid whose campaign is cold, which is then asked for alone.
    private readonly CallBatcher<BidMessage, BidReply?>? batcher;

    public BidChannel(ICluster cluster, ClusterCalls calls, TimeSpan usualDeadline, bool combines)
    {
        this.cluster = cluster;
        this.calls = calls;
        Health = new(cluster.Empty, calls);
        Drops = new(cluster, calls.Time);
        this.usualDeadline = usualDeadline;
        batcher = combines
            ? new((_, auctions) => HedgeAsync(Worker.BidIfWarmAsync, auctions, usualDeadline, CancellationToken.None))
            : null;
    }

    public KnownTerms Terms { get; } = new();

    public ClusterHealth Health { get; }

    public DropChannel Drops { get; }

    private IBidCalls Worker => cluster.LocalBids ?? cluster.Bids;

    public async ValueTask<BidResult> BidAsync(BidMessage auction, TimeSpan deadline, CancellationToken cancellation)
    {
        if (Health.IsDown && FallbackOf(auction) is { } immediate)
            return immediate;
        RefuseToReserveWhileDown(auction);
        try
        {
            var reply = await AskAsync(auction, deadline, cancellation).ConfigureAwait(false);
            Terms.Note(auction.Campaign, reply.Terms);
            var result = ResultOf(auction, reply);
            return result.Reason == NoBid.UnknownCampaign
                ? throw BidOrleansException.UnknownCampaign(auction.Campaign)
                : result;
        }
        catch (BidOrleansException refusal)
        {
            if (refusal.Refusal == Refusal.Unavailable)
                Health.Suspect();
            if (FallbackOf(auction) is { } fallback)
                return fallback;
            throw;
        }
    }

    /// <summary>
    /// For auctions of any campaigns. One that is unknown or cannot be reached gets a reason for no bid, and the rest
    /// bid. It throws if none can be reached.
    /// </summary>
    public async ValueTask<BidResult[]> BidTogetherAsync(BidMessage[] auctions, TimeSpan deadline)
    {
        if (auctions is [var only])
        {
            try
            {
                return [await BidAsync(only, deadline, CancellationToken.None).ConfigureAwait(false)];
            }
            catch (BidOrleansException refusal) when (refusal.Refusal == Refusal.UnknownCampaign)
            {
                return [new() { Reason = NoBid.UnknownCampaign }];
            }
        }

        var replies = auctions.Length == 0 ? [] : await BidEachAsync(auctions, deadline).ConfigureAwait(false);
        BidResult[] results = [.. auctions.Zip(replies, ResultOf)];
        return results.Length > 0 && Array.TrueForAll(results, result => result.Reason == NoBid.Unavailable)
            ? throw new BidOrleansException(Refusal.Unavailable, "The cluster did not answer in time.")
            : results;
    }

    /// <summary>
    /// For auctions of one campaign. If it is unknown, that is a reason for no bid rather than an error.
    /// </summary>
    public async Task<BidResult[]> BidManyAsync(
        BidMessage[] auctions,
        TimeSpan deadline,
        CancellationToken cancellation
    )
    {
        if (Health.IsDown && FallbacksOf(auctions) is { } immediate)
            return immediate;
        RefuseToReserveWhileDown(auctions[0]);
        try
        {
            var replies = await HedgeAsync(Worker.BidManyAsync, auctions, deadline, cancellation).ConfigureAwait(false);
            Terms.Note(auctions[0].Campaign, replies[^1].Terms);
            return [.. auctions.Zip(replies, ResultOf)];
        }
        catch (BidOrleansException refusal)
        {
            if (refusal.Refusal == Refusal.Unavailable)
                Health.Suspect();
            if (FallbacksOf(auctions) is { } fallbacks)
                return fallbacks;
            throw;
        }
    }

    /// <summary>
    /// For auctions of several campaigns. The reply is null where no silo answered, or the campaign could not be loaded
    /// in time.
    /// </summary>
    public async Task<BidReply?[]> BidEachAsync(BidMessage[] auctions, TimeSpan deadline)
    {
        var answers = new BidReply?[auctions.Length];
        if (Health.IsDown)
            return answers;

        // A cold campaign gets half of the deadline to load, so that the others' bids still return in time. A lone
        // campaign gets all of it.
        var isOneCampaign = Array.TrueForAll(auctions, auction => auction.Campaign == auctions[0].Campaign);
        var loadTimeout = isOneCampaign ? deadline : deadline / 2;
        try
        {
            var replies = await HedgeAsync(
                    call => Worker.BidEachAsync(call, loadTimeout),
                    auctions,
                    deadline,
                    CancellationToken.None
                )
                .ConfigureAwait(false);
            for (var i = 0; i < replies.Length; i++)
            {
                if (replies[i].Reason == NoBid.Unavailable)
                    continue;
                Terms.Note(auctions[i].Campaign, replies[i].Terms);
                answers[i] = replies[i];
            }
        }
        catch (BidOrleansException)
        {
            Health.Suspect();
        }

        return answers;
    }

    private static HedgePolicy PolicyFor(bool hasBudget) => hasBudget ? HedgePolicy.BudgetedBid : HedgePolicy.Bid;

    private Task<T> HedgeAsync<T>(
        Func<Immutable<BidMessage[]>, Task<T>> call,
        BidMessage[] auctions,
        TimeSpan deadline,
        CancellationToken cancellation
    ) =>
        auctions.Length <= MaxHedgedBatch
            ? calls.HedgeAsync(
                call,
                auctions.AsImmutable(),
                deadline,
                PolicyFor(Array.Exists(auctions, HasBudget)),
                cancellation
            )
            : calls.RetryAsync(() => call(auctions.AsImmutable()), deadline, cancellation);

    /// <summary>A warm campaign of this process answers at once, with no timer and no task.</summary>
    private ValueTask<BidReply> AskAsync(BidMessage auction, TimeSpan deadline, CancellationToken cancellation)
    {
        if (cluster.LocalBids is not { } local)
        {
            return new(
                batcher is null
                    ? AskAloneAsync(auction, deadline, cancellation)
                    : AskWithOthersAsync(auction, deadline, cancellation)
            );
        }

        var answer = local.BidAsync(auction);
        return answer.IsCompletedSuccessfully
            ? answer
            : new(WaitForAsync(answer.AsTask(), auction, deadline, cancellation));
    }

    /// <summary>The call is made again only if it fails, as when the campaign is moving to another silo.</summary>
    private Task<BidReply> WaitForAsync(
        Task<BidReply> first,
        BidMessage auction,
        TimeSpan deadline,
        CancellationToken cancellation
    )
    {
        var answer = first;
        Task<BidReply> Call() => answer = answer.IsFaulted ? Worker.BidAsync(auction).AsTask() : answer;
        return calls.HedgeAsync<Func<Task<BidReply>>, BidReply>(
            static call => call(),
            Call,
            deadline,
            HedgePolicy.Bid,
            cancellation
        );
    }

    private Task<BidReply> AskAloneAsync(BidMessage auction, TimeSpan deadline, CancellationToken cancellation) =>
        calls.HedgeAsync(
            static call => call.Worker.BidAsync(call.Auction).AsTask(),
            (Worker, Auction: auction),
            deadline,
            PolicyFor(HasBudget(auction)),
            cancellation
        );

    private async Task<BidReply> AskWithOthersAsync(
        BidMessage auction,
        TimeSpan deadline,
        CancellationToken cancellation
    )
    {
        var isBusy = batcher!.Enter();
        try
        {
            var started = calls.Time.GetTimestamp();
            var reply =
                isBusy && deadline == usualDeadline
                    ? await batcher.AskAsync("", auction).WaitAsync(cancellation).ConfigureAwait(false)
                    : null;
            return reply
                ?? await AskAloneAsync(auction, calls.Left(started, deadline), cancellation).ConfigureAwait(false);
        }
        finally
        {
            batcher.Leave();
        }
    }

    /// <summary>
    /// When the silos come back, they would answer every queued request, and reserve money for bids that were never
    /// placed.
    /// </summary>
    private void RefuseToReserveWhileDown(BidMessage auction)
    {
        if (Health.IsDown && HasBudget(auction))
            throw new BidOrleansException(Refusal.Unavailable, "The cluster could not be reached.");
    }

    /// <summary>An auction of no value only checks its campaign, so it is not counted as a dropped bid.</summary>
    private BidResult ResultOf(BidMessage auction, BidReply? reply)
    {
        if (reply is null)
            return FallbackOf(auction) ?? new() { Reason = NoBid.Unavailable };
        if (auction.Value > 0)
            Drops.Note(auction.Campaign, reply.Reason);
        return BidResult.Of(auction, reply);
    }

    private bool HasBudget(BidMessage auction) => Terms.Of(auction.Campaign)?.HasBudget == true;

    private BidResult? FallbackOf(BidMessage auction) => BidResult.FallbackOf(auction, Terms.Of(auction.Campaign));

    private BidResult[]? FallbacksOf(BidMessage[] auctions)
    {
        var terms = Terms.Of(auctions[0].Campaign);
        BidResult[] fallbacks =
        [
            .. auctions.Select(auction => BidResult.FallbackOf(auction, terms)).OfType<BidResult>(),
        ];
        return fallbacks.Length == auctions.Length ? fallbacks : null;
    }
}
