namespace BidOrleans.Engine.Warnings;

/// <summary>Finds what is wrong with a campaign's model, or with what it is taught.</summary>
internal static class ModelWarnings
{
    public static string? FitFailed(CampaignFacts facts) => facts.Model.FitFailure;

    public static string? DamagedModel(CampaignFacts facts) =>
        facts.Model is { IsDamaged: true, Serving: { } model }
            ? $"The file of model {model.Version} is missing or damaged. A silo that does not hold it bids as in the warm-up, until a fit replaces it."
            : null;

    /// <summary>The default policy judges prices itself, names the cause, and knows when they have mended.</summary>
    public static string? BadPrices(CampaignFacts facts)
    {
        if (facts.State.Settings.Policy == Policies.Default)
            return facts.Model.PriceFaults is [] ? null : string.Join(' ', facts.Model.PriceFaults);

        var totals = facts.Counts.Counters;
        return totals.DroppedPrices > 10 + (totals.Outcomes / 50)
            ? $"{totals.DroppedPrices:N0} reported prices contradicted their outcome. Check their currency and unit."
            : null;
    }

    public static string? BehindFixedFactor(CampaignFacts facts) => facts.Model.Fallback;

    public static string? NotTeachingMarket(CampaignFacts facts) =>
        facts.State.Settings.Market is { } market && CauseOf(facts.State.Agreement, facts.Channels.Outages) is { } cause
            ? $"Its outcomes are being left out of market '{market}', because {cause} It still bids with the market's model, and is let back when it mends."
            : null;

    private static string? CauseOf(MarketAgreement agreement, Outage[] outages) =>
        agreement switch
        {
            { IsLeftOut: true, OtherUnit.IsFound: true } =>
                "its prices are far from the market's. Check the unit of its values, its prices and any log that it imported.",
            { IsLeftOut: true } =>
                "it hardly ever wins where the market says that it should. Check that its creative is not blocked, and that its wins are reported.",
            _ => Array.Exists(outages, outage => outage.IsConfirmed && !Channel.Unpack(outage.Channel).IsOfBills)
                ? "its wins are missing."
                : null,
        };
}
