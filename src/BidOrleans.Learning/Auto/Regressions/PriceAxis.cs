namespace BidOrleans.Learning.Auto.Regressions;

/// <summary>The scale on which a regression sees prices.</summary>
internal enum PriceAxis
{
    /// <summary>The price itself, with one spread for all auctions: the paper's model.</summary>
    Linear,

    /// <summary>The log of the price.</summary>
    Log,

    /// <summary>The log of the price's excess over the floor, with a separate chance that there is no excess.</summary>
    Markup,
}

internal static class PriceAxes
{
    /// <summary>This share of the value is added under a logarithm, so that a price of 0 has a place.</summary>
    private const double Cushion = 1e-3;

    /// <summary>What is added to a price before the logarithm.</summary>
    public static double Shift(this PriceAxis axis, in Auction auction) =>
        axis switch
        {
            PriceAxis.Linear => 0,
            PriceAxis.Markup => (Cushion * auction.Value) - auction.Floor,
            _ => Cushion * auction.Value,
        };

    public static double Place(this PriceAxis axis, in Auction auction, double price, double unit) =>
        axis == PriceAxis.Linear
            ? price / unit
            : Math.Log(Math.Max(1e-30, (Math.Max(price, auction.Floor) + axis.Shift(auction)) / unit));
}
