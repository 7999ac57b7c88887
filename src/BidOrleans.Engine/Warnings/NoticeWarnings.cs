namespace BidOrleans.Engine.Warnings;

/// <summary>Finds that some kind of notice is not coming as it should.</summary>
internal static class NoticeWarnings
{
    /// <summary>A campaign that really wins nearly every auction has an outcome for nearly every bid.</summary>
    public static string? OnlyWins(CampaignFacts facts)
    {
        const int SuspectWins = 50;
        var (heard, run) = (facts.Counts.Counters, facts.Counts.WinsInARow);
        var usualRun = (double)(heard.LiveWins - run) / (heard.LiveLosses + 1);
        var isLongRun = run >= Math.Max(SuspectWins, 10 * usualRun);
        return
            facts.State.Settings.LossAfterSeconds is null
            && isLongRun
            && facts.Traffic.UnreportedBids >= Math.Max(10, 0.02 * run)
            ? "Only wins are being reported, so the campaign believes that any bid wins and will bid ever lower. Report losses too, or set lossAfterSeconds."
            : null;
    }

    /// <summary>Where silence is a loss, the same fault shows as a lack of wins.</summary>
    public static string? NoOutcomes(CampaignFacts facts)
    {
        var countsSilence = facts.State.Settings.LossAfterSeconds is not null || facts.Counts.Counters.TrackedBids > 0;
        return !countsSilence && facts.Traffic.OverdueBids(facts.Counts.Counters) is { } bids
            ? $"No outcome has come for the last {bids:N0} bids, so nothing is learned and no spend is counted. Unless they are only late, report each ticket's outcome, or check that the exchange can reach PublicUrl."
            : null;
    }

    public static string? NoWins(CampaignFacts facts)
    {
        // Even where one bid in a hundred wins, this many losses in a row happen to one campaign in fifty.
        const int SuspectLosses = 400;
        var counts = facts.Counts;
        var liveLosses = counts.Counters.LiveLosses + counts.SilentLosses;
        var hasOnlyImportedWins = counts.Purchases.Wins == 0 || counts.Last.Totals.ImportedSpend > Money.Zero;
        var hasNeverWon = counts.Counters.LiveWins == 0 && hasOnlyImportedWins;
        var mayWinsBeOnTheirWay = counts is { Pending: > 0, SilentLosses: 0 };
        return hasNeverWon && !mayWinsBeOnTheirWay && facts.Traffic.LeadingShare * liveLosses >= SuspectLosses
            ? $"None of {liveLosses:N0} bids has won, so the campaign will bid ever higher. Check that win notices reach the gateway, and that values are in the unit of the prices."
            : null;
    }

    /// <summary>
    /// The notices that charge wins have gone missing. It lasts until what they would have cost is accounted for.
    /// </summary>
    public static string? WinsMissing(CampaignFacts facts)
    {
        const double ShareWorthAWarning = 0.01;
        const string Mend = "Send the lost notices again, or book the exchange's bill with an adjustment that settles.";
        if (facts.Outages.Current is [_, ..] outages)
            return $"{Describe(outages, facts.State)} {Mend}";

        return
            facts.Figures.Budget is { Unconfirmed: > 0 } budget
            && budget.Unconfirmed >= ShareWorthAWarning * (budget.Spent + budget.Unconfirmed + budget.Remaining)
            ? $"Wins are being heard again, but about {Amounts.Plain(budget.Unconfirmed)} of earlier ones are unconfirmed, and count against the budget. {Mend}"
            : null;
    }

    public static string? UnbilledWins(CampaignFacts facts)
    {
        const double LeastUsualShare = 0.7;
        var low = facts.Outages.BilledShares.Where(billed => billed.IsClearlyUnder(LeastUsualShare));
        return low.Min(billed => (double?)billed.Value) is { } share
            ? $"Only about {share:0%} of an exchange's wins are billed, and the others leave the spend. Unless that many ads are never shown, bills are being lost. Compare the spend with the exchange's bill."
            : null;
    }

    public static string? LossesExpireEarly(CampaignFacts facts)
    {
        // A horizon that is more than a window ahead is of bids that were made under a longer window.
        var cutShortBy = (facts.Counts.Last.Horizons.Losses - facts.Now) / 1000.0;
        var lifetime = facts.State.Settings.FeedbackWindowSeconds - cutShortBy;
        return cutShortBy > 0 && lifetime > -1
            ? $"Losses are taken for only about {Math.Max(0, lifetime):N0} s after their bid, because the silo's MaxRememberedBids is reached. Wins count for the whole feedback window."
            : null;
    }

    private static string Describe(Outage[] outages, CampaignState state)
    {
        var since = DateTimeOffset.FromUnixTimeMilliseconds(outages.Min(outage => outage.Since));
        var names = outages
            .Select(outage => state.Exchanges.GetValueOrDefault((byte)(outage.Exchange & ExchangeNumber.Greatest)))
            .OfType<string>()
            .ToList();
        var where = names.Count == outages.Length ? $" on {string.Join(" and ", names.Distinct())}" : "";
        return Array.TrueForAll(outages, outage => outage.IsOfBills)
            ? $"Far fewer wins than usual have been billed{where} since {since:u}. They are not in the spend, and their expected cost counts against any budget. Check that billing notices arrive, and that the ads render."
            : $"Far fewer wins than expected have been heard{where} since {since:u}. Those bids teach nothing, their expected cost counts against any budget, and a few are raised to see whether prices have risen. Check that win notices arrive, and within lossAfterSeconds.";
    }
}
