namespace BidOrleans.Engine.Bids;

/// <summary>
/// Answers bids from its silo's cache. A bid that waits for a cold campaign holds up no other. Thread-safe.
/// </summary>
internal sealed class BidWorker(
    SnapshotCache cache,
    BidPlanner planner,
    BidIssuer issuer,
    ExchangeRegistry exchanges,
    Surroundings silo
) : IBidCalls
{
    private static readonly BidReply Unknown = new() { Reason = NoBid.UnknownCampaign };
    private static readonly BidReply Unavailable = new() { Reason = NoBid.Unavailable };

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

    public async Task<BidReply[]> BidEachAsync(Immutable<BidMessage[]> auctions, TimeSpan patience)
    {
        var proposing = Array.ConvertAll(auctions.Value, auction => ProposeInTimeAsync(auction, patience));
        var proposals = new Proposal?[proposing.Length];
        for (var i = 0; i < proposals.Length; i++)
            proposals[i] = await proposing[i];
        OwnBids.Reconcile(proposals);
        return Array.ConvertAll(proposals, proposal => proposal is { } made ? Issue(made) : Unavailable);
    }

    public Task<WinCurveReply> CurveAsync(BidMessage auction, bool hasId) =>
        new CurveDrawer(cache, planner, silo.Peers).DrawAsync(auction, hasId);

    private BidReply? BidIfWarm(BidMessage auction) => ProposeIfWarm(auction) is { } proposal ? Issue(proposal) : null;

    private Proposal? ProposeIfWarm(BidMessage auction) =>
        cache.Find(auction.Campaign, auction.MinModelVersion) is { } served
        && !served.Campaign.NeedsNumberFor(auction.Exchange)
        && planner.Plan(served, auction) is { IsWaiting: false } proposal
            ? proposal
            : null;

    private async ValueTask<BidReply> LoadAndBidAsync(BidMessage auction) => Issue(await ProposeAsync(auction));

    private BidReply Issue(in Proposal proposal) => proposal.Served.Campaign is null ? Unknown : issuer.Issue(proposal);

    private async Task<Proposal> ProposeAsync(BidMessage auction)
    {
        var served = await cache.GetAsync(auction.Campaign, auction.MinModelVersion);
        if (served?.Campaign.NeedsNumberFor(auction.Exchange) == true)
        {
            await exchanges.AddAsync(auction.Campaign, auction.Exchange!);
            served = await cache.GetAsync(auction.Campaign, auction.MinModelVersion);
        }

        return served is null
            ? new Proposal(Served: default, auction).Refuse(NoBid.UnknownCampaign)
            : await planner.PlanAsync(served.Value, auction);
    }

    /// <summary>Null if the campaign cannot be loaded in time.</summary>
    private async Task<Proposal?> ProposeInTimeAsync(BidMessage auction, TimeSpan patience)
    {
        if (ProposeIfWarm(auction) is { } ready)
            return ready;
        var proposing = ProposeAsync(auction);
        await proposing.SettledWithin(patience, silo.Time);
        return proposing.IsCompletedSuccessfully ? proposing.Result : null;
    }
}
