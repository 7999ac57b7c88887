namespace BidOrleans.Learning;

/// <summary>
/// The default policy's bids before its first model. A value may be many times the price, so they start low. Losses
/// that are reported bring a model that bids higher. Where nothing is heard, each rung doubles them.
/// </summary>
internal sealed class ClimbingSnapshot(int rung) : WarmupSnapshot(BidRange.Any)
{
    // The highest bid of the first rung is this share of the way from the floor to the value, and at most so many floors.
    private const double FirstShare = 0.12;
    private const double FirstFloors = 8;

    private const double GreatestShare = 0.9;

    /// <summary>A rung's lowest bid is this share of its highest.</summary>
    private const double Width = 0.25;

    private static readonly ClimbingSnapshot[] Rungs = [.. Enumerable.Range(0, 4).Select(rung => new ClimbingSnapshot(rung))];

    public static ClimbingSnapshot First => Rungs[0];

    public override Snapshot OnRung(int higher) => Rungs[Math.Clamp(higher, 0, Rungs.Length - 1)];

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth)
    {
        var highest = Math.Min(GreatestShare, Math.ScaleB(FirstShare, rung)) * (worth - auction.Floor);
        if (auction.Floor > 0 && rung < Rungs.Length - 1)
            highest = Math.Min(highest, Math.ScaleB(FirstFloors, 2 * rung) * auction.Floor);
        return QuoteAt(auction, auction.Floor + (highest * Math.Pow(Width, draw.Next())));
    }
}
