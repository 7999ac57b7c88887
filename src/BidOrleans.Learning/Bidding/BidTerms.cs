namespace BidOrleans.Learning;

/// <summary>What a bid must keep to, besides its auction's floor and value.</summary>
/// <param name="Range">The campaign's least and greatest bid.</param>
internal readonly record struct BidTerms(BidRange Range)
{
    /// <summary>If above 0, bids are whole multiples of this.</summary>
    public double Step { get; init; }

    /// <summary>What a unit of spend counts as. It is 1 with no budget, and above 1 while a budget is scarce.</summary>
    public double Multiplier { get; init; } = 1;

    /// <summary>The greatest multiple of the step that is at most a price.</summary>
    public double RoundDown(double price) =>
        Step > 0 ? (double)(Math.Floor((decimal)price / (decimal)Step) * (decimal)Step) : price;

    public double RoundUp(double price) =>
        Step > 0 ? (double)(Math.Ceiling((decimal)price / (decimal)Step) * (decimal)Step) : price;

    /// <summary>A price within the range, and at least the floor. Only the paper's warm-up starts above the value.</summary>
    public double Limit(in Auction auction, double price) =>
        Math.Max(auction.Floor, Math.Clamp(price, Math.Min(Range.Min, auction.Value), Range.Max));
}
