using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

public sealed class MissingWinsTests
{
    private const string Id = "sale";

    private static readonly CampaignSettings WinsOnly = new()
    {
        LossAfterSeconds = 2,
        Cpm = false,
        Budget = new() { Total = 1e6 },
    };

    [Fact]
    public void Bids_whose_wins_went_missing_teach_nothing_though_no_batch_has_followed_them() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync("quiet", new() { LossAfterSeconds = 60 });
            var trader = new Trader(cluster, "quiet");
            await trader.TradeAsync(10_000);
            await cluster.WaitAsync(900);
            var before = await trader.UsualBidAsync();

            // All of these fall due after the last of them was logged.
            trader.LosesWins = true;
            await trader.TradeAsync(2500);
            await cluster.WaitAsync(900);

            Assert.Equal(12_500, (await trader.StatusAsync()).FittedOutcomes);
            Assert.InRange(await trader.UsualBidAsync() / before, 0.99, 1.01);
        });

    [Fact]
    public void Lost_notices_leave_the_bids_as_they_were_and_are_charged_until_they_are_sent_again() =>
        Simulated.Run(async cluster =>
        {
            var trader = await TrainedAsync(cluster, WinsOnly);
            var bidBefore = await trader.UsualBidAsync();

            trader.LosesWins = true;
            await trader.TradeAsync(2000);
            await cluster.RestartSiloAsync(cluster.Members[0]);
            await trader.TradeAsync(1000);
            var during = await trader.StatusAsync();
            trader.LosesWins = false;
            await trader.TradeAsync(500);
            var after = await trader.StatusAsync();
            await cluster.Client.ReportManyAsync(Id, trader.LostNotices);
            await trader.TradeAsync(500);
            var mended = await trader.StatusAsync();

            Assert.Equal(["wins-missing"], during.WarningCodes);
            Assert.InRange(after.Budget!.Unconfirmed / (mended.Spend - after.Spend), 0.8, 1.15);
            Assert.Equal((0, 0), (mended.Budget!.Unconfirmed, mended.Warnings.Count));
            Assert.Equal(trader.Bill, mended.Spend, 1e-6);
            Assert.InRange(await trader.UsualBidAsync() / bidBefore, 0.93, 1.07);
        });

    [Fact]
    public void Notices_that_are_sent_again_while_others_are_still_lost_do_not_end_the_watch() =>
        Simulated.Run(async cluster =>
        {
            var trader = await TrainedAsync(cluster, WinsOnly);
            trader.LosesWins = true;
            await trader.TradeAsync(1500);
            await cluster.Client.ReportManyAsync(Id, trader.LostNotices);

            await trader.TradeAsync(2000);

            // They came late, so the others are now waited for as long.
            await cluster.WaitAsync(120);
            var status = await trader.StatusAsync();
            Assert.InRange(await trader.UsualBidAsync(), 2.3, 2.6);
            Assert.Equal(["wins-missing"], status.WarningCodes);
            Assert.InRange(status.Budget!.Unconfirmed / (trader.Bill - status.Spend), 0.85, 1.25);
        });

    [Fact]
    public void A_budget_holds_while_no_win_is_heard_and_the_bill_then_settles_it() =>
        Simulated.Run(async cluster =>
        {
            var trader = await TrainedAsync(cluster, WinsOnly with { Budget = new() { Total = 8000 } });

            trader.LosesWins = true;
            await trader.TradeAsync(8000);
            await cluster.WaitAsync(5);
            var unbooked = trader.Bill - (await trader.StatusAsync()).Spend;
            await cluster.Client.AdjustSpendAsync(Id, new("bill", unbooked) { Settles = true });

            var budget = (await trader.StatusAsync()).Budget!;
            Assert.InRange(trader.Bill, 0.9 * 8000, 1.03 * 8000);
            Assert.Equal(trader.Bill, budget.Spent, 1e-6);
            Assert.Equal(0, budget.Unconfirmed);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bill_covers_wins_that_are_only_later_found_to_be_missing(bool restarts) =>
        Simulated.Run(async cluster =>
        {
            var trader = await TrainedAsync(cluster, WinsOnly with { LossAfterSeconds = 20 });
            trader.LosesWins = true;
            await trader.TradeAsync(500);
            var early = await trader.StatusAsync();
            await cluster.Client.AdjustSpendAsync(Id, new("bill", trader.Bill - early.Spend) { Settles = true });
            if (restarts)
                await cluster.RestartSiloAsync(cluster.Members[0]);

            await trader.TradeAsync(500);
            await cluster.WaitAsync(30);

            var status = await trader.StatusAsync();
            Assert.Empty(early.WarningCodes);
            Assert.Equal(["wins-missing"], status.WarningCodes);
            Assert.InRange(status.Budget!.Unconfirmed / (trader.Bill - status.Spend), 0.8, 1.25);
        });

    [Theory]
    [InlineData(1, 2.2)]
    [InlineData(0.01, 2)]
    public void A_real_rise_in_prices_is_followed_and_charges_nothing(double before, double after) =>
        Simulated.Run(async cluster =>
        {
            var trader = await TrainedAsync(cluster, WinsOnly, before);

            trader.Price = after;
            await trader.TradeAsync(6000);

            var status = await trader.StatusAsync();
            Assert.InRange(await trader.UsualBidAsync(), 2, 3);
            Assert.Equal(0, status.Budget!.Unconfirmed);
            Assert.DoesNotContain("wins-missing", status.WarningCodes);
        });

    [Fact]
    public void One_exchange_of_three_is_named_and_the_others_go_on_teaching() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, WinsOnly);
            Trader[] traders = [.. Enumerable.Range(1, 3).Select(i => new Trader(cluster, Id) { Exchange = $"x{i}" })];
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(1500)));
            var before = await traders[0].StatusAsync();

            traders[1].LosesWins = true;
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(1500)));

            var status = await traders[0].StatusAsync();
            Assert.Contains("on x2 since", Assert.Single(status.Warnings), StringComparison.Ordinal);
            Assert.True(status.ModelVersion > before.ModelVersion + 5);
            Assert.InRange(
                (status.Spend + status.Budget!.Unconfirmed) / traders.Sum(trader => trader.Bill),
                0.96,
                1.04
            );
        });

    [Fact]
    public void Where_losses_are_reported_and_wins_are_not_the_bids_stay_as_they_were() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id);
            var trader = new Trader(cluster, Id) { ReportsLosses = true };
            await trader.TradeAsync(3000);
            var bidBefore = await trader.UsualBidAsync();

            trader.LosesWins = true;
            await trader.TradeAsync(4000);

            Assert.Equal(["wins-missing"], (await trader.StatusAsync()).WarningCodes);
            Assert.InRange(await trader.UsualBidAsync() / bidBefore, 0.93, 1.07);
        });

    [Fact]
    public void Wins_that_are_sent_a_little_after_their_losses_are_not_missing() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id);
            var trader = new Trader(cluster, Id) { ReportsLosses = true, LosesWins = true };
            for (var file = 0; file < 6; file++)
            {
                await trader.TradeAsync(1000);
                Assert.DoesNotContain("wins-missing", (await trader.StatusAsync()).WarningCodes);
                await cluster.Client.ReportManyAsync(Id, trader.LostNotices);
                trader.LostNotices.Clear();
            }

            await cluster.WaitAsync(5);
            Assert.Equal(6000, (await trader.StatusAsync()).FittedOutcomes, tolerance: 40.0);
        });

    private static async Task<Trader> TrainedAsync(
        SimulatedCluster cluster,
        CampaignSettings settings,
        double price = 2
    )
    {
        await cluster.Client.PutCampaignAsync(Id, settings);
        var trader = new Trader(cluster, Id) { Price = price };
        await trader.TradeAsync(3000);
        return trader;
    }
}
