namespace BidOrleans.Messages;

/// <summary>The reasons for making no bid, as users see them.</summary>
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

    /// <summary>The campaign is in shadow mode, and nothing says what the caller would have bid.</summary>
    public const string NoBaseline = "no-baseline";

    /// <summary>The auction names a new exchange, and the campaign has no number left for it.</summary>
    public const string TooManyExchanges = "too-many-exchanges";

    public const string OwnBidIsBetter = "own-bid-is-better";
    public const string UnknownCampaign = "unknown-campaign";
    public const string Unavailable = "unavailable";

    // Only a bid of an OpenRTB response gets these.
    public const string CampaignNotAllowed = "campaign-not-allowed";
    public const string OtherCurrency = "other-currency";
    public const string UnknownImpression = "unknown-impression";
    public const string UnknownDeal = "unknown-deal";
    public const string UnknownFloor = "unknown-floor";
    public const string GroupIncomplete = "group-incomplete";
    public const string ResponseTooLarge = "response-too-large";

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
            NoBaseline,
            TooManyExchanges,
            OwnBidIsBetter,
            UnknownCampaign,
            Unavailable,
        ];

    /// <summary>Whether the bid could not be counted, so that only the operator's choice can let it go out.</summary>
    public static bool IsUncountable(string? reason) =>
        reason
            is UnknownCampaign
                or CampaignNotAllowed
                or OtherCurrency
                or UnknownImpression
                or UnknownDeal
                or UnknownFloor;

    /// <summary>
    /// Whether it is a mistake in the request, which a person must mend, and not a campaign's choice.
    /// </summary>
    public static bool IsMistake(string? reason) =>
        IsUncountable(reason) || reason is NoBaseline or TooManyExchanges or ResponseTooLarge;
}
