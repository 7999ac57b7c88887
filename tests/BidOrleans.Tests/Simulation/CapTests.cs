using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

/// <summary>The rules of a budget's cap, one situation at a time.</summary>
public sealed class CapTests
{
    private const string Id = "sale";
    private static readonly BidRequest Sale = new(2) { Floor = 1 };

    [Fact]
    public void Money_whose_wins_were_refused_in_an_outage_is_not_lent_again_before_they_are_resent() =>
        Simulated.Run(async cluster =>
        {
            const string Id = "capped";
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    LossAfterSeconds = 3,
                    Cpm = false,
                    Budget = new() { Total = 20 },
                }
            );
            await cluster.WinOnceAsync(Id);
            BidRequest[] auctions = [.. Enumerable.Repeat(new BidRequest(2) { Floor = 1 }, 40)];
            async Task<double> OfferAsync() => (await client.BidManyAsync(Id, auctions)).Sum(result => result.Bid ?? 0);

            var before = await OfferAsync();
            var outage = new Simulator.Host.Faults(cluster).FailStoreAsync(refused: 1, unanswered: 0, seconds: 20);
            while (!outage.IsCompleted)
            {
                // A bid that waits for the store may miss its deadline.
                await ((Task)OfferAsync()).Settled();
                await cluster.WaitAsync(1);
            }

            await cluster.WaitAsync(5);
            var withinGrace = await OfferAsync();
            await cluster.WaitAsync(30);

            Assert.InRange(before + withinGrace, 15, 20);
            Assert.InRange(await OfferAsync(), 15, 20);
        });

    [Fact]
    public void Spend_stays_within_the_budget_when_every_bid_in_flight_wins_and_a_raise_lets_it_go_on() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 50 },
                    FallbackFactor = 0.5,
                }
            );

            var bids = await BidUntilSpentAsync(cluster);
            await client.ReportAllAsync(Id, bids, won: true);

            var status = await client.GetCampaignAsync(Id);
            Assert.InRange(status.Spend, 48, 50);
            Assert.Equal(bids.Sum(bid => bid.Bid!.Value), status.Budget!.Spent, 1e-9);
            Assert.Equal(bids.Count, status.Outcomes + status.Pending);
            Assert.Null(BidResult.FallbackOf(Sale.ToMessage(Id), client.Bids.Terms.Of(Id)));

            await client.UpdateCampaignAsync(Id, settings => settings with { Budget = new() { Total = 80 } });
            Assert.InRange(status.Spend + (await BidUntilSpentAsync(cluster)).Sum(bid => bid.Bid!.Value), 78, 80);
        });

    [Fact]
    public void A_loss_frees_its_money_and_a_win_after_its_time_is_overspend() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 20 },
                    LossAfterSeconds = 600,
                }
            );
            var first = await cluster.WinOnceAsync(Id);
            await client.ReportAllAsync(Id, await BidUntilSpentAsync(cluster), won: false);
            Assert.Equal(0, await ReservedAfterAsync(cluster, seconds: 11));

            var unheard = await BidUntilSpentAsync(cluster);
            Assert.InRange(await ReservedAfterAsync(cluster, seconds: 590), 18, 20);
            Assert.Equal(0, await ReservedAfterAsync(cluster, seconds: 15));
            var later = await BidUntilSpentAsync(cluster);
            await client.ReportAllAsync(Id, [.. unheard, .. later], won: true);

            var status = await client.GetCampaignAsync(Id);
            Assert.Equal(first + unheard.Concat(later).Sum(bid => bid.Bid!.Value) - 20, status.Budget!.Overspend, 1e-9);
            Assert.Contains("budget-overspent", status.WarningCodes);
        });

    [Fact]
    public void No_bid_is_made_outside_the_flight_and_what_was_left_is_a_warning() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            var start = cluster.Scheduler.UtcNow.AddHours(1);
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new()
                    {
                        Total = 1e6,
                        Start = start,
                        End = start.AddHours(1),
                    },
                }
            );

            Assert.Equal("outside-flight", (await client.BidAsync(Id, Sale)).Reason);
            await cluster.WaitAsync(90 * 60);
            Assert.NotNull((await client.BidAsync(Id, Sale)).Bid);
            await cluster.WaitAsync(31 * 60);
            Assert.Equal("outside-flight", (await client.BidAsync(Id, Sale)).Reason);
            Assert.Contains("budget-underspend", (await client.GetCampaignAsync(Id)).WarningCodes);
        });

    [Fact]
    public void A_silo_that_cannot_reach_the_store_stops_when_its_allowance_ends() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 1e6 },
                    LossAfterSeconds = 5,
                }
            );
            Assert.NotNull((await client.BidAsync(Id, Sale)).Bid);

            cluster.Store.RefusedShare = 1;
            await cluster.WaitAsync(10);
            Assert.Equal("budget-unavailable", (await client.BidAsync(Id, Sale)).Reason);

            cluster.Store.RefusedShare = 0;
            await cluster.WaitAsync(10);
            Assert.NotNull((await client.BidAsync(Id, Sale)).Bid);
        });

    [Fact]
    public void A_bid_that_waits_for_a_slow_lease_reserves_its_price_once() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 100 },
                }
            );
            await client.GetCampaignAsync(Id);

            // That is longer than a bid with no budget is given before a second silo is asked.
            cluster.Store.Latency = TimeSpan.FromMilliseconds(160);
            var bid = await client.BidAsync(Id, Sale);
            await client.ReportAllAsync(Id, [bid], won: false);

            Assert.Equal(0, await ReservedAfterAsync(cluster, seconds: 25), 1e-9);
        });

    [Fact]
    public void Bids_that_are_asked_of_a_frozen_cluster_do_not_reserve_the_budget_when_it_thaws() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 1000 },
                }
            );
            var freeze = new Faults(cluster).FreezeAsync(victim: 0, seconds: 20);
            while (!freeze.IsCompleted)
            {
                client.BidAsync(Id, Sale).Forget();
                await cluster.WaitAsync(0.1);
            }

            // It takes a second, and so ten bids, to find the cluster down. Each is asked at most three times.
            Assert.InRange(await ReservedAfterAsync(cluster, seconds: 25), 0, 35 * Sale.Value);
        });

    [Fact]
    public void A_restored_campaign_has_the_same_money_spent_and_reserved() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    Budget = new() { Total = 30, Start = cluster.Scheduler.UtcNow },
                }
            );
            var bids = await BidUntilSpentAsync(cluster);
            await client.ReportAllAsync(Id, bids[..5], won: true);

            await cluster.Gateway.RestoreAsync("copy", await cluster.Gateway.ExportAsync(Id));

            var restored = (await client.GetCampaignAsync("copy")).Budget!;
            Assert.Equal(bids[..5].Sum(bid => bid.Bid!.Value), restored.Spent, 1e-9);
            Assert.InRange(restored.Reserved, bids[5..].Sum(bid => bid.Bid!.Value) - 1e-9, 30);
        });

    private static async Task<double> ReservedAfterAsync(SimulatedCluster cluster, double seconds)
    {
        await cluster.WaitAsync(seconds);
        return (await cluster.Client.GetCampaignAsync(Id)).Budget!.Reserved;
    }

    /// <summary>
    /// Bids until the budget has been found spent for a moment, since money that a silo gives back takes one to come
    /// round.
    /// </summary>
    private static async Task<List<BidResult>> BidUntilSpentAsync(SimulatedCluster cluster)
    {
        var bids = new List<BidResult>();
        for (var refusals = 0; refusals < 8; )
        {
            var bid = await cluster.Client.BidAsync(Id, Sale);
            if (bid.Bid is not null)
            {
                bids.Add(bid);
                Assert.InRange(bids.Count, 1, 100);
                continue;
            }

            Assert.Equal("budget-spent", bid.Reason);
            refusals++;
            await cluster.WaitAsync(0.15);
        }

        return bids;
    }
}
