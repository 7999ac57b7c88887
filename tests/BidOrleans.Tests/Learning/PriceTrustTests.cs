using BidOrleans.Learning.Auto.Prices;

namespace BidOrleans.Tests.Learning;

public class PriceTrustTests
{
    private const int Count = 12_000;

    private static readonly Lazy<double> WithNoPrices = new(() =>
        new Scenario { Report = Scenario.NoPrice }.Play(Count)
    );

    public static TheoryData<string> Faults => [.. FaultyPrices.Faults.Keys];

    [Theory, MemberData(nameof(Faults))]
    public void Wrong_prices_cost_no_more_than_none_and_the_warning_names_the_cause(string fault)
    {
        var scenario = new Scenario { Report = FaultyPrices.Faults[fault].Report };

        var share = scenario.Play(Count);

        Assert.InRange(share / WithNoPrices.Value, 0.98, 1.05);
        Assert.Contains(FaultyPrices.Faults[fault].Cause, Assert.Single(scenario.Bidder.Warnings));
    }

    [Theory, MemberData(nameof(Faults))]
    public void A_fault_that_comes_later_is_noticed_and_prices_are_trusted_again_when_it_mends(string fault)
    {
        var scenario = new Scenario();
        scenario.Play(4000);

        scenario.Report = FaultyPrices.Faults[fault].Report;
        var during = scenario.Play(4000);
        Assert.NotEmpty(scenario.Bidder.Warnings);
        scenario.Report = settled => settled.Price;
        scenario.Play(4000);

        Assert.Empty(scenario.Bidder.Warnings);
        Assert.InRange(during, 0.95, 1);
        Assert.InRange(scenario.Play(2000), 0.99, 1);
    }

    [Fact]
    public void The_other_exchanges_prices_are_still_believed()
    {
        var scenario = new Scenario();
        var report = FaultyPrices.Faults["ten times too high on one exchange"].Report;
        var settled = Enumerable
            .Range(0, 3000)
            .Select(_ => FaultyPrices.Next(scenario).Auction)
            .Select(auction => new Settlement(auction, Bid: scenario.LogNormal(0.2), Price: scenario.LogNormal(0.4)))
            .ToList();
        Observation[] outcomes =
        [
            .. settled.Select(sale => new Observation(sale.Auction, sale.Bid, sale.Won, report(sale)!.Value)),
        ];

        new PriceAudit().Filter(outcomes);

        Assert.All(settled.Zip(outcomes).Skip(500), pair =>
            Assert.Equal(report(pair.First) == pair.First.Price, pair.Second.IsPriced)
        );
    }

    [Theory]
    [InlineData("every price")]
    [InlineData("losses only")]
    [InlineData("wins only")]
    [InlineData("in cents")]
    public void Honest_prices_bring_no_warning(string kind)
    {
        var scenario = new Scenario
        {
            Report = settled =>
                kind switch
                {
                    "losses only" when settled.Won => null,
                    "wins only" when !settled.Won => null,
                    "in cents" => Math.Round(settled.Price, 2),
                    _ => settled.Price,
                },
        };
        for (var round = 0; round < 200; round++)
        {
            scenario.Teach(50, () => FaultyPrices.Next(scenario));
            Assert.Empty(scenario.Bidder.Warnings);
        }
    }

    [Fact]
    public void Winning_every_tie_with_one_competitor_is_no_echo_but_an_echo_that_starts_there_is_found()
    {
        var bidder = new Bidder(new());
        var auction = new Auction(1, 0, []);
        void Play(int from, Func<double, double> priceOfWin)
        {
            for (var i = from; i < from + 4000; i++)
            {
                var bid = bidder.Bid(auction, $"{i}")!.Value.Bid;
                bidder.Observe(auction, bid, bid >= 0.25, bid >= 0.25 ? priceOfWin(bid) : 0.25);
            }
        }

        Play(0, _ => 0.25);
        Assert.Empty(bidder.Warnings);
        Play(4000, bid => bid);

        Assert.Contains("repeat our own bid", Assert.Single(bidder.Warnings));
    }

    [Fact]
    public void A_lost_tie_is_no_contradiction_and_teaches_it_to_bid_just_above()
    {
        var bidder = new Bidder(new());
        var auction = new Auction(1, 0, []);
        var surplus = 0.0;
        for (var i = 0; i < 3000; i++)
        {
            var bid = bidder.Bid(auction, $"{i}")!.Value.Bid;
            bidder.Observe(auction, bid, won: bid > 0.25, minToWin: 0.25);
            surplus += i >= 1000 && bid > 0.25 ? 1 - bid : 0;
        }

        Assert.False(Observation.Contradicts(bid: 0.25, won: false, price: 0.25));
        Assert.Empty(bidder.Warnings);
        Assert.InRange(surplus / (2000 * 0.75), 0.99, 1);
    }
}
