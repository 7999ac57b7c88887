namespace BidOrleans.Learning.Pacing;

/// <summary>What an auction asks of a budget.</summary>
/// <param name="Value">The auction's, as a price.</param>
/// <param name="Bid">The most that a win is charged, as a price; or 0 if it gets no bid.</param>
/// <param name="Chance">That the bid wins.</param>
/// <param name="Weight">
/// The <see cref="CostForecast.Weight"/> of the bid's multiplier, or null if it is not paced.
/// </param>
internal readonly record struct Claim(double Value, double Bid, double Chance, double? Weight)
{
    public double SpendPerPrice { get; init; } = 1;

    /// <summary>No model has given its chance.</summary>
    public bool IsGuess { get; init; }

    /// <summary>
    /// It is left out by <see cref="LongShots"/>, and so will cost nothing however much money there is.
    /// </summary>
    public bool IsLongShot { get; init; }

    /// <summary>The most that it can cost.</summary>
    public double Price => Bid * SpendPerPrice;

    /// <summary>The same exactly, which is what a lease reserves for it.</summary>
    public Money Amount => Money.OfPrice(Bid, SpendPerPrice);

    public double ExpectedCost => Price * Chance;

    public double ExpectedValue => Value * SpendPerPrice * Chance;
}

/// <summary>
/// The auctions that have come since the pacer last heard, and what bidding in them costs. Not thread-safe.
/// </summary>
[ProtoContract]
internal sealed class Demand
{
    /// <summary>How many, with a bid or without.</summary>
    [ProtoMember(1)]
    public long Auctions { get; set; }

    /// <summary>How many had a value above 0.</summary>
    [ProtoMember(2)]
    public long Valued { get; set; }

    /// <summary>The sum of their <see cref="ValueLevel.Octave"/>s.</summary>
    [ProtoMember(3)]
    public long Octaves { get; set; }

    /// <summary>How many came during the warm-up.</summary>
    [ProtoMember(4)]
    public long Guesses { get; set; }

    /// <summary>
    /// What the paced bids are expected to cost, each brought to a multiplier of 1, as if there were money for all.
    /// </summary>
    [ProtoMember(5)]
    public double CostAtOne { get; set; }

    /// <summary>
    /// What the bids that no multiplier lowers are expected to cost, likewise. A guaranteed deal's are such.
    /// </summary>
    [ProtoMember(6)]
    public double UnpacedCost { get; set; }

    /// <summary>What the bids that were really made are expected to cost.</summary>
    [ProtoMember(7)]
    public double ExpectedCost { get; set; }

    /// <summary>The value that they are expected to win.</summary>
    [ProtoMember(8)]
    public double ExpectedValue { get; set; }

    /// <summary>The full price of the paced bids that were wanted, by their <see cref="LongShots.BandOf"/>.</summary>
    [ProtoMember(9)]
    public double[] PricesByChance { get; init; } = new double[LongShots.Bands];

    /// <summary>For how many milliseconds such a bid holds its price, if it has no notice.</summary>
    [ProtoMember(10)]
    public long NoticeTime { get; set; }

    /// <summary>Takes an auction, of whose cost a <paramref name="share"/> counts for the forecast.</summary>
    public void Add(in Claim claim, double share, bool isPlaced) => Count(1, claim, share, isPlaced);

    /// <summary>Takes back an auction that was counted as placed.</summary>
    public void Remove(in Claim claim, double share) => Count(-1, claim, share, isPlaced: true);

    private void Count(int auctions, in Claim claim, double share, bool isPlaced)
    {
        Auctions += auctions;
        Guesses += claim.IsGuess ? auctions : 0;
        if (claim.Value > 0)
        {
            Valued += auctions;
            Octaves += auctions * ValueLevel.Octave(claim.Value);
        }

        var cost = auctions * claim.ExpectedCost;
        if (isPlaced)
        {
            ExpectedCost += cost;
            ExpectedValue += auctions * claim.ExpectedValue;
        }

        if (claim.Weight is not { } weight)
        {
            UnpacedCost += share * cost;
            return;
        }

        PricesByChance[LongShots.BandOf(claim.Chance)] += auctions * share * claim.Price;
        CostAtOne += claim.IsLongShot ? 0 : share * cost * weight;
    }
}
