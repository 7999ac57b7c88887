using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Tests.Learning;

/// <summary>What <c>auto</c> must find out for itself when no price is reported.</summary>
public class AutoWinsAloneTests
{
    [Fact]
    public void Where_a_plain_share_of_the_value_is_best_it_earns_what_that_earns()
    {
        var scenario = new Scenario { Report = Scenario.NoPrice };
        Sale Next() => scenario.LogNormal(0.8) is var value ? Sale.Of(value, value / 2, 0.35) : null!;

        scenario.Teach(10_000, Next);

        Assert.InRange(scenario.Play(10_000, Next), 0.97, 1);
    }

    [Fact]
    public void A_few_auctions_that_are_worth_far_more_to_everyone_are_bid_for_as_such()
    {
        static double Play(int seed)
        {
            var scenario = new Scenario(seed) { Report = Scenario.NoPrice };
            Sale Next() =>
                (scenario.Random.NextDouble() < 0.03 ? 30 : 1) is var worth
                    ? Sale.Of(2 * worth * scenario.LogNormal(0.35), worth, 0.4)
                    : null!;
            scenario.Teach(5000, Next);
            return scenario.Play(5000, Next);
        }

        Assert.InRange(Enumerable.Range(1, 5).Average(Play), 0.95, 1);
    }

    [Fact]
    public void A_bid_that_wins_one_time_in_seventy_is_not_taken_for_hopeless()
    {
        var scenario = new Scenario { Report = Scenario.NoPrice };
        var sale = Sale.Of(1, 2.25, 0.45);
        Assert.InRange(sale.Law.Cdf(sale.Law.BestBid(1, 0)), 0.01, 0.02);

        scenario.Teach(100_000, () => sale);

        Assert.InRange(scenario.Play(30_000, () => sale), 0.95, 1);
    }

    [Fact]
    public void It_explores_less_as_evidence_grows_and_not_at_all_when_prices_are_reported()
    {
        var scenario = new Scenario { Report = Scenario.NoPrice };
        double ChanceAfter(int count)
        {
            scenario.Teach(count, () => Sale.Of(2, 1, 0.3));
            return ((AutoSnapshot)scenario.Bidder.Snapshot).Exploration.Chance;
        }

        var early = ChanceAfter(200);
        var later = ChanceAfter(20_000);
        scenario.Report = settled => settled.Price;

        Assert.InRange(early, 0.02, 0.4);
        Assert.InRange(later, 1e-4, early / 4);
        Assert.InRange(ChanceAfter(5000), 0, 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Sampled_losses_with_their_weights_teach_the_true_win_rate(bool seesPrices)
    {
        var scenario = new Scenario { Report = settled => seesPrices ? settled.Price : null, LossesPerSample = 20 };
        Sale On(int site) => Sale.Of(scenario.LogNormal(0.3), 1.3 * Math.Pow(1.03, site), 0.4, $"site={site}");

        scenario.Teach(150_000, () => On(scenario.Random.Next(20)));

        Sale[] sales = [.. Enumerable.Range(0, 2000).Select(i => On(i % 20))];
        var quotes = Array.ConvertAll(sales, sale => scenario.Bidder.Bid(sale.Auction, "a")!.Value);
        var trueRate = sales.Zip(quotes, (sale, quote) => sale.Law.Cdf(quote.Bid)).Average();
        Assert.InRange(trueRate, 0.02, 0.1);
        Assert.Equal(1, quotes.Average(quote => quote.WinProbability) / trueRate, 0.15);
        Assert.InRange(scenario.Play(2000, () => On(scenario.Random.Next(20))), 0.96, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(1e7)]
    public void A_bad_weight_is_refused_by_name(double weight)
    {
        var refusal = Assert.Throws<InvalidInputException>(() =>
            new Bidder(new()).ObserveWeighted(new(1, 0, []), 0.5, false, null, weight)
        );

        Assert.Equal("weight", refusal.Field);
    }
}
