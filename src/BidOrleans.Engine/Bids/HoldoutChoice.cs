namespace BidOrleans.Engine.Bids;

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
            var ourBid = shaded.IsBid ? shaded.Quote : default(Quote?);
            return AtBaseline(proposal with { Arm = ArmTag.InShadow(auction.Value, ourBid) }, holdout);
        }

        if (lacksBaseline)
            return proposal;
        proposal = proposal with { Arm = ArmTag.Assign(proposal.AuctionKey, holdout.Share) };
        return proposal.Arm.Arm == Arm.Holdout ? AtBaseline(proposal, holdout) : proposal;
    }

    /// <summary>The caller's bid is not paced.</summary>
    private static Proposal AtBaseline(in Proposal proposal, Holdout holdout)
    {
        var baseline = proposal.Message.BaselineBid;
        var own = proposal.Bounds.OwnBid(baseline, holdout.Factor ?? 1);
        if (own.Price is not { } price)
            return proposal.Refuse(own.Reason!) with { Quote = new(baseline ?? 0, WinProbability: 0) };
        return proposal.At(price) with { Reason = null, IsAtOwnPrice = true, IsProbe = false };
    }
}
