namespace BidOrleans.Grains.Bids;

/// <summary>What a campaign would do in an auction, before any ticket is made: a quote, or else why there is none.</summary>
internal readonly record struct Proposal(Serving Served, BidMessage Message)
{
    public BidStatus Status { get; init; }

    /// <inheritdoc cref="BidReply.Reason"/>
    public string? Reason { get; init; }

    public Auction Facts { get; init; }

    public BidTerms Terms { get; init; }

    public Quote Quote { get; init; }

    /// <inheritdoc cref="LogRecord.TeachesNothing"/>
    public bool TeachesNothing { get; init; }

    public NoticeRules Rules { get; init; }

    /// <summary>What a win is worth to the campaign, in the unit of its bids.</summary>
    public double Worth => Facts.Value / Terms.Multiplier;

    public static Proposal For(in Serving served, BidMessage auction)
    {
        var proposal = new Proposal(served, auction) { Rules = auction.Offer?.Rules ?? NoticeRules.None };
        var settings = served.View.Settings;
        if (served.View.Paused)
            return proposal with { Status = BidStatus.Paused };
        if (auction.Currency is not null && auction.Currency != settings.Currency)
            return proposal with { Status = BidStatus.OtherCurrency };
        if (auction.Offer?.Unshaded is not null)
            return proposal with { Status = BidStatus.Unshaded };
        if (auction.Value <= auction.Floor)
            return proposal with { Status = BidStatus.UnderFloor };
        if (auction.Floor > settings.MaxBid)
            return proposal.Refuse(NoBid.FloorAboveMaxBid);

        var facts = new Auction(auction.Value, auction.Floor, FeatureCodec.Decode(auction.Features));
        var terms = new BidTerms(served.Campaign.Range) { Step = auction.Offer?.PriceStep ?? 0 };
        return served.Model.Snapshot.Bid(facts, Draw.For(settings.Seed, auction.AuctionKey), terms) is { } quote
            ? proposal with
            {
                Facts = facts,
                Terms = terms,
                Quote = quote,
            }
            : proposal with
            {
                Status = BidStatus.UnderFloor,
            };
    }

    public Proposal Refuse(string reason) => this with { Status = BidStatus.UnderFloor, Reason = reason };

    public Proposal At(double price) => this with { Quote = Served.Model.Snapshot.QuoteAt(Facts, price) };
}
