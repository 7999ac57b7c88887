using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Decides what becomes of a bid that is not shaded. A pause outranks everything, then a budget, and then a cap; the rest is the operator's choice.</summary>
internal sealed class PassRule(OpenRtbSettings settings)
{
    public Decision Decide(OwnBid bid, string reason, CampaignTerms campaign)
    {
        if (campaign.Paused)
            return Decision.Drop(NoBid.Paused);

        // With no ticket, its cost could not be counted.
        if (campaign.HasBudget)
            return Decision.Drop(reason);

        // A cap that cannot be converted cannot be shown to hold.
        var cap = campaign.MaxBid is { } maxBid
            ? settings.Convert(maxBid, campaign.Currency, bid.Currency)
            : double.PositiveInfinity;
        if (cap is null)
            return Decision.Drop(NoBid.OtherCurrency);
        var bounds = new BidBounds(bid.Value, bid.Floor ?? 0, cap, bid.Terms);
        if (bounds.IsFloorAboveMaxBid)
            return Decision.Drop(NoBid.FloorAboveMaxBid);

        var factor = bid.IsFirstPrice && !bid.Terms.MustBid ? settings.UnshadedFactor : 1;
        if (factor == 0)
            return Decision.Drop(reason);
        var baseline = bid.IsFirstPrice ? bid.Baseline : null;
        var priced = baseline is null && factor == 1 ? bounds.Unshaded() : bounds.OwnBid(baseline, factor);
        return new() { Price = priced.Price, Reason = priced.Reason ?? reason };
    }

    /// <summary>A caller that may not use a campaign must neither get round its limits nor learn what they are.</summary>
    public Decision DecideNotAllowed(OwnBid bid, CampaignTerms campaign) =>
        campaign is { Paused: false, HasBudget: false, MaxBid: null }
            ? Decide(bid, bid.Terms.Unshaded!, CampaignTerms.Plain)
            : Decision.Drop(NoBid.CampaignNotAllowed);
}
