namespace BidOrleans.Learning;

/// <summary>
/// The default policy's bids before its first model. A value may be many times the price, so they start low. Losses
/// that are reported bring a model that bids higher. Where nothing is heard, they climb a rung at a time.
/// </summary>
/// <param name="low">The least share of the way from the floor to the value.</param>
/// <param name="high">The greatest.</param>
/// <param name="floors">The most that a bid is above a floor, as a multiple of it.</param>
internal sealed class ClimbingSnapshot(double low, double high, double floors) : WarmupSnapshot(BidRange.Any)
{
    /// <summary>
    /// A floor shows the scale of prices, so the first rung's bids are at most so many floors above it.
    /// </summary>
    private const double FirstFloors = 8;

    private static readonly ClimbingSnapshot[] Rungs =
    [
        new(0.03, 0.12, FirstFloors),
        new(0.06, 0.24, 4 * FirstFloors),
        new(0.12, 0.48, 16 * FirstFloors),
        new(0.24, 0.9, double.MaxValue),
        new(0.65, 0.95, double.MaxValue),
    ];

    public static ClimbingSnapshot First => Rungs[0];

    public override Snapshot OnRung(int higher) => Rungs[Math.Clamp(higher, 0, Rungs.Length - 1)];

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth)
    {
        var highest = Math.Min(
            high * (Math.Min(worth, auction.Value) - auction.Floor),
            auction.Floor > 0 ? floors * auction.Floor : double.MaxValue
        );
        return QuoteAt(auction, auction.Floor + (highest * Math.Pow(low / high, draw.Next())));
    }
}
