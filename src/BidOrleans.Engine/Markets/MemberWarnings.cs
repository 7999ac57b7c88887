namespace BidOrleans.Engine.Markets;

/// <summary>Tells a member why its outcomes are being left out of its market.</summary>
internal static class MemberWarnings
{
    public static IEnumerable<Warning> Of(CampaignState state, Outage[] outages)
    {
        if (state.Settings.Market is { } market && CauseOf(state.Standing, outages) is { } cause)
        {
            yield return new(
                WarningCodes.NotTeachingMarket,
                $"Its outcomes are being left out of market '{market}', because {cause} It still bids with the market's model, and is let back when it mends."
            );
        }
    }

    private static string? CauseOf(Standing standing, Outage[] outages) =>
        standing switch
        {
            { IsLeftOut: true, OtherUnit.IsFound: true } =>
                "its prices are far from the market's. Check the unit of its values, its prices and any log that it imported.",
            { IsLeftOut: true } =>
                "it hardly ever wins where the market says that it should. Check that its creative is not blocked, and that its wins are reported.",
            _ => Array.Exists(outages, outage => !outage.IsOfBills) ? "its wins are missing." : null,
        };
}
