namespace BidOrleans.Engine.Status;

/// <summary>
/// What a campaign's counts show to be wrong. <see cref="WiringMonitor"/> adds what its traffic shows.
/// </summary>
internal static class CampaignWarnings
{
    /// <summary>
    /// Even where one bid in a hundred wins, this many losses in a row happen to one campaign in fifty.
    /// </summary>
    private const int SuspectLosses = 400;

    public static IEnumerable<Warning> Of(CampaignState state, LedgerSummary counts, double leadingShare, long now)
    {
        
        var sources = counts.Last.Counters;
        var liveLosses = sources.LiveLosses + counts.SilentLosses;
        var hasOnlyImportedWins = counts.Purchases.Wins == 0 || counts.Last.Totals.ImportedSpend > Money.Zero;
        var mayWinsBeOnTheirWay = counts is { Pending: > 0, SilentLosses: 0 };
        if (
            sources.LiveWins == 0
            && hasOnlyImportedWins
            && leadingShare * liveLosses >= SuspectLosses
            && !mayWinsBeOnTheirWay
        )
        {
            yield return new(
                WarningCodes.NoWins,
                $"None of {liveLosses:N0} bids has won, so the campaign will bid ever higher. Check that win notices reach the gateway, and that values are in the unit of the prices."
            );
        }

        if (sources is { CpmWins: > 0, PlainWins: > 0 })
            yield return WiringMonitor.MixedUnits;

        // A horizon that is more than a window ahead is of bids that were made under a longer one.
        var cutShortBy = (counts.Last.Horizons.Losses - now) / 1000.0;
        var lifetime = state.Settings.FeedbackWindowSeconds - cutShortBy;
        if (cutShortBy > 0 && lifetime > -1)
        {
            yield return new(
                WarningCodes.LossesExpireEarly,
                $"Losses are taken for only about {Math.Max(0, lifetime):N0} s after their bid, because the silo's MaxRememberedBids is reached. Wins count for the whole feedback window."
            );
        }
    }
}
