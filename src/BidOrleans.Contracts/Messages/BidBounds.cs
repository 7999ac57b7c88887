using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>A price to bid, or the reason for none.</summary>
internal readonly record struct Priced(double? Price, string? Reason)
{
    public static Priced At(double price) => new(price, Reason: null);

    public static Priced None(string reason) => new(Price: null, reason);
}

/// <summary>
/// What binds one bid whose price no model chooses. Silos, fallbacks and bids that pass through a gateway all ask this,
/// so they cannot disagree.
/// </summary>
/// <param name="Value">Nothing dearer goes out.</param>
/// <param name="Floor">The seller's.</param>
/// <param name="MaxBid">The campaign's, in the bid's currency.</param>
/// <param name="Offer">Set for a bid of an OpenRTB response.</param>
internal readonly record struct BidBounds(double Value, double Floor, double? MaxBid, OfferTerms? Offer)
{
    public bool IsFloorAboveMaxBid => Floor > MaxBid;

    private double Highest => Math.Min(Value, MaxBid ?? Value);

    private bool IsGuaranteed => Offer?.MustBid == true;

    public static BidBounds Of(BidMessage auction, double? maxBid) =>
        new(auction.Value, auction.Floor, maxBid, auction.Offer);

    /// <summary>
    /// The caller's own bid, or failing one a share of the value. It is held to the value and the greatest bid, and is
    /// otherwise left as it is. Under the floor it is no bid, unless the deal must get one.
    /// </summary>
    public Priced OwnBid(double? baselineBid, double? factor)
    {
        if (baselineBid is not { } own)
            return factor is { } share ? ShareOfValue(share, minBid: 0) : Priced.None(NoBid.NoBaseline);
        if (own >= Floor)
            return Keep(own);
        return IsGuaranteed || IsFloorAboveMaxBid ? Fit(own, minBid: 0) : Priced.None(NoBid.BaselineUnderFloor);
    }

    /// <summary>A bid that is not shaded keeps its price, up to the greatest bid.</summary>
    public Priced Unshaded() => Keep(Value);

    public Priced ShareOfValue(double factor, double minBid) => Fit(factor * Value, minBid);

    private Priced Keep(double price) =>
        price <= Highest && !IsFloorAboveMaxBid ? Priced.At(price) : Fit(price, minBid: 0);

    private Priced Fit(double wanted, double minBid)
    {
        var terms = new BidTerms(BidRange.Of(minBid, MaxBid)) { Step = Offer?.PriceStep ?? 0 };
        if (terms.Fit(wanted, Floor, Value) is { } price)
            return Priced.At(price);
        if (IsFloorAboveMaxBid)
            return Priced.None(NoBid.FloorAboveMaxBid);
        return IsGuaranteed ? Priced.At(Highest) : Priced.None(NoBid.UnderFloor);
    }
}
