using BidOrleans.Journal;
using BidOrleans.Messages;
using BidOrleans.Simulator.Host;

namespace BidOrleans.Tests.Simulation;

public sealed class NeighbourTests
{
    [Fact]
    public void A_member_that_never_wins_is_left_out_and_told_so_and_is_let_back_when_it_mends() =>
        Simulated.Run(async cluster =>
        {
            var (healthy, broken) = await TrainedAsync(cluster);
            var bidBefore = await healthy.UsualBidAsync();

            broken.IsBlocked = true;
            await broken.TradeAsync(4000);
            var status = await broken.StatusAsync();
            var bidDuring = await healthy.UsualBidAsync();
            broken.IsBlocked = false;
            await broken.TradeAsync(200);

            Assert.Contains("not-teaching-market", status.WarningCodes);
            Assert.InRange(bidDuring / bidBefore, 0.93, 1.07);
            Assert.Empty((await broken.StatusAsync()).Warnings);
            Assert.Empty((await healthy.StatusAsync()).Warnings);
        });

    [Fact]
    public void An_import_in_micros_teaches_the_market_nothing_and_one_in_its_unit_does() =>
        Simulated.Run(async cluster =>
        {
            var (healthy, importer) = await TrainedAsync(cluster);
            var bidBefore = await healthy.UsualBidAsync();

            await ImportAsync(cluster, importId: 1, unit: 1e6);
            var status = await importer.StatusAsync();
            var bidAfterMicros = await healthy.UsualBidAsync();
            await ImportAsync(cluster, importId: 2, unit: 1);

            Assert.Contains(
                "unit",
                status.Warnings[status.WarningCodes.ToList().IndexOf("not-teaching-market")],
                StringComparison.Ordinal
            );
            Assert.InRange(bidAfterMicros / bidBefore, 0.97, 1.03);
            Assert.InRange(await healthy.UsualBidAsync(), 0.5, 1.6);
        });

    [Fact]
    public void When_no_member_wins_any_more_it_is_the_market_that_has_moved() =>
        Simulated.Run(async cluster =>
        {
            var (one, other) = await TrainedAsync(cluster, price: 0.3);

            one.Price = other.Price = 2;
            await Task.WhenAll(one.TradeAsync(5000), other.TradeAsync(5000));

            Assert.InRange(await one.UsualBidAsync(), 2, 3);
            Assert.DoesNotContain("not-teaching-market", (await one.StatusAsync()).WarningCodes);
        });

    private static async Task<(Trader One, Trader Other)> TrainedAsync(SimulatedCluster cluster, double price = 2)
    {
        await cluster.Client.PutCampaignAsync("one", new() { Market = "shared" });
        await cluster.Client.PutCampaignAsync("other", new() { Market = "shared" });
        var one = new Trader(cluster, "one") { ReportsLosses = true, Price = price };
        var other = new Trader(cluster, "other") { ReportsLosses = true, Price = price };
        await Task.WhenAll(one.TradeAsync(2000), other.TradeAsync(2000));
        await cluster.WaitAsync(120);
        return (one, other);
    }

    /// <summary>Its prices are from 0.8 to 1.2, in the unit.</summary>
    private static async Task ImportAsync(SimulatedCluster cluster, long importId, double unit)
    {
        var rows = Enumerable
            .Range(0, 4000)
            .Select(i =>
                LogRecord.Of(
                    IssuedBid.Past(new(unit * Trader.Value, 0, []), unit * 2, 1),
                    OutcomeKind.Win,
                    unit * (0.8 + (i % 41 / 100.0))
                )
            );
        var archive = cluster.Client.ArchiveOf("other", CancellationToken.None);
        await archive.ImportAsync(
            new(importId, FirstRow: 0, RecordCodec.Chunks([.. rows]).Single().Bytes, Keys: []),
            key: null,
            name: null
        );
        await cluster.WaitAsync(10);
    }
}
