namespace BidOrleans.Tests.Simulation;

/// <summary>Campaigns that set nothing but a budget, on exchanges of every habit.</summary>
public sealed class LearnedNoticeTests
{
    private const string Id = "sale";
    private const double Total = 2000;

    private static readonly CampaignSettings Capped = new()
    {
        Cpm = false,
        Budget = new() { Total = Total },
    };

    [Fact]
    public void From_wins_alone_it_bids_as_if_losses_were_reported_and_says_what_it_has_learned() =>
        Simulated.Run(async cluster =>
        {
            await Task.WhenAll(cluster.Client.PutCampaignAsync("told"), cluster.Client.PutCampaignAsync("mute"));
            var told = new Trader(cluster, "told") { ReportsLosses = true };
            var mute = new Trader(cluster, "mute") { Exchange = "Alpha", Delay = 8 };

            await Task.WhenAll(told.TradeAsync(8000), mute.TradeAsync(8000));
            await cluster.WaitAsync(60);

            var status = await mute.StatusAsync();
            var notices = Assert.Single(status.Notices);
            Assert.InRange(await mute.UsualBidAsync() / await told.UsualBidAsync(), 0.93, 1.07);
            Assert.Equal((8000, 0, 0), (status.Outcomes, status.Pending, status.Warnings.Count));
            Assert.Equal("alpha", notices.Exchange);
            Assert.InRange(notices.WaitSeconds!.Value, 8, 12);
            Assert.Contains("It reports no losses, so silence is taken for a loss.", notices.Summary);
            Assert.Contains("It reports its losses.", Assert.Single((await told.StatusAsync()).Notices).Summary);
        });

    [Theory]
    [InlineData(null)]
    [InlineData(3.0)]
    public void Wins_that_take_longer_than_was_stated_do_not_pass_the_budget(double? lossAfter) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { LossAfterSeconds = lossAfter });
            var trader = new Trader(cluster, Id) { Delay = 8 };

            await trader.TradeAsync(15_000);

            Assert.InRange(trader.Bill, 0.98 * Total, Total);
        });

    [Fact]
    public void Outcomes_that_are_all_reported_teach_at_once_whatever_wait_was_stated() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, new() { LossAfterSeconds = 3600 });
            var trader = new Trader(cluster, Id) { ReportsLosses = true };

            await trader.TradeAsync(1000);

            Assert.InRange((await trader.StatusAsync()).FittedOutcomes, 700, 1000);
        });

    [Theory]
    [InlineData(0.7)]
    [InlineData(0.4)]
    public void The_losses_show_the_wins_that_have_always_gone_unheard(double heard) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped);
            var trader = new Trader(cluster, Id) { ReportsLosses = true, ShareHeard = heard };

            await trader.TradeAsync(5000);

            Assert.InRange(trader.Bill, 0.97 * Total, 1.02 * Total);
            Assert.Contains("wins-missing", (await trader.StatusAsync()).WarningCodes);
            Assert.Matches(@"only \d\d% of its wins are heard", (await trader.StatusAsync()).Notices[0].Summary);
        });

    [Fact]
    public void Where_no_notice_ever_comes_only_an_invoice_frees_the_money() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { LossAfterSeconds = 2, FeedbackWindowSeconds = 60 });
            var trader = new Trader(cluster, Id) { LosesWins = true };
            await trader.TradeAsync(20_000);
            var before = await trader.StatusAsync();

            await cluster.Client.AdjustSpendAsync(Id, new("invoice", trader.Bill) { Settles = true });
            await cluster.WaitAsync(10);

            Assert.InRange(trader.Bill, 1, before.Budget!.Reserved);
            Assert.InRange(before.Budget.Reserved, 0, Total);
            Assert.Contains("no-outcomes", before.WarningCodes);
            Assert.Equal(0, (await trader.StatusAsync()).Budget!.Reserved);
        });

    [Fact]
    public void The_bids_from_before_an_address_was_mended_are_charged_as_the_later_ones_win() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { Budget = new() { Total = 1e6 } });
            var trader = new Trader(cluster, Id) { LosesWins = true };
            await trader.TradeAsync(10_000);

            trader.LosesWins = false;
            await trader.TradeAsync(2000);

            var status = await trader.StatusAsync();
            Assert.InRange(status.Budget!.Unconfirmed / (trader.Bill - status.Spend), 0.6, 1.2);
            Assert.InRange(await trader.UsualBidAsync(), 1.9, 2.8);
        });

    [Fact]
    public void Notices_that_halve_on_one_exchange_of_three_are_charged() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { Budget = new() { Total = 1e6 } });
            Trader[] traders = [.. Enumerable.Range(1, 3).Select(i => new Trader(cluster, Id) { Exchange = $"x{i}" })];
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(2500)));

            traders[1].ShareHeard = 0.5;
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(2500)));
            await cluster.WaitAsync(5);

            var status = await traders[0].StatusAsync();
            Assert.Contains("on x2 since", Assert.Single(status.Warnings), StringComparison.Ordinal);
            Assert.InRange(status.Budget!.Unconfirmed / (traders.Sum(trader => trader.Bill) - status.Spend), 0.8, 1.3);
        });

    [Fact]
    public void An_invoice_teaches_how_far_its_own_exchange_runs_over_the_spend() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { Budget = new() { Total = 1e6 } });
            var lossy = new Trader(cluster, Id) { Exchange = "lossy", ShareHeard = 0.75 };
            var sound = new Trader(cluster, Id) { Exchange = "sound" };
            Task TradeAsync() => Task.WhenAll(lossy.TradeAsync(4000), sound.TradeAsync(4000));
            async Task<double> UnbookedAsync() => lossy.Bill + sound.Bill - (await sound.StatusAsync()).Spend;
            await TradeAsync();

            var invoice = new Adjustment("invoice", await UnbookedAsync()) { Settles = true, Exchange = "Lossy" };
            await cluster.Client.AdjustSpendAsync(Id, invoice);
            await TradeAsync();

            var status = await sound.StatusAsync();
            Assert.InRange(status.Budget!.Unconfirmed / await UnbookedAsync(), 0.95, 1.35);
            Assert.Equal([true, false], status.Notices.Select(each => each.Summary.Contains("Its last invoice")));
            Assert.Equal(invoice.Amount, (await cluster.Client.ListDaysAsync(Id)).Days[0].Adjustments, 1e-9);
            var refusal = await Assert.ThrowsAsync<BidOrleansException>(() =>
                cluster.Client.AdjustSpendAsync(Id, invoice with { Id = "other", Exchange = "lousy" })
            );
            Assert.Contains("lossy, sound", refusal.Message);
        });

    [Theory, InlineData(0, 0), InlineData(0.2, 0.2)]
    public void Where_every_bid_is_answered_again_an_invoice_teaches_only_what_lost_notices_cannot_explain(
        double fee,
        double taught
    ) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped with { Budget = new() { Total = 1e6 } });
            var trader = new Trader(cluster, Id) { ReportsLosses = true };
            await trader.TradeAsync(1000);
            trader.LosesWins = true;
            await trader.TradeAsync(200);
            trader.LosesWins = false;
            var invoiced = trader.Bill;
            var excess = ((1 + fee) * invoiced) - (await trader.StatusAsync()).Spend;
            await cluster.Client.AdjustSpendAsync(Id, new("invoice", excess) { Settles = true });

            await trader.TradeAsync(2000);

            var unconfirmed = (await trader.StatusAsync()).Budget!.Unconfirmed;
            Assert.InRange(unconfirmed / (trader.Bill - invoiced), taught, 3 * taught);
        });

    [Fact]
    public void Lost_notices_that_come_after_their_invoice_count_once() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id);
            var trader = new Trader(cluster, Id) { ShareHeard = 0.5 };
            await trader.TradeAsync(3000);
            await cluster.Client.AdjustSpendAsync(
                Id,
                new("invoice", trader.Bill - (await trader.StatusAsync()).Spend) { Settles = true }
            );
            var wins = (await trader.StatusAsync()).Wins;

            foreach (var some in trader.LostNotices.Chunk(200))
            {
                await cluster.Client.ReportManyAsync(Id, some);
                await cluster.RestartSiloAsync(cluster.Members[0]);
                Assert.Equal(trader.Bill, (await trader.StatusAsync()).Spend, 1e-6);
            }

            Assert.Equal(wins + trader.LostNotices.Count, (await trader.StatusAsync()).Wins);
        });

    [Fact]
    public void An_adjustment_that_is_sent_again_after_very_many_others_counts_once() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id);
            for (var i = 0; i <= 1100; i++)
                await cluster.Client.AdjustSpendAsync(Id, new($"a{i}", 1));

            await cluster.Client.AdjustSpendAsync(Id, new("a0", 1));

            Assert.Equal(1101, (await cluster.Client.GetCampaignAsync(Id)).Spend);
            await Assert.ThrowsAsync<BidOrleansException>(() => cluster.Client.AdjustSpendAsync(Id, new("a0", 2)));
        });

    [Fact]
    public void What_a_killed_silo_held_is_free_once_the_learned_wait_has_passed() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, Capped);
            var trader = new Trader(cluster, Id) { ReportsLosses = true };
            await trader.TradeAsync(500);
            Assert.NotEqual(0, (await trader.StatusAsync()).Budget!.Reserved);

            await new Simulator.Host.Faults(cluster).KillAllAsync();
            await cluster.WaitAsync(30);
            await trader.StatusAsync();
            await cluster.WaitAsync(15);

            Assert.Equal(0, (await trader.StatusAsync()).Budget!.Reserved);
        });
}
