namespace BidOrleans.Learning;

/// <summary>An immutable model that bids. Safe on any thread, and a bid allocates nothing.</summary>
internal abstract class Snapshot
{
    /// <summary>A few words on what kind of model this is.</summary>
    public abstract string Description { get; }

    public abstract bool IsFinite { get; }

    /// <summary>The bid for an auction whose value is above its floor.</summary>
    public abstract Quote Bid(in Auction auction, Draw draw);

    /// <summary>The bid when it is not exploring.</summary>
    public virtual double UsualBid(in Auction auction) => Bid(auction, default).Bid;

    /// <summary>The curve that bids are chosen on: the chance that a bid at or above the floor wins.</summary>
    public abstract double WinProbability(in Auction auction, double bid);
}
