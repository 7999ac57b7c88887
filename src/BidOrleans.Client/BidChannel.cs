using System.Collections.Concurrent;
using System.Diagnostics;
using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans;

/// <summary>How bids reach a silo, and what is bid when none answers in time.</summary>
internal sealed class BidChannel
{
    /// <summary>A batch larger than this is slow because it is large, so asking a second silo would only add to the work.</summary>
    private const int MaxHedgedBatch = 100;

    private readonly ConcurrentDictionary<string, Fallback> fallbacks = new();
    private readonly IBidGrain worker;
    private readonly TimeSpan usualDeadline;

    // Its answer is null for a bid whose campaign is cold, which is then asked for alone.
    private readonly Combiner<BidMessage, BidReply?>? combiner;

    public BidChannel(IBidGrain worker, TimeSpan usualDeadline, bool combines)
    {
        (this.worker, this.usualDeadline) = (worker, usualDeadline);
        combiner = combines
            ? new(
                (_, auctions) =>
                    ClusterCalls.HedgeAsync(
                        worker.BidIfWarmAsync,
                        auctions.AsImmutable(),
                        usualDeadline,
                        CancellationToken.None
                    )
            )
            : null;
    }

    public async Task<BidResult> BidAsync(BidMessage auction, TimeSpan deadline, CancellationToken cancellation)
    {
        var isBusy = combiner?.Enter() == true;
        try
        {
            var started = Stopwatch.GetTimestamp();
            var reply =
                isBusy && deadline == usualDeadline
                    ? await combiner!.AskAsync("", auction).WaitAsync(cancellation).ConfigureAwait(false)
                    : null;
            reply ??= await ClusterCalls
                .HedgeAsync(
                    static call => call.Worker.BidAsync(call.Auction).AsTask(),
                    (Worker: worker, Auction: auction),
                    ClusterCalls.Left(started, deadline),
                    cancellation
                )
                .ConfigureAwait(false);
            Note(auction.Campaign, reply.Fallback);
            return reply.Status == BidStatus.UnknownCampaign
                ? throw BidOrleansException.UnknownCampaign(auction.Campaign)
                : BidResult.Of(auction, reply);
        }
        catch (BidOrleansException) when (fallbacks.TryGetValue(auction.Campaign, out var fallback))
        {
            return BidResult.Of(auction, fallback);
        }
        finally
        {
            combiner?.Leave();
        }
    }

    /// <summary>
    /// For auctions of several campaigns. One that is unknown, cold or refused gets its fallback or a reason for no bid,
    /// and the others bid. It throws only if no auction has an answer.
    /// </summary>
    public async Task<BidResult[]> BidEachAsync(BidMessage[] auctions, TimeSpan deadline)
    {
        // The rest of the time is for the answer to come back. With one campaign, nothing is gained by giving up sooner.
        var isOneCampaign = Array.TrueForAll(auctions, auction => auction.Campaign == auctions[0].Campaign);
        var patience = isOneCampaign ? deadline : deadline / 2;
        BidOrleansException? failure = null;
        BidReply[]? replies = null;
        try
        {
            replies = await ClusterCalls
                .HedgeAsync(
                    call => worker.BidEachAsync(call, patience),
                    auctions.AsImmutable(),
                    deadline,
                    CancellationToken.None
                )
                .ConfigureAwait(false);
        }
        catch (BidOrleansException outage)
        {
            failure = outage;
        }

        BidResult[] results = [.. auctions.Select((auction, i) => ResultOf(auction, replies?[i]))];
        return Array.TrueForAll(results, result => result.Reason == BidResult.Unavailable)
            ? throw failure ?? new(Refusal.Unavailable, "No campaign of these bids could be loaded in time.")
            : results;
    }

    /// <summary>For auctions of one campaign. If it is unknown, that is a reason for no bid rather than an error.</summary>
    public async Task<BidResult[]> BidManyAsync(
        BidMessage[] auctions,
        TimeSpan deadline,
        CancellationToken cancellation
    )
    {
        try
        {
            var replies = await (
                auctions.Length <= MaxHedgedBatch
                    ? ClusterCalls.HedgeAsync(worker.BidManyAsync, auctions.AsImmutable(), deadline, cancellation)
                    : ClusterCalls.RetryAsync(() => worker.BidManyAsync(auctions.AsImmutable()), deadline, cancellation)
            ).ConfigureAwait(false);
            for (var i = 0; i < auctions.Length; i++)
                Note(auctions[i].Campaign, replies[i].Fallback);
            return [.. auctions.Zip(replies, BidResult.Of)];
        }
        catch (BidOrleansException)
        {
            var known = Array.ConvertAll(auctions, auction => fallbacks.GetValueOrDefault(auction.Campaign));
            if (Array.Exists(known, fallback => fallback is null))
                throw;
            return [.. auctions.Zip(known, (auction, fallback) => BidResult.Of(auction, fallback!))];
        }
    }

    /// <summary>Remembers a campaign's fallback, or that it has none.</summary>
    public void Note(string campaign, Fallback? fallback)
    {
        if (fallbacks.GetValueOrDefault(campaign) == fallback)
            return;
        if (fallback is null)
            fallbacks.TryRemove(campaign, out _);
        else
            fallbacks[campaign] = fallback;
    }

    private BidResult ResultOf(BidMessage auction, BidReply? reply)
    {
        if (reply is null or { Status: BidStatus.Unavailable })
        {
            return fallbacks.TryGetValue(auction.Campaign, out var fallback)
                ? BidResult.Of(auction, fallback)
                : new() { Reason = BidResult.Unavailable };
        }

        Note(auction.Campaign, reply.Fallback);
        return BidResult.Of(auction, reply);
    }
}
