namespace BidOrleans.Messages;

/// <summary>
/// What binds a campaign's bids when no silo makes them: a fallback, or a bid that the operator lets pass.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.campaign-terms")]
internal sealed record CampaignTerms
{
    /// <summary>Nothing binds such a campaign, and it has no fallback, so its currency does not matter.</summary>
    public static CampaignTerms Plain { get; } = new();

    /// <summary>As under a budget, no bid goes out without a ticket; and there is no campaign to give one.</summary>
    public static CampaignTerms Barred { get; } = new() { HasBudget = true };

    [Id(0)]
    public string Currency { get; init; } = "";

    [Id(1)]
    public bool Paused { get; init; }

    [Id(2)]
    public double? FallbackFactor { get; init; }

    [Id(3)]
    public double MinBid { get; init; }

    [Id(4)]
    public double? MaxBid { get; init; }

    /// <summary>Then no bid goes out without a ticket.</summary>
    [Id(5)]
    public bool HasBudget { get; init; }

    /// <summary>Then the fallback is the caller's own bid.</summary>
    [Id(6)]
    public bool IsShadow { get; init; }

    public bool HasFallback => !HasBudget && (IsShadow || FallbackFactor is not null);

    public static CampaignTerms Of(CampaignSettings settings, bool paused)
    {
        var isShadow = settings.Holdout?.IsShadow == true;
        var factor = isShadow ? settings.Holdout!.Factor : settings.FallbackFactor;
        var fallback = settings.Budget is null ? factor : null;
        var terms = new CampaignTerms
        {
            Paused = paused,
            IsShadow = isShadow,
            HasBudget = settings.Budget is not null,
            FallbackFactor = fallback,
            MinBid = fallback is null || isShadow ? 0 : settings.MinBid,
            MaxBid = settings.MaxBid,
        };
        return terms == Plain ? Plain : terms with { Currency = settings.Currency };
    }

    /// <summary>What to bid when no silo answers, or null if the campaign does not say.</summary>
    public Priced? FallbackFor(BidMessage auction)
    {
        if (Paused)
            return Priced.None(NoBid.Paused);
        if (!HasFallback)
            return null;
        if (auction.Currency is not null && auction.Currency != Currency)
            return Priced.None(NoBid.OtherCurrency);
        var bounds = BidBounds.Of(auction, MaxBid);
        if (!auction.IsWorthABid)
            return Priced.None(NoBid.UnderFloor);
        if (IsShadow)
            return bounds.OwnBid(auction.BaselineBid, FallbackFactor);
        return auction.Offer?.IsNotFirstPrice == true
            ? bounds.Unshaded()
            : bounds.ShareOfValue(FallbackFactor!.Value, MinBid);
    }
}
