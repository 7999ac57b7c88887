namespace BidOrleans.Messages;

/// <summary>Bids from its silo's cache of snapshots. Any silo can answer.</summary>
[Alias("bidorleans.bids")]
internal interface IBidCalls
{
    [Alias("bid"), AnySilo]
    ValueTask<BidReply> BidAsync(BidMessage auction);

    [Alias("bid-many"), AnySilo]
    Task<BidReply[]> BidManyAsync(Immutable<BidMessage[]> auctions);

    /// <summary>
    /// For several campaigns at once. One that cannot be loaded in time gets <see cref="NoBid.Unavailable"/>, and the
    /// rest bid.
    /// </summary>
    [Alias("bid-each"), AnySilo]
    Task<BidReply[]> BidEachAsync(Immutable<BidMessage[]> auctions, TimeSpan patience);

    /// <summary>Never waits: an auction whose campaign this silo has still to load gets null.</summary>
    [Alias("bid-if-warm"), AnySilo]
    Task<BidReply?[]> BidIfWarmAsync(Immutable<BidMessage[]> auctions);

    /// <summary>
    /// Makes no bid. For an auction with no id of its own, it gives the middle one of the bids it might get.
    /// </summary>
    [Alias("curve"), AnySilo]
    Task<WinCurveReply> CurveAsync(BidMessage auction, bool hasId);
}

/// <summary>
/// Takes what <see cref="IBidCalls"/> takes and does nothing: the baseline of a load test, and a sign of life.
/// </summary>
[Alias("bidorleans.empty")]
internal interface IEmptyCalls
{
    [Alias("bid"), AnySilo]
    ValueTask<BidReply> BidAsync(BidMessage auction);
}
