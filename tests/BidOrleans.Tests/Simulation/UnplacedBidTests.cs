using BidOrleans.Simulator.Host;
using BidOrleans.Simulator.World;
using Xunit.Abstractions;

namespace BidOrleans.Tests.Simulation;

/// <summary>A bidder that does not place every bid, or that buys on several exchanges, by the plain routes.</summary>
public sealed class UnplacedBidTests(ITestOutputHelper output)
{
    private const int Seconds = 400;
    private const int AuctionsPerSecond = 50;

    private readonly Random random = new(1);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Five_campaigns_are_asked_and_the_highest_is_placed_and_each_delivers_its_budget(bool reportsLosses) =>
        Simulated.Run(async cluster =>
        {
            const double Budget = 2000;
            string[] ids = [.. Enumerable.Range(0, 5).Select(i => $"c{i}")];
            foreach (var id in ids)
            {
                await cluster.Client.PutCampaignAsync(
                    id,
                    Paced(cluster, Budget) with
                    {
                        LossAfterSeconds = reportsLosses ? null : 2,
                    }
                );
            }

            var bills = new double[ids.Length];
            for (var second = 0; second < Seconds; second++)
            {
                var asked = await Task.WhenAll(
                    ids.Select(id =>
                        cluster.Client.BidManyAsync(
                            id,
                            [
                                .. Enumerable
                                    .Range(0, AuctionsPerSecond)
                                    .Select(_ => new BidRequest(random.Between(3, 5))),
                            ]
                        )
                    )
                );
                var outcomes = Array.ConvertAll(ids, _ => new List<Outcome>());
                for (var auction = 0; auction < AuctionsPerSecond; auction++)
                {
                    var bids = asked.Select(answers => answers[auction]).Index().Where(bid => bid.Item.Bid is not null);
                    foreach (var (rank, (campaign, bid)) in bids.OrderByDescending(bid => bid.Item.Bid).Index())
                    {
                        var won = rank == 0 && bid.Bid >= 2 * Math.Exp(0.3 * random.Bell());
                        bills[campaign] += won ? bid.Bid!.Value : 0;
                        if (rank > 0 || won || reportsLosses)
                            outcomes[campaign].Add(rank == 0 ? new(bid.Ticket!, won) : Outcome.NotPlaced(bid.Ticket!));
                    }
                }

                await Task.WhenAll(ids.Zip(outcomes, (id, some) => cluster.Client.ReportManyAsync(id, some)));
                await cluster.WaitAsync(1);
            }

            output.WriteLine($"Delivered: {string.Join(", ", bills.Select(bill => $"{bill / Budget:0.0%}"))}");
            Assert.All(bills, bill => Assert.InRange(bill / Budget, 0.97, 1));
            Assert.All((await cluster.Client.ListCampaignsAsync()).Campaigns, status => Assert.Empty(status.Warnings));
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Vetoes_that_set_in_neither_raise_the_bids_nor_pass_for_missing_wins(bool reportsLosses) =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync("c", new() { LossAfterSeconds = reportsLosses ? null : 2 });
            var trader = new Trader(cluster, "c") { ReportsLosses = reportsLosses };
            await trader.TradeAsync(5000);
            var before = await trader.UsualBidAsync();

            trader.VetoShare = 0.9;
            await trader.TradeAsync(10_000);

            var after = await trader.UsualBidAsync();
            output.WriteLine($"The usual bid went from {before:0.000} to {after:0.000}.");
            Assert.InRange(after / before, 0.95, 1.05);
            Assert.Empty((await trader.StatusAsync()).Warnings);
        });

    [Fact]
    public void When_one_exchange_of_three_stops_its_notices_the_bill_keeps_to_the_budget() =>
        Simulated.Run(async cluster =>
        {
            const double Budget = 30_000;
            await cluster.Client.PutCampaignAsync("c", Paced(cluster, Budget) with { LossAfterSeconds = 2 });
            Trader[] traders = [.. Enumerable.Range(1, 3).Select(i => new Trader(cluster, "c") { Exchange = $"x{i}" })];
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(AuctionsPerSecond * Seconds / 4)));

            traders[1].LosesWins = true;
            await Task.WhenAll(traders.Select(trader => trader.TradeAsync(3 * AuctionsPerSecond * Seconds / 4)));

            var billed = traders.Sum(trader => trader.Bill) / Budget;
            output.WriteLine($"Billed: {billed:0.000}");
            Assert.InRange(billed, 0.93, 1.03);
            Assert.Contains((await traders[0].StatusAsync()).Warnings, warning =>
                warning.Contains("on x2 since", StringComparison.Ordinal)
            );
        });

    private static CampaignSettings Paced(SimulatedCluster cluster, double total) =>
        new()
        {
            Cpm = false,
            Budget = new() { Total = total, End = cluster.Scheduler.UtcNow.AddSeconds(Seconds) },
        };
}
