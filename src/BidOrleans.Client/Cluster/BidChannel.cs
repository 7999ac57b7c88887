using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>How bids reach a silo, and what is bid when none answers in time.</summary>
internal sealed class BidChannel
{
    /// <summary>A batch larger than this is slow because it is large, so asking a second silo would only add to the work.</summary>
    private const int MaxHedgedBatch = 100;

    private readonly IBidCalls worker;
    private readonly ClusterCalls calls;
    private readonly TimeSpan usualDeadline;

    // Its answer is null for a bid whose campaign is cold, which is then asked for alone.
    private readonly CallBatcher<BidMessage, BidReply?>? batcher;

    public BidChannel(ICluster cluster, ClusterCalls calls, TimeSpan usualDeadline, bool combines)
    {
        worker = cluster.Bids;
        this.calls = calls;
        Health = new(cluster.Empty, calls);
        this.usualDeadline = usualDeadline;
        batcher = combines
            ? new((_, auctions) => HedgeAsync(worker.BidIfWarmAsync, auctions, usualDeadline, CancellationToken.None))
            : null;
    }

    public KnownTerms Terms { get; } = new();

    public ClusterHealth Health { get; }

    public async Task<BidResult> BidAsync(BidMessage auction, TimeSpan deadline, CancellationToken cancellation)
    {
        if (Health.IsDown && FallbackOf(auction) is { } immediate)
            return immediate;
        RefuseToReserveWhileDown(auction);
        var isBusy = batcher?.Enter() == true;
        try
        {
            var started = calls.Time.GetTimestamp();
            var reply =
                isBusy && deadline == usualDeadline
                    ? await batcher!.AskAsync("", auction).WaitAsync(cancellation).ConfigureAwait(false)
                    : null;
            reply ??= await calls
                .HedgeAsync(
                    static call => call.Worker.BidAsync(call.Auction).AsTask(),
                    (Worker: worker, Auction: auction),
                    calls.Left(started, deadline),
                    HasBudget(auction),
                    cancellation
                )
                .ConfigureAwait(false);
            Terms.Note(auction.Campaign, reply.Terms);
            return reply.WhyNoBid() == NoBid.UnknownCampaign
                ? throw BidOrleansException.UnknownCampaign(auction.Campaign)
                : BidResult.Of(auction, reply);
        }
        catch (BidOrleansException refusal)
        {
            if (refusal.Refusal == Refusal.Unavailable)
                Health.Suspect();
            if (FallbackOf(auction) is { } fallback)
                return fallback;
            throw;
        }
        finally
        {
            batcher?.Leave();
        }
    }

    /// <summary>For auctions of one campaign. If it is unknown, that is a reason for no bid rather than an error.</summary>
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
            var call =
                auctions.Length <= MaxHedgedBatch
                    ? HedgeAsync(worker.BidManyAsync, auctions, deadline, cancellation)
                    : calls.RetryAsync(() => worker.BidManyAsync(auctions.AsImmutable()), deadline, cancellation);
            var replies = await call.ConfigureAwait(false);
            Terms.Note(auctions[0].Campaign, replies[^1].Terms);
            return [.. auctions.Zip(replies, BidResult.Of)];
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

    /// <summary>For auctions of several campaigns. The reply is null where no silo answered, or the campaign could not be loaded in time.</summary>
    public async Task<BidReply?[]> BidEachAsync(BidMessage[] auctions, TimeSpan deadline)
    {
        var answers = new BidReply?[auctions.Length];
        if (Health.IsDown)
            return answers;

        // The rest of the time is for the answer to come back. With one campaign, nothing is gained by giving up sooner.
        var isOneCampaign = Array.TrueForAll(auctions, auction => auction.Campaign == auctions[0].Campaign);
        var patience = isOneCampaign ? deadline : deadline / 2;
        try
        {
            var replies = await HedgeAsync(
                    call => worker.BidEachAsync(call, patience),
                    auctions,
                    deadline,
                    CancellationToken.None
                )
                .ConfigureAwait(false);
            foreach (var (i, reply) in replies.Index().Where(answer => answer.Item.WhyNoBid() != NoBid.Unavailable))
            {
                Terms.Note(auctions[i].Campaign, reply.Terms);
                answers[i] = reply;
            }
        }
        catch (BidOrleansException)
        {
            Health.Suspect();
        }

        return answers;
    }

    private Task<T> HedgeAsync<T>(
        Func<Immutable<BidMessage[]>, Task<T>> call,
        BidMessage[] auctions,
        TimeSpan deadline,
        CancellationToken cancellation
    ) => calls.HedgeAsync(call, auctions.AsImmutable(), deadline, Array.Exists(auctions, HasBudget), cancellation);

    /// <summary>Silos that come back would answer all that was asked meanwhile, and hold money for bids that nobody placed.</summary>
    private void RefuseToReserveWhileDown(BidMessage auction)
    {
        if (Health.IsDown && HasBudget(auction))
            throw new BidOrleansException(Refusal.Unavailable, "The cluster could not be reached.");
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
