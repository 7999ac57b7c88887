using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

/// <summary>The curve gives the bid that would really be made.</summary>
public sealed class CurveTests
{
    private const string Id = "asked";

    [Theory]
    [InlineData(null, 0.0)]
    [InlineData(null, 0.5)]
    [InlineData(3.0, 0.0)]
    public void With_an_auctions_id_it_is_that_auctions_bid_under_any_pace_and_in_either_arm(
        double? target,
        double share
    ) =>
        Simulated.Run(async cluster =>
        {
            await TradeOnABudgetAsync(cluster, target, share);

            for (var i = 0; i < 40; i++)
            {
                // A lease that is on its way would come between the curve and the bid.
                await cluster.WaitAsync(0.02);
                var auction = new BidRequest(Trader.Value) { AuctionId = $"{i}", Floor = i % 4 };
                var curve = await CurveAsync(cluster, auction);
                var bid = await cluster.Client.BidAsync(Id, auction);
                Assert.Equal((bid.Bid, bid.Reason), (curve.Bid, curve.Reason));
            }
        });

    [Fact]
    public void With_no_id_it_is_the_usual_paced_bid_even_on_a_silo_that_has_not_bid_and_it_reserves_nothing() =>
        Simulated.Run(async cluster =>
        {
            await TradeOnABudgetAsync(cluster, target: null, share: 0);
            await cluster.WaitAsync(90);

            var curve = await CurveAsync(cluster, new(Trader.Value));

            var status = await cluster.Client.GetCampaignAsync(Id);
            var made = await cluster.Client.BidManyAsync(Id, [.. Enumerable.Repeat(new BidRequest(Trader.Value), 21)]);
            Assert.InRange(curve.Multiplier, 1.3, 10);
            Assert.Equal((status.Budget!.Multiplier, 0), (curve.Multiplier, status.Budget.Reserved));
            Assert.InRange(curve.Bid!.Value / made.Select(bid => bid.Bid).Order().ElementAt(10)!.Value, 0.9, 1.1);
        });

    [Fact]
    public void Where_there_would_be_no_bid_it_gives_the_reason() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(
                Id,
                new()
                {
                    Cpm = false,
                    MaxBid = 5,
                    Budget = new() { Total = 1 },
                }
            );
            BidRequest[] auctions = [new(20) { Floor = 10 }, new(1) { Floor = 2 }, new(4) { Floor = 2 }];

            var curves = await Task.WhenAll(auctions.Select(auction => CurveAsync(cluster, auction)));
            await client.PauseCampaignAsync(Id);

            Assert.Equal(
                [(null, "floor-above-max-bid"), (null, "value-not-above-floor"), (null, "budget-spent")],
                curves.Select(curve => (curve.Bid, curve.Reason))
            );
            Assert.Equal("paused", (await CurveAsync(cluster, new(1))).Reason);
        });

    private static Task<WinCurveReply> CurveAsync(SimulatedCluster cluster, BidRequest auction) =>
        cluster.Client.CurveAsync(Id, auction, CancellationToken.None);

    private static async Task TradeOnABudgetAsync(SimulatedCluster cluster, double? target, double share)
    {
        await cluster.Client.PutCampaignAsync(
            Id,
            new()
            {
                Cpm = false,
                Budget = target is null
                    ? new() { Total = 20_000, End = cluster.Scheduler.UtcNow.AddSeconds(1000) }
                    : null,
                TargetReturn = target,
                Holdout = share > 0 ? new() { Share = share, Factor = 0.6 } : null,
            }
        );
        await new Trader(cluster, Id) { ReportsLosses = true }.TradeAsync(5000);
        await cluster.WaitAsync(15);
    }
}
