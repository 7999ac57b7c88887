namespace BidOrleans.Grains.Status;

/// <summary>Something that is wrong with a campaign: a code that never changes, and its cause and its mend in words.</summary>
internal readonly record struct Warning(string Code, string Message);

/// <summary>What a campaign's stored state and counts show to be wrong. <see cref="WiringMonitor"/> adds what its traffic shows.</summary>
internal static class CampaignWarnings
{
    /// <summary>Even where one bid in a hundred wins, this many losses in a row happen to one campaign in fifty.</summary>
    private const int SuspectLosses = 400;

    public static IEnumerable<Warning> Of(CampaignState state, LedgerSummary counts, long now) =>
        [.. OfModel(state), .. OfCounts(state, counts, now)];

    /// <summary>Those of a market's warnings that concern one of its members.</summary>
    public static IEnumerable<Warning> ForMember(IEnumerable<Warning> ofMarket, uint member)
    {
        foreach (var warning in ofMarket)
        {
            if (warning.Code is WarningCodes.FitFailed or WarningCodes.DamagedModel or WarningCodes.BadPrices)
            {
                yield return warning;
            }
            else if (warning.Code == FallbackCode(member))
            {
                yield return warning with
                {
                    Code = WarningCodes.BehindFixedFactor,
                };
            }
        }
    }

    /// <summary>A market's own status is shown to nobody, and its codes say which member they are for.</summary>
    private static string FallbackCode(uint member) =>
        member == 0 ? WarningCodes.BehindFixedFactor : $"{WarningCodes.BehindFixedFactor}/{member}";

    private static IEnumerable<Warning> OfModel(CampaignState state)
    {
        if (state is { LastFitFailed: true, LastFit: { } failure })
            yield return new(WarningCodes.FitFailed, failure);
        if (state.DamagedModel is not null && state.DamagedModel == state.Model?.File)
        {
            yield return new(
                WarningCodes.DamagedModel,
                $"The file of model {state.Model.Version} is missing or damaged. A silo that does not hold it bids as in the warm-up, until a fit replaces it."
            );
        }

        foreach (var warning in state.FitWarnings)
            yield return new(WarningCodes.BadPrices, warning);
        foreach (var fallback in state.Fallbacks)
            yield return new(FallbackCode(fallback.Member), fallback.Message);
    }

    private static IEnumerable<Warning> OfCounts(CampaignState state, LedgerSummary counts, long now)
    {
        var totals = counts.Totals;
        var sources = counts.Last.Sources;
        var liveLosses = sources.LiveLosses + counts.SilentLosses;
        var hasOnlyImportedWins = totals.Wins == 0 || sources.ImportedSpend > 0;
        var mayWinsBeOnTheirWay = counts is { Pending: > 0, SilentLosses: 0 };
        if (sources.LiveWins == 0 && hasOnlyImportedWins && liveLosses >= SuspectLosses && !mayWinsBeOnTheirWay)
        {
            yield return new(
                WarningCodes.NoWins,
                $"None of {liveLosses:N0} bids has won, so the campaign will bid ever higher. Check that win notices reach the gateway, and that values are in the unit of the prices."
            );
        }

        if (sources is { CpmWins: > 0, PlainWins: > 0 })
            yield return WiringMonitor.MixedUnits;

        // The default policy judges prices itself, names the cause, and knows when they have mended.
        if (state.Settings.Policy != Policies.Default && totals.DroppedPrices > 10 + (totals.Outcomes / 50))
        {
            yield return new(
                WarningCodes.BadPrices,
                $"{totals.DroppedPrices:N0} reported prices contradicted their outcome. Check their currency and unit."
            );
        }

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
