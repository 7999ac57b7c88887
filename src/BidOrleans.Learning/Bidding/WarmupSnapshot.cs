namespace BidOrleans.Learning;

/// <summary>
/// Bids before anything is known: a random share of the way from floor to value, or <paramref name="fixedBid"/>.
/// Its win probability is a prior, that the price to beat is anywhere between the two.
/// </summary>
internal class WarmupSnapshot(BidRange range, double? fixedBid = null) : Snapshot
{
    public override string Description => "warm-up";

    public override bool IsFinite => true;

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth)
    {
        if (fixedBid is { } always)
            return QuoteAt(auction, Math.Max(always, auction.Floor));
        var top = Math.Min(worth, range.Max);
        return QuoteAt(
            auction,
            range.Clamp(auction, auction.Floor + (draw.Between(0.15, 0.85) * (top - auction.Floor)))
        );
    }

    public override double WinProbability(in Auction auction, double bid) =>
        auction.IsWorthABid ? Math.Clamp((bid - auction.Floor) / (auction.Value - auction.Floor), 0, 1) : 0;
}
