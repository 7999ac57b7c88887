namespace BidOrleans.Learning;

/// <summary>
/// A campaign's least and greatest bid. The value outranks the least, and a floor above the greatest means no bid.
/// </summary>
[ProtoContract]
internal readonly record struct BidRange([property: ProtoMember(1)] double Min, [property: ProtoMember(2)] double Max)
{
    public static BidRange Any => new(0, double.PositiveInfinity);

    public static BidRange Of(double minBid, double? maxBid) => new(minBid, maxBid ?? double.PositiveInfinity);

    public double Clamp(in Auction auction, double bid) =>
        double.IsNaN(bid) ? auction.Floor : Math.Clamp(Math.Clamp(bid, Min, Max), auction.Floor, auction.Value);
}
