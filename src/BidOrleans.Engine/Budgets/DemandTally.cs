namespace BidOrleans.Engine.Budgets;

/// <summary>The auctions that an allowance has yet to tell the pacer of. Not thread-safe.</summary>
internal sealed class DemandTally
{
    private const int FewestAuctionsOfNews = 16;
    private const double ShareOfNews = 0.02;

    private Demand demand = new();
    private CostCeiling ceiling;
    private long told;

    public bool HasAuctions => demand.Auctions > 0;

    /// <summary>Whether they add so much to what the pacer knows that it should hear at once.</summary>
    public bool IsNews => demand.Auctions >= Math.Max(FewestAuctionsOfNews, ShareOfNews * told);

    /// <inheritdoc cref="CostCeiling.Bars"/>
    public bool Bars(double price, Budget budget) => ceiling.Bars(price, budget);

    public void Add(in Claim claim, bool isPlaced)
    {
        demand.Add(claim, ceiling.ShareOf(claim.Price), isPlaced);
        if (claim.Price > 0)
            ceiling.Note(claim.Price);
    }

    public void Remove(in Claim claim) => demand.Remove(claim, ceiling.ShareOf(claim.Price));

    public Demand Take()
    {
        var taken = demand;
        told += taken.Auctions;
        demand = new();
        return taken;
    }
}
