namespace BidOrleans.Learning.Proof;

/// <summary>An auction in which the buyer placed its own bid, and what is known of its price to beat.</summary>
/// <param name="Value">What winning was worth.</param>
/// <param name="Floor">The least bid that the seller took.</param>
/// <param name="Bid">The buyer's own bid.</param>
/// <param name="Won">Whether that bid won.</param>
/// <param name="Price">The price to beat, or NaN if it is not known.</param>
/// <param name="SpendPerPrice">The money that a win costs for each unit of price.</param>
internal readonly record struct PastAuction(
    double Value,
    double Floor,
    double Bid,
    bool Won,
    double Price,
    double SpendPerPrice
)
{
    /// <summary>Whether another bid would have won, or null if what happened does not say.</summary>
    public bool? WouldWin(double otherBid)
    {
        if (otherBid < Floor)
            return false;
        if (!double.IsNaN(Price))
            return otherBid >= Price;
        if (Won && otherBid >= Bid)
            return true;
        if (!Won && otherBid <= Bid)
            return false;
        return null;
    }
}
