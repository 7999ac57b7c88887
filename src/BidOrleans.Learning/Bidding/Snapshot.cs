namespace BidOrleans.Learning;

/// <summary>An immutable model that bids. Safe on any thread, and a bid allocates nothing.</summary>
internal abstract class Snapshot
{
    /// <summary>A few words on what kind of model this is.</summary>
    public abstract string Description { get; }

    public abstract bool IsFinite { get; }

    /// <summary>A shared market's model, as it bids for one <see cref="Observation.Member"/>.</summary>
    public virtual Snapshot For(uint member) => this;

    /// <summary>A warm-up, as it bids once it has been raised so many times for want of any news.</summary>
    public virtual Snapshot OnRung(int higher) => this;

    /// <summary>The bid for an auction whose value is above its floor.</summary>
    public Quote Bid(in Auction auction, SeededRandom draw) => Bid(auction, draw, worth: auction.Value);

    /// <summary>The same within a campaign's terms, or null if they leave no bid that could gain anything.</summary>
    public Quote? Bid(in Auction auction, SeededRandom draw, in BidTerms terms)
    {
        var worth = auction.Value / terms.Multiplier;
        if (worth <= auction.Floor)
            return null;
        var quote = Bid(auction, draw, worth);

        // Only the paper's warm-up bids above the value.
        var ceiling = Math.Max(auction.Value, quote.Bid);
        if ((terms with { Step = 0 }).Fit(quote.Bid, auction.Floor, ceiling) is not { } bid)
            return null;
        if (bid > worth && terms.Multiplier > 1)
            return null;
        if (terms.Step > 0)
        {
            return BestOnStep(auction, bid, worth, ceiling, terms) is { } stepped
                ? stepped with
                {
                    Pick = Pick.EncodedIn(bid),
                }
                : null;
        }

        return bid == quote.Bid ? quote : QuoteAt(auction, bid);
    }

    /// <summary>
    /// The bid up to the value with the most expected gain, when a win gains <paramref name="worth"/> less the bid. The
    /// model still sees the auction's own value.
    /// </summary>
    public abstract Quote Bid(in Auction auction, SeededRandom draw, double worth);

    /// <summary>The bid when it is not exploring.</summary>
    public virtual double UsualBid(in Auction auction) => Bid(auction, default).Bid;

    /// <summary>The chance that the bid for a <paramref name="worth"/> wins, when it is not exploring.</summary>
    public virtual double UsualChance(in Auction auction, double worth) => Bid(auction, default, worth).WinProbability;

    /// <summary>The curve that bids are chosen on: the chance that a bid at or above the floor wins.</summary>
    public abstract double WinProbability(in Auction auction, double bid);

    /// <summary>A bid that was chosen some other way, with the chance that is reported for it.</summary>
    public virtual Quote QuoteAt(in Auction auction, double bid) => new(bid, WinProbability(auction, bid));

    /// <summary>To round down could put a bid just under a spike, so the step above is tried too.</summary>
    private Quote? BestOnStep(in Auction auction, double bid, double worth, double ceiling, in BidTerms terms)
    {
        if (terms.Fit(bid, auction.Floor, ceiling) is not { } below)
            return null;
        var lower = QuoteAt(auction, below);
        var above = terms.Fit(terms.RoundUp(bid), auction.Floor, ceiling) ?? below;
        if (above == below)
            return lower;
        var upper = QuoteAt(auction, above);
        var isLowerBetter = (worth - below) * lower.WinProbability >= (worth - above) * upper.WinProbability;
        return isLowerBetter && below >= terms.Range.Min ? lower : upper;
    }
}
