using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

public sealed class PacedCampaignTests
{
    [Fact]
    public void A_target_with_no_budget_is_kept_through_a_kill_and_a_new_one_is_counted_afresh() =>
        Simulated.Run(
            async cluster =>
            {
                var settings = new CampaignSettings { LossAfterSeconds = 2, TargetReturn = 1.4 };
                await cluster.Client.PutCampaignAsync("aimed", settings);
                var trader = new Trader(cluster, "aimed");
                await trader.TradeAsync(6000);
                await cluster.RestartSiloAsync(cluster.Members[0]);
                await trader.TradeAsync(6000);
                var first = await trader.StatusAsync();

                await cluster.Client.PutCampaignAsync("aimed", settings with { TargetReturn = 2.2 });
                Assert.Null((await trader.StatusAsync()).Return);
                await trader.TradeAsync(6000);

                Assert.InRange(first.Return!.Value, 0.99 * 1.4, 1.02 * 1.4);
                Assert.Equal(first.Wins * Trader.Value / first.Spend, first.Return.Value, 1e-9);
                Assert.Empty(first.Warnings);
                Assert.InRange((await trader.StatusAsync()).Return!.Value, 0.99 * 2.2, 1.02 * 2.2);
            },
            silos: 2
        );

    [Theory]
    [InlineData(50, false, "target-too-high", "Nothing is being won")]
    [InlineData(3, true, "target-not-met", "under the target of 3")]
    public void A_target_that_cannot_be_met_warns_with_its_cause(
        double target,
        bool isShadow,
        string code,
        string cause
    ) =>
        Simulated.Run(async cluster =>
        {
            var holdout = isShadow ? new Holdout { Share = 1, Factor = 0.7 } : null;
            await cluster.Client.PutCampaignAsync("aimed", new() { TargetReturn = target, Holdout = holdout });
            var trader = new Trader(cluster, "aimed") { ReportsLosses = true };

            await trader.TradeAsync(2000);

            var status = await trader.StatusAsync();
            Assert.Contains(cause, status.Warnings[status.WarningCodes.ToList().IndexOf(code)]);
        });

    [Fact]
    public void A_budget_that_the_target_leaves_unspent_says_so() =>
        Simulated.Run(async cluster =>
        {
            var budget = new Budget { Total = 50_000, End = cluster.Outside.Clock.GetUtcNow().AddSeconds(200) };
            await cluster.Client.PutCampaignAsync(
                "aimed",
                new()
                {
                    Cpm = false,
                    Budget = budget,
                    TargetReturn = 2,
                }
            );
            var trader = new Trader(cluster, "aimed") { ReportsLosses = true };

            await trader.TradeAsync(4000);

            Assert.Contains(
                "no more can be bought at the target return",
                Assert.Single((await trader.StatusAsync()).Warnings)
            );
        });

    [Theory]
    [InlineData(null, 1)]
    [InlineData(5.0, 0)]
    public void Where_wins_are_told_at_the_auction_a_silent_bid_does_not_wait_for_a_bill(
        double? winWithin,
        int bidsHeld
    ) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(
                "a",
                new()
                {
                    LossAfterSeconds = 3600,
                    Cpm = false,
                    Budget = new() { Total = 100 },
                }
            );
            var offer = new OfferTerms
            {
                Expiry = 3600,
                Rules = NoticeRules.BillFollows,
                WinWithinSeconds = winWithin,
            };
            await cluster.WinOnceAsync("a", offer);
            var auction = cluster.Client.MessageOf("a", new(4)) with { Offer = offer };
            var bids = await cluster.Client.Bids.BidManyAsync(
                [auction],
                TimeSpan.FromSeconds(1),
                CancellationToken.None
            );

            await cluster.WaitAsync(60);

            Assert.Equal(
                bidsHeld * bids[0].Bid!.Value,
                (await cluster.Client.GetCampaignAsync("a")).Budget!.Reserved,
                1e-9
            );
        });

    [Fact]
    public void A_new_member_plans_its_first_day_by_its_market_s_curve() =>
        Simulated.Run(async cluster =>
        {
            var settings = new CampaignSettings
            {
                Market = "shared",
                Cpm = false,
                Budget = new() { Daily = 1000 },
            };
            await cluster.Client.PutCampaignAsync("old", settings);

            // It is 9:00, and the next day ends in 39 hours.
            await TradeAfternoonsAsync(cluster, hours: 39, "old");
            await cluster.Client.PutCampaignAsync("new", settings);
            await cluster.Client.PutCampaignAsync("lone", settings with { Market = null });
            await TradeAfternoonsAsync(cluster, hours: 12, "new", "lone");

            // By noon a tenth of the day's auctions have come.
            Assert.InRange((await cluster.Client.GetCampaignAsync("new")).Budget!.Planned, 60, 160);
            Assert.InRange((await cluster.Client.GetCampaignAsync("lone")).Budget!.Planned, 400, 600);
        });

    private static async Task TradeAfternoonsAsync(SimulatedCluster cluster, int hours, params string[] campaigns)
    {
        const int SecondsPerRound = 300;
        for (var round = 0; round < hours * 3600 / SecondsPerRound; round++)
        {
            var auctions = cluster.Outside.Clock.GetUtcNow().Hour < 12 ? 1 : 9;
            foreach (var campaign in campaigns)
            {
                var bids = await cluster.Client.BidManyAsync(
                    campaign,
                    [.. Enumerable.Repeat(new BidRequest(0.4), auctions)]
                );
                var outcomes = bids.Where(bid => bid.Bid is not null)
                    .Select(bid => new Outcome(bid.Ticket!, bid.Bid >= 0.1, 0.1));
                await cluster.Client.ReportManyAsync(campaign, [.. outcomes]);
            }

            await cluster.WaitAsync(SecondsPerRound);
        }
    }
}
