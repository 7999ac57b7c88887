using BidOrleans.Grains.Tickets;

namespace BidOrleans.Grains.Bids;

/// <summary>Reentrant, so that a bid which waits for a cold campaign holds up no other.</summary>
[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-bids")]
internal sealed class BidGrain(
    SnapshotCache cache,
    SilenceRecorder silence,
    StoreOpener store,
    SiloMetrics metrics,
    SteadyClock clock
) : Grain, IBidGrain, IDisposable
{
    private const int CurvePoints = 200;
    private static readonly BidReply Unknown = new() { Status = BidStatus.UnknownCampaign };

    private static readonly BidReply Unavailable = new() { Status = BidStatus.Unavailable };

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

    public Task<BidReply[]> BidEachAsync(Immutable<BidMessage[]> auctions, TimeSpan patience) =>
        Task.WhenAll(
            auctions.Value.Select(auction =>
                BidIfWarm(auction) is { } reply ? Task.FromResult(reply) : BidIfLoadedInAsync(auction, patience)
            )
        );

    public async Task<WinCurveReply> CurveAsync(BidMessage auction)
    {
        var served = await cache.GetAsync(auction.Campaign, auction.MinModelVersion)
            ?? throw BidOrleansException.UnknownCampaign(auction.Campaign);
        var facts = FactsOf(auction);
        var usual = served.Model.Snapshot.UsualBid(facts);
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
            served.Model.Snapshot.WinProbability(facts, usual),
            served.ModelVersion,
            bids,
            Array.ConvertAll(bids, bid => served.Model.Snapshot.WinProbability(facts, bid))
        );
    }

    public void Dispose() => sealer.Dispose();

    private static Auction FactsOf(BidMessage auction) =>
        new(auction.Value, auction.Floor, FeatureCodec.Decode(auction.Features));

    private static BidStatus StatusOf(CampaignView campaign, BidMessage auction)
    {
        if (auction.Currency is not null && auction.Currency != campaign.Settings.Currency)
            return BidStatus.OtherCurrency;
        if (campaign.Paused)
            return BidStatus.Paused;
        return auction.Value > auction.Floor ? BidStatus.Bid : BidStatus.UnderFloor;
    }

    private BidReply? BidIfWarm(BidMessage auction) =>
        cache.Find(auction.Campaign, auction.MinModelVersion) is { } served ? Bid(served, auction) : null;

    private async ValueTask<BidReply> LoadAndBidAsync(BidMessage auction) =>
        await cache.GetAsync(auction.Campaign, auction.MinModelVersion) is { } served ? Bid(served, auction) : Unknown;

    private async Task<BidReply> BidIfLoadedInAsync(BidMessage auction, TimeSpan patience)
    {
        var loading = cache.GetAsync(auction.Campaign, auction.MinModelVersion);
        loading.Ignore();
        await ((Task)loading.WaitAsync(patience)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        if (!loading.IsCompletedSuccessfully)
            return Unavailable;
        return loading.Result is { } served ? Bid(served, auction) : Unknown;
    }

    private BidReply Bid(in Serving served, BidMessage auction)
    {
        if (StatusOf(served.View, auction) is not BidStatus.Bid and var status)
        {
            return new()
            {
                Status = status,
                ModelVersion = served.ModelVersion,
                Fallback = served.Campaign.Fallback,
            };
        }

        var facts = FactsOf(auction);
        var quote = served.Model.Snapshot.Bid(facts, Draw.For(served.View.Settings.Seed, auction.AuctionKey));
        metrics.Bids.Add(1);
        return new()
        {
            Bid = quote.Bid,
            WinProbability = quote.WinProbability,
            ModelVersion = served.ModelVersion,
            Ticket = sealer.Seal(TicketFor(served, auction, facts, quote)),
            Fallback = served.Campaign.Fallback,
        };
    }

    private Ticket TicketFor(in Serving served, BidMessage auction, in Auction facts, Quote quote)
    {
        var now = clock.Now;
        var forecast = served.ModelVersion > 0 ? (float)quote.WinProbability : float.NaN;
        var bid = new LogRecord(auction.BidId, now, facts, quote.Bid, forecast, auction.SpendPerPrice)
        {
            Deadlines = Deadlines.For(now, served.View.Settings.Times),
        };
        if (auction.IsTest)
            return new(auction.Campaign, Ticket.Test, bid);
        if (bid.Deadlines.LossAt > 0)
            bid = silence.Record(auction.Campaign, served.View.Incarnation, bid, quote.WinProbability);
        return new(auction.Campaign, served.View.Incarnation, bid);
    }
}
