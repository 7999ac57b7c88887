namespace BidOrleans.Learning;

/// <summary>An auction, our bid and its outcome. <paramref name="Price"/> is NaN unless it was reported.</summary>
internal readonly record struct Observation(Auction Auction, double Bid, bool Won, double Price)
{
    public bool IsPriced => !double.IsNaN(Price);

    /// <summary>A price at the floor says only that rivals were at or under it, so it pins nothing.</summary>
    public bool IsExact => Price > Auction.Floor;

    /// <summary>The price to beat is above this, unless <see cref="IsExact"/>.</summary>
    public double Lower =>
        IsExact ? Price
        : Won ? double.NegativeInfinity
        : Bid;

    /// <summary>The price to beat is at most this.</summary>
    public double Upper =>
        IsExact ? Price
        : !Won ? double.PositiveInfinity
        : IsPriced ? Auction.Floor
        : Bid;

    /// <summary>A tie wins, so a win's price is at most the bid and a loss's is above it.</summary>
    public static bool Contradicts(double bid, bool won, double price) => won ? price > bid : price <= bid;
}
