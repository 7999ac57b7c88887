namespace BidOrleans.Engine.Status;

/// <summary>Says in words what a campaign has learned of each exchange's notices.</summary>
internal static class NoticeReport
{
    public static ExchangeNotices[] Of(NoticeReading notices, CampaignState state) =>
        [
            .. from reading in notices.Channels
            group reading by reading.Channel.Exchange into exchange
            let name = state.Exchanges.GetValueOrDefault(exchange.Key)
            let channels = exchange.OrderBy(reading => reading.Channel.Route).ToList()
            let waits = channels.Where(reading => !reading.Channel.IsOfBills).Select(WaitOf).ToList()
            orderby name
            select new ExchangeNotices(
                name,
                string.Join(' ', channels.SelectMany(Sentences).Concat(OfInvoices(channels[0].Invoices)))
            )
            {
                WaitSeconds = waits.Contains(null) ? null : waits.Max() / 1000.0,
            },
        ];

    private static long? WaitOf(ChannelReading reading) =>
        reading is { IsProven: true, Cohorts: [.., var last] }
            ? reading.Wait.EndFor(last.Last, last.StatedEnd) - last.Last
            : null;

    private static IEnumerable<string> Sentences(ChannelReading reading)
    {
        var wins = reading.Channel.Route switch
        {
            NoticeRoute.Auction => "wins",
            NoticeRoute.Render => "wins that are told as the ad is shown",
            NoticeRoute.Relay => "wins that the buyer passes on",
            _ => "bills",
        };
        if (WaitOf(reading) is not { } wait)
        {
            yield return reading.Channel.IsOfBills
                ? "No bills have been heard, so its wins stay charged."
                : $"No {wins} have been heard {(reading.Delays.Wins > 0 ? "lately" : "yet")}, so silence frees no money.";
            yield break;
        }

        yield return $"Half of its {wins} come within {InWords(reading.Delays.TimeFor(0.5))}, and they are waited for {InWords(wait)}.";
        if (reading.Falls.HasFallen)
            yield return $"Only {Math.Min(1, reading.Falls.ShareHeard):0%} of the usual number are coming now.";
        if (reading.Channel.IsOfBills && reading.Falls.Usual.Seen > 0)
            yield return $"Usually {reading.Falls.Usual.Value:0%} of its wins are billed.";
        if (!reading.Channel.IsOfBills && reading.Due > 0)
            yield return OfReach(reading.Reach);
    }

    private static string OfReach(Reach reach)
    {
        var losses = reach.ShareOfLosses switch
        {
            0 => "It reports no losses",
            >= 0.995 => "It reports its losses",
            var share => $"It reports {share:0%} of its losses",
        };
        return reach.ShareOfWins < 0.995
            ? $"{losses}, and they show that only {reach.ShareOfWins:0%} of its wins are heard. The rest are charged as unconfirmed."
            : $"{losses}{(reach.ShareOfLosses < 0.995 ? ", so silence is taken for a loss" : "")}.";
    }

    private static IEnumerable<string> OfInvoices(Invoices invoices) =>
        invoices.Surcharge > 0
            ?
            [
                $"Its last invoice was {invoices.Excess:0%} over the spend, so {invoices.Surcharge:0%} of each win's cost is added as unconfirmed.",
            ]
            : [];

    private static string InWords(double milliseconds) =>
        (milliseconds / 1000) switch
        {
            < 1.5 => "a second",
            < 90 and var seconds => $"{seconds:0} seconds",
            < 5400 and var seconds => $"{seconds / 60:0} minutes",
            var seconds => $"{seconds / 3600:0.#} hours",
        };
}
