namespace BidOrleans.Engine.Bids;

/// <summary>Chooses the price for a campaign that is bidding, or the reason for none.</summary>
internal static class BidChoice
{
    public static Proposal Choose(in Proposal proposal)
    {
        var auction = proposal.Message;
        var settings = proposal.Served.View.Settings;
        if (auction.Currency is not null && auction.Currency != settings.Currency)
            return proposal.Refuse(NoBid.OtherCurrency);
        if (auction.Offer?.Fault is { } fault)
            return proposal.Refuse(fault);
        if (!auction.IsWorthABid)
            return proposal.Refuse(NoBid.UnderFloor);
        if (proposal.Bounds.IsFloorAboveMaxBid)
            return proposal.Refuse(NoBid.FloorAboveMaxBid);
        if (auction.Offer?.IsNotFirstPrice == true)
            return AtOwnPrice(proposal);

        var shaded = Shade(WithFacts(proposal));
        return settings.Holdout is { } holdout && shaded.Facts.IsWorthABid
            ? HoldoutChoice.Apply(shaded, holdout)
            : shaded;
    }

    /// <summary>A guaranteed deal must get a bid, so pacing never holds it down.</summary>
    private static Proposal WithFacts(in Proposal proposal)
    {
        var auction = proposal.Message;
        var multiplier = proposal.Pace?.Multiplier ?? 1;
        return proposal with
        {
            Facts = new(auction.Value, auction.Floor, FeatureCodec.Decode(auction.Features)),
            Terms = new(proposal.Served.Campaign.Range)
            {
                Step = auction.Offer?.PriceStep ?? 0,
                Multiplier = auction.Offer?.MustBid == true ? Math.Min(1, multiplier) : multiplier,
            },
        };
    }

    private static Proposal Shade(in Proposal proposal)
    {
        var draw = SeededRandom.For(proposal.Served.View.Settings.Seed, proposal.AuctionKey);
        var rung = Math.Max(proposal.Silence?.Rung ?? 0, proposal.Served.Campaign.Climb.Rung);
        if (
            proposal.Facts.IsWorthABid
            && proposal.Served.Snapshot.OnRung(rung).Bid(proposal.Facts, draw, proposal.Terms) is { } quote
        )
        {
            return Probes.Consider(proposal with { Quote = quote });
        }

        if (proposal.Message.Offer?.MustBid == true)
            return AtOwnPrice(proposal);
        return proposal.Refuse(proposal.Terms.Multiplier > 1 ? NoBid.Paced : NoBid.UnderFloor);
    }

    /// <summary>
    /// A bid that is not shaded keeps its price but gets a ticket, so that it is counted. It may cost all of its price,
    /// and it is paced by leaving out a share of such bids.
    /// </summary>
    private static Proposal AtOwnPrice(in Proposal unpriced)
    {
        var proposal = WithFacts(unpriced);
        var auction = proposal.Message;
        var unshaded = proposal.Served.View.Settings.Holdout is { IsShadow: true } shadow
            ? proposal.Bounds.OwnBid(auction.BaselineBid, shadow.Factor)
            : proposal.Bounds.Unshaded();
        if (unshaded.Price is not { } price)
            return proposal.Refuse(unshaded.Reason!);
        var lot = SeededRandom.For(proposal.Served.View.Settings.Seed, proposal.AuctionKey).Next();
        if (proposal.Terms.Multiplier > 1 && lot * proposal.Pace!.Weight > 1)
            return proposal.Refuse(NoBid.Paced);

        // No model knows these auctions. The pacer corrects this guess by what they really cost.
        const double GuessedChance = 0.5;
        return proposal with
        {
            Quote = new(price, GuessedChance),
            IsAtOwnPrice = true,
            TeachesNothing = true,
            Rules =
                proposal.Rules
                | (
                    auction.Offer is { IsNotFirstPrice: true, FixedPrice: null }
                        ? NoticeRules.PaysClearingPrice
                        : NoticeRules.None
                ),
        };
    }
}
