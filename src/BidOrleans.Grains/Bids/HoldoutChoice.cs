namespace BidOrleans.Grains.Bids;

/// <summary>Puts an auction in an arm of its campaign's holdout, and gives the holdout the caller's own bid in place of ours.</summary>
internal static class HoldoutChoice
{
    public static Proposal Apply(in Proposal shaded, Holdout holdout)
    {
        var auction = shaded.Message;
        if (holdout.Share == 0)
            return shaded;
        var lacksBaseline = auction.BaselineBid is null && holdout.Factor is null;
        var proposal = shaded with { LacksBaseline = lacksBaseline };
        if (holdout.IsShadow)
        {
            var ourBid = shaded.Status == BidStatus.Bid ? shaded.Quote : default(Quote?);
            return AtBaseline(proposal with { Arm = ArmTag.InShadow(auction.Value, ourBid) }, holdout);
        }

        if (lacksBaseline)
            return proposal;
        proposal = proposal with { Arm = ArmTag.Assign(auction.AuctionKey, holdout.Share) };
        return proposal.Arm.Arm == Arm.Holdout ? AtBaseline(proposal, holdout) : proposal;
    }

    /// <summary>The caller's bid is not paced, but it is held to the value and to the campaign's greatest bid.</summary>
    private static Proposal AtBaseline(in Proposal proposal, Holdout holdout)
    {
        var auction = proposal.Message;
        var terms = proposal.Terms;
        var byFactor = Math.Max(terms.RoundDown((holdout.Factor ?? 1) * auction.Value), terms.RoundUp(auction.Floor));
        var highest = Math.Min(auction.Value, terms.Range.Max);
        var wanted = auction.BaselineBid ?? byFactor;
        var price = wanted <= highest ? wanted : Math.Max(auction.Floor, terms.RoundDown(highest));
        if (price < auction.Floor && auction.Offer?.MustBid != true)
            return proposal.Refuse(NoBid.BaselineUnderFloor) with { Quote = new(price, WinProbability: 0) };

        return proposal.At(Math.Max(price, auction.Floor)) with
        {
            Status = BidStatus.Bid,
            Reason = null,
            IsAtOwnPrice = true,
        };
    }
}
