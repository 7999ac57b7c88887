using BidOrleans.Grains.Tickets;

namespace BidOrleans.Grains.Bids;

/// <summary>Reentrant, so that a bid which waits for a cold campaign holds up no other.</summary>
[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-bids")]
internal sealed class BidGrain(
    SnapshotCache cache,
    SilenceRecorder silence,
    StoreOpener store,
    SiloMetrics metrics,
    TimeProvider clock
) : Grain, IBidGrain, IDisposable
{
    private const int CurvePoints = 200;
    private static readonly BidReply Unknown = new() { Status = BidStatus.UnknownCampaign };

    private readonly TicketSealer sealer = new(store.Keys);

    public ValueTask<BidReply> BidAsync(BidMessage auction) =>
        BidIfWarm(auction) is { } reply ? new(reply) : LoadAndBidAsync(auction);

    public Task<BidReply?[]> BidIfWarmAsync(Immutable<BidMessage[]> auctions) =>
        Task.FromResult(Array.ConvertAll(auctions.Value, BidIfWarm));

    public async Task<BidReply[]> BidManyAsync(Immutable<BidMessage[]> auctions)
    {
        var replies = new BidReply[auctions.Value.Length];
        for (var i = 0; i < replies.Length; i++)
            replies[i] = await BidAsync(auctions.Value[i]);
        return replies;
    }

    public async Task<WinCurveReply> CurveAsync(BidMessage auction)
    {
        var served = await cache.GetAsync(auction.Campaign, auction.MinModelVersion)
            ?? throw BidOrleansException.UnknownCampaign(auction.Campaign);
        var facts = FactsOf(auction);
        var usual = served.Snapshot.UsualBid(facts);
        double[] bids =
        [
            .. Enumerable
                .Range(0, CurvePoints + 1)
                .Select(i => double.Lerp(facts.Floor, facts.Value, (double)i / CurvePoints))
                .Append(usual)
                .Distinct()
                .Order(),
        ];
        return new(
            usual,
            served.Snapshot.WinProbability(facts, usual),
            served.ModelVersion,
            bids,
            Array.ConvertAll(bids, bid => served.Snapshot.WinProbability(facts, bid))
        );
    }

    public void Dispose() => sealer.Dispose();

    private static Auction FactsOf(BidMessage auction) =>
        new(auction.Value, auction.Floor, FeatureCodec.Decode(auction.Features));

    private BidReply? BidIfWarm(BidMessage auction) =>
        cache.Find(auction.Campaign, auction.MinModelVersion) is { } served ? Bid(served, auction) : null;

    private async ValueTask<BidReply> LoadAndBidAsync(BidMessage auction) =>
        await cache.GetAsync(auction.Campaign, auction.MinModelVersion) is { } served ? Bid(served, auction) : Unknown;

    private BidReply Bid(ServedCampaign served, BidMessage auction)
    {
        var settings = served.View.Settings;
        var status =
            auction.Currency is not null && auction.Currency != settings.Currency ? BidStatus.OtherCurrency
            : served.View.Paused ? BidStatus.Paused
            : auction.Value > auction.Floor ? BidStatus.Bid
            : BidStatus.UnderFloor;
        if (status != BidStatus.Bid)
        {
            return new()
            {
                Status = status,
                ModelVersion = served.ModelVersion,
                Fallback = served.Fallback,
            };
        }

        var facts = FactsOf(auction);
        var quote = served.Snapshot.Bid(facts, Draw.For(settings.Seed, auction.AuctionKey));
        var forecast = served.ModelVersion > 0 ? (float)quote.WinProbability : float.NaN;
        var ticket = new Ticket(
            auction.Campaign,
            auction.IsTest ? Ticket.Test : served.View.Incarnation,
            new(
                auction.BidId,
                clock.GetUtcNow().ToUnixTimeMilliseconds(),
                facts,
                quote.Bid,
                forecast,
                auction.SpendPerPrice
            )
        );
        if (settings.LossAfterSeconds is not null && !auction.IsTest)
            silence.Record(ticket);
        metrics.Bids.Add(1);
        return new()
        {
            Bid = quote.Bid,
            WinProbability = quote.WinProbability,
            ModelVersion = served.ModelVersion,
            Ticket = sealer.Seal(ticket),
            Fallback = served.Fallback,
        };
    }
}
