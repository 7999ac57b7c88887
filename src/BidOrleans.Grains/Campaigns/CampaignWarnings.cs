namespace BidOrleans.Grains.Campaigns;

/// <summary>What is wrong with a campaign, each with its cause and its mend.</summary>
internal static class CampaignWarnings
{
    public const string OnlyWins =
        "Only wins are being reported, so the campaign believes that any bid wins and will bid ever lower. Report losses too, or set lossAfterSeconds.";

    /// <summary>This many wins with no loss between them is no longer luck.</summary>
    private const int SuspectWins = 50;

    public static bool HearsOnlyWins(CampaignState state, long winsInARow) =>
        state.Settings.LossAfterSeconds is null && winsInARow >= SuspectWins;

    public static IEnumerable<string> Of(CampaignState state, LedgerSummary counts, long now)
    {
        if (HearsOnlyWins(state, counts.WinsInARow))
            yield return OnlyWins;
        if (state is { LastFitFailed: true, LastFit: { } failure })
            yield return failure;
        if (state.DamagedModel is not null && state.DamagedModel == state.Model?.File)
            yield return $"The file of model {state.Model.Version} is missing or damaged. A silo that does not hold it bids as in the warm-up, until a fit replaces it.";
        foreach (var warning in state.FitWarnings)
            yield return warning;

        // The default policy judges prices itself, names the cause, and knows when they have mended.
        var totals = counts.Totals;
        if (state.Settings.Policy != Policies.Default && totals.DroppedPrices > 10 + (totals.Outcomes / 50))
            yield return $"{totals.DroppedPrices:N0} reported prices contradicted their outcome. Check their currency and unit.";

        if (counts.Last.Horizons.Losses > now)
        {
            var lifetime = state.Settings.FeedbackWindowSeconds - ((counts.Last.Horizons.Losses - now) / 1000.0);
            yield return $"Losses are taken for only about {Math.Max(0, lifetime):N0} s after their bid, because the silo's MaxRememberedBids is reached. Wins count for the whole feedback window.";
        }
    }
}
