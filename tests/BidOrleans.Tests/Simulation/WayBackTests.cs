using BidOrleans.Engine.Training;
using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

public sealed class WayBackTests
{
    private const string Id = "sale";

    [Fact]
    public void A_pause_reaches_an_idle_silo_though_the_campaign_has_since_left_memory() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync("idle");
            await cluster.Client.BidAsync("idle", new(1));
            await cluster.WaitAsync(15);
            await new Faults(cluster).DeactivateAsync();

            await cluster.Client.PauseCampaignAsync("idle");

            Assert.Null((await cluster.Client.BidAsync("idle", new(1))).Bid);
        });

    [Fact]
    public void An_adjustment_counts_once_on_its_own_day_and_outlasts_a_restore() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 1000, Daily = 100 },
                }
            );
            var yesterday = new Adjustment("a", 70)
            {
                Time = cluster.Scheduler.UtcNow.AddDays(-1),
                Note = "An invoice",
            };
            await client.AdjustSpendAsync(Id, yesterday);
            await client.AdjustSpendAsync(Id, new("b", 30));
            await client.AdjustSpendAsync(Id, new("c", -10));

            await cluster.Gateway.RestoreAsync("copy", await cluster.Gateway.ExportAsync(Id));
            await client.AdjustSpendAsync("copy", yesterday);

            var status = await client.GetCampaignAsync("copy");
            Assert.Equal(
                (90, -90, 90, 20),
                (status.Spend, status.Surplus, status.Budget!.Spent, status.Budget.SpentToday)
            );
            Assert.Equal(
                [null, null, "An invoice"],
                (await client.ListAdjustmentsAsync("copy")).Select(each => each.Note)
            );
            foreach (
                var wrong in (Adjustment[])
                    [
                        new("a", 71),
                        new("d", -91),
                        new("d", -21),
                        new("e", 1) { Time = cluster.Scheduler.UtcNow.AddHours(1) },
                    ]
            )
            {
                Assert.Equal(
                    Refusal.Conflict,
                    (await Assert.ThrowsAsync<BidOrleansException>(() => client.AdjustSpendAsync(Id, wrong))).Refusal
                );
            }
        });

    [Theory]
    [InlineData(null)]
    [InlineData("shared")]
    public void A_rollback_serves_the_earlier_model_and_what_came_since_is_never_learned_again(string? market) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id, new() { Market = market });
            var trader = new Trader(cluster, Id) { ReportsLosses = true };
            await trader.TradeAsync(2000);
            var soundUntil = cluster.Scheduler.UtcNow;
            trader.Price = 0.5;
            await trader.TradeAsync(1500);
            await cluster.WaitAsync(120);
            var misled = (Bid: await trader.UsualBidAsync(), Status: await trader.StatusAsync());

            await cluster.Client.RollBackAsync(Id, soundUntil);
            var rolledBack = (Bid: await trader.UsualBidAsync(), Status: await trader.StatusAsync());
            trader.Price = 2;
            await trader.TradeAsync(1500);

            Assert.InRange(misled.Bid, 0.4, 1.2);
            Assert.InRange(rolledBack.Bid, 2, 2.7);
            Assert.Equal(misled.Status.ModelVersion + 1, rolledBack.Status.ModelVersion);
            Assert.InRange(await trader.UsualBidAsync(), 2, 2.7);
            Assert.True((await trader.StatusAsync()).ModelVersion > rolledBack.Status.ModelVersion);
            var refusal = await Assert.ThrowsAsync<BidOrleansException>(() =>
                cluster.Client.RollBackAsync(Id, soundUntil.AddDays(-1))
            );
            Assert.Contains("No model is kept from before", refusal.Message, StringComparison.Ordinal);
        });

    [Fact]
    public void Eight_models_cover_two_days_and_none_is_much_further_back_than_it_was_asked_for()
    {
        var now = DateTimeOffset.UnixEpoch;
        KeptModel[] kept = [];
        for (var fit = 0; fit < 5 * 24 * 60; fit++)
        {
            kept = ModelHistory.With(
                kept,
                new(new(fit, $"{fit}", "", now += TimeSpan.FromMinutes(1)), Checkpoint: null, Fitted: fit)
            );
        }

        Assert.InRange(kept.Length, 7, 8);
        foreach (var hours in (double[])[0.5, 1, 3, 6, 12, 24, 48])
        {
            var found = kept.Last(model => model.Model.PublishedAt <= now.AddHours(-hours));
            Assert.InRange((now - found.Model.PublishedAt).TotalHours, hours, 3 * (hours + 1));
        }
    }

    [Fact]
    public void A_pause_or_a_deletion_that_was_held_up_does_not_undo_a_later_change() =>
        Simulated.Run(async cluster =>
        {
            var campaign = cluster.Client.Cluster.Campaign(Id);
            await cluster.Client.PutCampaignAsync(Id);
            var etag = (await campaign.SettingsAsync())!.ETag;
            await cluster.Client.ResumeCampaignAsync(Id);

            await Assert.ThrowsAsync<BidOrleansException>(() => campaign.PauseAsync(true, etag, key: null));
            await Assert.ThrowsAsync<BidOrleansException>(() => campaign.DeleteAsync(etag, key: null));

            Assert.False((await cluster.Client.GetCampaignAsync(Id)).Paused);
        });
}
