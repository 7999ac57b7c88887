using BidOrleans.Engine.Bids;

namespace BidOrleans.Grains;

/// <summary>
/// It has no call filter, which would slow every bid. A worker gives only failures that callers know.
/// </summary>
[StatelessWorker(maxLocalWorkers: -1, removeIdleWorkers: false), Reentrant, GrainType("bidorleans-bids")]
internal sealed class BidGrain(SiloEngine engine) : Grain, IBidGrain
{
    private readonly BidWorker worker = engine.NewBidWorker();

    public ValueTask<BidReply> BidAsync(BidMessage auction) => worker.BidAsync(auction);

    public Task<BidReply[]> BidManyAsync(Immutable<BidMessage[]> auctions) => worker.BidManyAsync(auctions);

    public Task<BidReply[]> BidEachAsync(Immutable<BidMessage[]> auctions, TimeSpan patience) =>
        worker.BidEachAsync(auctions, patience);

    public Task<BidReply?[]> BidIfWarmAsync(Immutable<BidMessage[]> auctions) => worker.BidIfWarmAsync(auctions);

    public Task<WinCurveReply> CurveAsync(BidMessage auction, bool hasId) => worker.CurveAsync(auction, hasId);
}
