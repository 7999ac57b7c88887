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

    /// <summary>
    /// The log of the price over the margin that it leaves, which stretches out the prices just under the value.
    /// </summary>
    Margin,

    /// <summary>The log of the price again, which here may follow the value.</summary>
    Linked,
}

internal static class PriceAxes
{
    /// <summary>
    /// This share of the value is added under a logarithm, so that a price or a margin of 0 has a place.
    /// </summary>
    private const double OffsetShare = 1e-3;

    /// <summary>No bid goes above this many values, and outliers do.</summary>
    private const double CeilingInValues = 4;

    /// <summary>Whether the regression lets the price follow the value.</summary>
    public static bool IsLinked(this PriceAxis axis) => axis >= PriceAxis.Markup;

    /// <summary>Whether the regression expects the price to rise with the value, even from wins alone.</summary>
    public static bool PresumesTrend(this PriceAxis axis) => axis is PriceAxis.Margin or PriceAxis.Linked;

    /// <summary>Whether some prices are in a heap of their own, apart from the smooth curve.</summary>
    public static bool HasAtom(this PriceAxis axis) => axis is PriceAxis.Markup or PriceAxis.Margin;

    public static double UsualSpread(this PriceAxis axis) =>
        axis switch
        {
            PriceAxis.Linear => 0.3,
            PriceAxis.Margin => 1.2,
            _ => 0.5,
        };

    /// <summary>What is added to a price before the logarithm.</summary>
    public static double Shift(this PriceAxis axis, in Auction auction) =>
        axis switch
        {
            PriceAxis.Linear => 0,
            PriceAxis.Markup => (OffsetShare * auction.Value) - auction.Floor,
            _ => OffsetShare * auction.Value,
        };

    /// <summary>What a price is taken from, to give its margin.</summary>
    public static double Top(in Auction auction) => (1 + OffsetShare) * auction.Value;

    /// <summary>A price above this counts only as being that high.</summary>
    public static double Ceiling(this PriceAxis axis, in Observation outcome) =>
        axis == PriceAxis.Margin
            ? outcome.Auction.Value
            : CeilingInValues * double.MaxNative(outcome.Auction.Value, outcome.Bid);

    public static double Place(this PriceAxis axis, in Auction auction, double price, double unit)
    {
        if (axis == PriceAxis.Linear)
            return price / unit;
        var bounded = Math.Max(price, auction.Floor);
        var divisor = axis == PriceAxis.Margin ? Top(auction) - Math.Min(bounded, auction.Value) : unit;
        return Math.Log(Math.Max(1e-30, (bounded + axis.Shift(auction)) / divisor));
    }
}
