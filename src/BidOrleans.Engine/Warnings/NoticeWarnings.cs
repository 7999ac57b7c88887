namespace BidOrleans.Engine.Warnings;

/// <summary>Finds that some kind of notice is not coming as it should.</summary>
internal static class NoticeWarnings
{
    private const string BookTheBill =
        "Send the lost notices again, or book the exchange's bill with an adjustment that settles.";

    public static string? NoOutcomes(CampaignFacts facts) =>
        NeverWon(facts, hasLosses: false) is { } bids
            ? $"No outcome has come for {bids}, so nothing is learned, and under a budget their money stays reserved. Report each ticket's outcome, or check that the exchange can reach PublicUrl."
            : null;

    public static string? NoWins(CampaignFacts facts) =>
        NeverWon(facts, hasLosses: true) is { } bids
            ? $"No win has been heard among {bids}. Check that win notices reach the gateway, and that values are in the unit of the prices."
            : null;

    public static string? UnwiredBids(CampaignFacts facts) =>
        facts.State.Settings.Budget is not null
        && Channels(facts)
            .FirstOrDefault(reading =>
                reading is { IsProven: false, Channel.Route: NoticeRoute.Relay, Total.Silent: > 0 }
            )
            is { } unwired
            ? $"No notice of a win can reach the gateway for {BidsOf(unwired, facts)}, and none has been reported, so their money stays reserved. Leave their nurl or burl empty, put the ticket's placeholder in one, or report their wins."
            : null;

    /// <summary>
    /// Wins are being charged that were not heard. It lasts until what they would have cost is accounted for.
    /// </summary>
    public static string? WinsMissing(CampaignFacts facts)
    {
        const double ShareOfWins = 0.05;
        const double ShareOfBudget = 0.01;
        if (Array.FindAll(facts.Channels.Outages, outage => outage.IsConfirmed) is [_, ..] outages)
            return $"{Describe(outages, facts.State)} {BookTheBill}";
        if (
            Channels(facts)
                .FirstOrDefault(reading =>
                    reading.Reach.LostWins * (1 - reading.Invoices.Doubt) >= ShareOfWins
                    && reading.MissingIn(Period.Always) > 10 * reading.Lump
                ) is
            { } lossy
        )
        {
            return $"Losses are reported{Where([lossy.Channel], facts.State)}, and show that only about {lossy.Reach.ShareOfWins:0%} of the wins are. The others count against any budget. Check that win notices arrive, and that bids which are not placed are reported so. {BookTheBill}";
        }

        var ofGaps = Channels(facts)
            .Where(reading => reading is { Gaps.Count: > 0, Falls.HasFallen: false })
            .Sum(reading => reading.MissingIn(Period.Always));
        return
            facts.Figures.Budget is { } budget
            && Math.Min(ofGaps, budget.Unconfirmed) is > 0 and var missing
            && missing >= ShareOfBudget * (budget.Spent + budget.Unconfirmed + budget.Remaining)
            ? $"Wins are being heard again, but about {Amounts.Plain(missing)} of earlier ones are unconfirmed, and count against the budget. {BookTheBill}"
            : null;
    }

    /// <summary>
    /// An invoice shows whether such bills were lost, so there is no more to say once one has been booked.
    /// </summary>
    public static string? UnbilledWins(CampaignFacts facts)
    {
        const double LeastUsualShare = 0.7;
        const double Errors = 3;
        var billed = Channels(facts)
            .Where(reading => reading is { Channel.IsOfBills: true, IsProven: true, Invoices.To: 0, Gaps.Count: 0 });
        return billed.FirstOrDefault(reading => reading.ShareHeard.Bound(Errors) < LeastUsualShare) is { } low
            ? $"Only about {low.ShareHeard.Value:0%} of the wins{Where([low.Channel], facts.State)} are billed, and the others leave the spend. Unless that many ads are never shown, bills are being lost. Book the exchange's invoice with an adjustment that settles, and the campaign will allow for them."
            : null;
    }

    public static string? UnknownTicketKey(CampaignFacts facts) =>
        facts.State.ExportedTickets is { } tickets
        && facts.Now < tickets.Until
        && facts.Keys?.IndexOf(tickets.KeyId) < 0
            ? "It was restored from a deployment with another ticket key, so the outcomes of bids that were made there are refused. Add that key to AcceptedTicketKeys and send them again, or book the exchange's bill with an adjustment that settles, before the campaign bids."
            : null;

    public static string? LossesExpireEarly(CampaignFacts facts)
    {
        // A horizon that is more than a window ahead is of bids that were made under a longer window.
        var cutShortBy = (facts.Counts.Last.Horizons.Losses - facts.Now) / 1000.0;
        var lifetime = facts.State.Settings.FeedbackWindowSeconds - cutShortBy;
        return cutShortBy > 0 && lifetime > -1
            ? $"Losses are taken for only about {Math.Max(0, lifetime):N0} s after their bid, because the silo's MaxRememberedBids is reached. Wins count for the whole feedback window."
            : null;
    }

    private static ChannelReading[] Channels(CampaignFacts facts) => facts.Channels.Notices?.Channels ?? [];

    private static string BidsOf(ChannelReading reading, CampaignFacts facts) =>
        $"{reading.Total.Bids:N0} bids{Where([reading.Channel], facts.State)}";

    private static string? NeverWon(CampaignFacts facts, bool hasLosses) =>
        Channels(facts)
            .Where(reading => reading is { IsProven: false, Channel.Route: NoticeRoute.Auction or NoticeRoute.Render })
            .FirstOrDefault(reading => (reading.Total.Losses > 0) == hasLosses && IsOverdue(reading, facts))
            is { } silent
            ? BidsOf(silent, facts)
            : null;

    /// <summary>Whether a first win should have been heard by now, or is all that a budget is waiting for.</summary>
    private static bool IsOverdue(ChannelReading reading, CampaignFacts facts)
    {
        // Even where one bid in a hundred wins, this many losses in a row happen to one campaign in twenty thousand.
        const int SuspectBids = 1000;
        const long Patience = 600_000;
        var bids = 0L;
        foreach (var cohort in reading.Cohorts)
        {
            var isOld = (cohort.StatedEnd > 0 ? cohort.StatedEnd : cohort.Last + Patience) <= facts.Now;
            bids += cohort.Sum.Losses + (isOld ? cohort.Sum.Silent : 0);
        }

        var isStopped =
            facts.Figures.Budget is { Spent: 0 } budget
            && budget.Remaining < 0.02 * budget.Reserved
            && bids >= 0.9 * reading.Total.Bids;
        return facts.Traffic.LeadingShare * bids >= SuspectBids || isStopped;
    }

    private static string Where(Channel[] channels, CampaignState state)
    {
        var names = channels
            .Select(channel => state.Exchanges.GetValueOrDefault(channel.Exchange))
            .OfType<string>()
            .ToList();
        return names.Count == channels.Length ? $" on {string.Join(" and ", names.Distinct())}" : "";
    }

    private static string Describe(Outage[] outages, CampaignState state)
    {
        var since = DateTimeOffset.FromUnixTimeMilliseconds(outages.Min(outage => outage.Since));
        var channels = Array.ConvertAll(outages, outage => Channel.Unpack(outage.Channel));
        var where = Where(channels, state);
        return Array.TrueForAll(channels, channel => channel.IsOfBills)
            ? $"Far fewer wins than usual have been billed{where} since {since:u}. They are not in the spend, and their expected cost counts against any budget. Check that billing notices arrive, and that the ads render."
            : $"Far fewer wins than expected have been heard{where} since {since:u}. Those bids teach nothing, their expected cost counts against any budget, and a few are raised to see whether prices have risen. Check that win notices arrive.";
    }
}
