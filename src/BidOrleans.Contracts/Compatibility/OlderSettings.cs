namespace BidOrleans.Messages;

/// <summary>
/// Clients before 0.3.0 send whole settings, in which those that they do not know arrive as defaults. These lists say
/// which they do know, and never change.
/// </summary>
internal static class OlderSettings
{
    private static readonly string[] OfFirstRelease =
    [
        "policy",
        "currency",
        "seed",
        "feedbackWindowSeconds",
        "lossAfterSeconds",
        "fallbackFactor",
        "horizon",
        "maxBid",
        "weightBound",
        "noise",
        "sigma",
        "minBid",
        "warmup",
    ];

    private static readonly string[] OfSecondRelease =
    [
        .. OfFirstRelease,
        "market",
        "budget",
        "budget.total",
        "budget.daily",
        "budget.start",
        "budget.end",
        "budget.timeZone",
        "budget.objective",
        "holdout",
        "holdout.share",
        "holdout.factor",
    ];

    public static KnownSettings FromFirstRelease(CampaignSettings settings) =>
        KnownSettings.Of(settings).Only(OfFirstRelease);

    public static KnownSettings FromSecondRelease(CampaignSettings settings) =>
        KnownSettings.Of(settings).Only(OfSecondRelease);
}
