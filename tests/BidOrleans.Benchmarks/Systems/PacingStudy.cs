using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Systems;

/// <summary>
/// A campaign with a budget in a real silo: how it keeps to its plan, and what the budget costs in speed.
/// </summary>
internal static class PacingStudy
{
    private const string Campaign = "paced";
    private const string PlainCampaign = "plain";
    private const string Zone = "America/New_York";
    private const int Days = 3;
    private const int StepSeconds = 10;
    private const double MeanAuctionsPerStep = 150;
    private const double NoticeDelay = 60;

    /// <summary>The second day of the run has 23 hours.</summary>
    private static readonly DateTime FirstDay = new(2038, 3, 13);

    /// <summary>
    /// Three days on a clock that the study moves. Traffic varies fivefold, and only wins are told, a minute late.
    /// </summary>
    public static async Task RunDaysAsync()
    {
        var market = new ThinMarket(valueShare: 0.52);
        await using var silo = await LocalSilo.StartAsync();
        var daily = 0.5 * await UnconstrainedCostAsync(silo, market) * MeanAuctionsPerStep * 86_400 / StepSeconds;
        silo.Clock.StoppedAt = Midnight(day: 0);
        var budget = new Budget { Daily = daily, TimeZone = Zone };
        await silo.Client.PutCampaignAsync(
            Campaign,
            new()
            {
                LossAfterSeconds = NoticeDelay + (2 * StepSeconds),
                Cpm = false,
                Budget = budget,
            }
        );

        Table(
            "Day",
            "Hours",
            "Bids",
            "Win rate",
            "Spent, by the bidder's ledger",
            "Greatest gap from plan",
            "From the true traffic's plan"
        );
        var notices = new LateNotices(greatestDelay: NoticeDelay, leastDelay: NoticeDelay);
        for (var day = 0; day < Days; day++)
            await PlayDayAsync(silo, market, notices, day, daily);
    }

    /// <summary>Two campaigns bid with one model. One has a budget, and neither hears of any outcome.</summary>
    public static async Task RunSpeedAsync()
    {
        var market = new ThinMarket();
        await using var silo = await LocalSilo.StartAsync();
        var plain = new CampaignSettings { Market = "trained", LossAfterSeconds = NoticeDelay };
        await UnconstrainedCostAsync(silo, market, plain.Market);
        await silo.Client.PutCampaignAsync(PlainCampaign, plain);
        await silo.Client.PutCampaignAsync(
            Campaign,
            plain with
            {
                Cpm = false,
                Budget = new() { Daily = 1e12 },
            }
        );

        Table("Bids in a call", "Bids/s with a budget", "Without", "Ratio");
        await CompareSpeedAsync(bidsInCall: 1, campaign => market.BidOneByOneAsync(silo.Client, campaign));
        await CompareSpeedAsync(bidsInCall: ThinMarket.Batch, async campaign =>
            (await market.PlayAsync(silo.Client, campaign)).Length
        );
    }

    /// <summary>The campaigns take short turns, so that the machine's swings touch both.</summary>
    /// <param name="bidsInCall">The name of the table's row.</param>
    /// <param name="bidInBatch">Bids for a campaign in a batch of auctions, and says how many got a bid.</param>
    private static async Task CompareSpeedAsync(int bidsInCall, Func<string, Task<int>> bidInBatch)
    {
        async Task PlayAsync(string campaign)
        {
            if (await bidInBatch(campaign) < ThinMarket.Batch)
                throw new InvalidOperationException("An auction got no bid, so the two campaigns did unlike work.");
        }

        await BusyCallers.RepeatAsync(seconds: 10, () => Task.WhenAll(PlayAsync(PlainCampaign), PlayAsync(Campaign)));
        var (withBudget, without) = await BusyCallers.TakeTurnsAsync(
            turns: 600,
            turnSeconds: 0.1,
            () => PlayAsync(Campaign),
            () => PlayAsync(PlainCampaign)
        );
        Row($"{bidsInCall}", $"{withBudget:N0}", $"{without:N0}", $"{withBudget / without:0.000}");
    }

    private static DateTimeOffset Midnight(int day) =>
        TimeZoneInfo.ConvertTimeToUtc(FirstDay.AddDays(day), TimeZoneInfo.FindSystemTimeZoneById(Zone));

    /// <summary>
    /// From a third of the mean at four in the morning, local time, to five thirds at four in the afternoon.
    /// </summary>
    private static int AuctionsAt(DateTimeOffset time)
    {
        var hour = TimeZoneInfo.ConvertTimeBySystemTimeZoneId(time, Zone).TimeOfDay.TotalHours;
        return (int)(MeanAuctionsPerStep * (1 - (2.0 / 3 * Math.Cos(Math.Tau * (hour - 4) / 24))));
    }

    /// <summary>Trains another campaign with no budget, and returns what an auction then costs it.</summary>
    private static async Task<double> UnconstrainedCostAsync(
        LocalSilo silo,
        ThinMarket market,
        string? marketName = null
    )
    {
        const int Rounds = 40;
        const int Auctions = 5000;
        await silo.Client.PutCampaignAsync("free", new() { Market = marketName });
        var laterSpend = 0.0;
        for (var round = 0; round < Rounds; round++)
        {
            var played = await market.PlayAsync(silo.Client, "free", Auctions);
            await silo.Client.ReportManyAsync("free", Array.ConvertAll(played, auction => auction.Outcome));
            await silo.CatchUpAsync("free");
            silo.Clock.Ahead += TimeSpan.FromSeconds(StepSeconds);
            laterSpend += round < Rounds / 2 ? 0 : played.Sum(auction => auction.Outcome.Won ? auction.Bid : 0);
        }

        silo.Clock.Ahead = marketName is null ? TimeSpan.Zero : silo.Clock.Ahead;
        return laterSpend / (Auctions * Rounds / 2);
    }

    private static async Task PlayDayAsync(
        LocalSilo silo,
        ThinMarket market,
        LateNotices notices,
        int day,
        double daily
    )
    {
        const int StepsPerLook = 30;
        var length = Midnight(day + 1) - Midnight(day);
        var times = Enumerable
            .Range(0, (int)length.TotalSeconds / StepSeconds)
            .Select(step => Midnight(day).AddSeconds(step * StepSeconds))
            .ToList();
        double dayAuctions = times.Sum(AuctionsAt);
        var before = (notices.Bids, notices.Wins, notices.Spend);
        var auctions = 0;
        var greatestGap = 0.0;
        var greatestTrueGap = 0.0;
        foreach (var (step, time) in times.Index())
        {
            silo.Clock.Ahead = time - Midnight(day: 0);
            var second = silo.Clock.Ahead.TotalSeconds;
            await notices.DeliverAsync(silo.Client, Campaign, second);
            notices.Add(await market.PlayAsync(silo.Client, Campaign, AuctionsAt(time)), second);
            auctions += AuctionsAt(time);
            if (step % StepsPerLook != 0)
                continue;

            await silo.CatchUpAsync(Campaign);
            var status = (await silo.Client.GetCampaignAsync(Campaign)).Budget!;
            greatestGap = Math.Max(greatestGap, Math.Abs(status.Spent - status.Planned) / daily);
            greatestTrueGap = Math.Max(greatestTrueGap, Math.Abs((status.Spent / daily) - (auctions / dayAuctions)));
        }

        Row(
            $"{day + 1}",
            $"{length.TotalHours}",
            $"{notices.Bids - before.Bids:N0}",
            $"{(double)(notices.Wins - before.Wins) / (notices.Bids - before.Bids):P1}",
            $"{(notices.Spend - before.Spend) / daily:P2}",
            $"{greatestGap:P1}",
            $"{greatestTrueGap:P1}"
        );
    }
}
