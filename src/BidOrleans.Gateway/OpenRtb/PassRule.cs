using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Decides what becomes of a bid that can have no ticket. It is dropped, unless the operator has asked that such bids
/// pass. Even then a pause or a budget stops it, and a cap holds it.
/// </summary>
internal sealed class PassRule(OpenRtbSettings settings)
{
    public Decision Decide(OwnBid bid, string reason, CampaignTerms campaign)
    {
        if (campaign.Paused)
            return Decision.Drop(NoBid.Paused);
        if (!bid.Terms.MayPass || campaign.HasBudget)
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

        var priced = PriceOf(bid, bounds, campaign);
        return new() { Price = priced.Price, Reason = priced.Reason ?? reason };
    }

    /// <summary>
    /// A caller that may not use a campaign must neither get round its limits nor learn what they are.
    /// </summary>
    public Decision DecideNotAllowed(OwnBid bid, CampaignTerms campaign) =>
        campaign is { Paused: false, HasBudget: false, MaxBid: null }
            ? Decide(bid, bid.Terms.Fault!, CampaignTerms.Plain)
            : Decision.Drop(NoBid.CampaignNotAllowed);

    /// <summary>In shadow mode the buyer's own bid goes out, whatever the auction.</summary>
    private Priced PriceOf(OwnBid bid, BidBounds bounds, CampaignTerms campaign)
    {
        if (campaign.IsShadow)
            return bounds.OwnBid(bid.Baseline, campaign.FallbackFactor);
        if (bid.Terms.IsNotFirstPrice)
            return bounds.Unshaded();
        var factor = bid.Terms.MustBid ? 1 : settings.UnshadedFactor;
        return bid.Baseline is null && factor == 1 ? bounds.Unshaded() : bounds.OwnBid(bid.Baseline, factor);
    }
}
