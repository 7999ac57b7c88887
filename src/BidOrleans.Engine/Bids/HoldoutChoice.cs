namespace BidOrleans.Engine.Bids;

/// <summary>
/// Puts an auction in an arm of its campaign's holdout, and gives the holdout the caller's own bid in place of ours.
/// </summary>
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
            var ourBid = shaded.IsBid ? shaded.Quote : default(Quote?);
            return AtBaseline(proposal with { Arm = ArmTag.InShadow(auction.Value, ourBid) }, holdout);
        }

        if (lacksBaseline)
            return proposal;
        proposal = proposal with { Arm = ArmTag.Assign(proposal.AuctionKey, holdout.Share) };
        return proposal.Arm.Arm == Arm.Holdout ? AtBaseline(proposal, holdout) : proposal;
    }

    private static Proposal AtBaseline(in Proposal proposal, Holdout holdout)
    {
        var baseline = proposal.Message.BaselineBid;
        var own = proposal.Bounds.OwnBid(baseline, holdout.Factor);
        if (own.Price is not { } price)
            return proposal.Refuse(own.Reason!) with { Quote = new(baseline ?? 0, WinProbability: 0) };
        if (Paced(proposal, price) is not { } paced)
            return proposal.Refuse(NoBid.Paced) with { Quote = default };
        return proposal.At(paced) with { Reason = null, IsAtOwnPrice = true, IsProbe = false };
    }

    /// <summary>The caller's bid is divided by its arm's multiplier, as the value is for ours.</summary>
    private static double? Paced(in Proposal proposal, double price)
    {
        var multiplier = proposal.Terms.Multiplier;
        if (multiplier == 1 || !proposal.IsPaced)
            return price;
        var bounds = proposal.Bounds with { Value = Math.Min(proposal.Facts.Value, proposal.Worth) };
        return bounds.ShareOfValue(price / multiplier / bounds.Value, minBid: 0).Price;
    }
}
