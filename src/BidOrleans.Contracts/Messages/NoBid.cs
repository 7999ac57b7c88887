namespace BidOrleans.Messages;

/// <summary>The reasons for making no bid, or for not shading one, as users see them.</summary>
internal static class NoBid
{
    public const string UnderFloor = "value-not-above-floor";
    public const string Paused = "paused";
    public const string FloorAboveMaxBid = "floor-above-max-bid";
    public const string BudgetSpent = "budget-spent";
    public const string OutsideFlight = "outside-flight";

    /// <summary>The budget is better spent on other auctions.</summary>
    public const string Paced = "paced";

    /// <summary>The silo's allowance has ended, and it cannot get another.</summary>
    public const string BudgetUnavailable = "budget-unavailable";

    /// <summary>The auction is in the holdout, and the caller's own bid is under the floor.</summary>
    public const string BaselineUnderFloor = "baseline-under-floor";

    // Only a bid of an OpenRTB response gets these.
    public const string CampaignNotAllowed = "campaign-not-allowed";
    public const string UnknownCampaign = "unknown-campaign";
    public const string OtherCurrency = "other-currency";
    public const string Unavailable = "unavailable";
    public const string OwnBidIsBetter = "own-bid-is-better";
    public const string NotFirstPrice = "not-first-price";

    /// <summary>The request does not say, and second price is the default.</summary>
    public const string NoAuctionType = "no-auction-type";

    /// <summary>Those that the plain routes give.</summary>
    public static string[] Plain =>
        [
            UnderFloor,
            Paused,
            FloorAboveMaxBid,
            BudgetSpent,
            OutsideFlight,
            Paced,
            BudgetUnavailable,
            BaselineUnderFloor,
        ];
}
