namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Keeps one auction, as with a value in another unit, from weighing much in the pacer's forecast or its budget.
/// </summary>
internal struct CostCeiling
{
    private const double GreatestShareOfBudget = 0.02;

    private const double Step = 1.0 / 256;

    private double usualPrice;

    /// <summary>The share of a bid's cost that is to count.</summary>
    public readonly double ShareOf(double price) =>
        usualPrice > 0 && UnitCheck.OfBid.IsOtherUnit(price, usualPrice)
            ? UnitCheck.OfBid.Greatest(usualPrice) / price
            : 1;

    /// <summary>
    /// Whether a bid is far dearer than the others, and would take much of a paced budget. Such a bid is not made.
    /// </summary>
    public readonly bool Bars(double price, Budget budget) =>
        ShareOf(price) < 1 && budget.IsPaced && price > GreatestShareOfBudget * (budget.Daily ?? budget.Total);

    public void Note(double price) =>
        usualPrice = usualPrice > 0 ? double.Lerp(usualPrice, price * ShareOf(price), Step) : price;
}
