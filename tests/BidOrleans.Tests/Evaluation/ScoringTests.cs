using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Markets;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Tests.Evaluation;

public class ScoringTests
{
    public static TheoryData<string> Markets => [.. Market.Names];

    [Fact]
    public async Task The_yardsticks_of_a_small_log_are_as_worked_out_on_paper()
    {
        // At 0.4, the first wins on a tie and earns 6, the second is raised to its floor and earns 3, and the third
        // loses. The last gets no bid.
        var log = new Auctions([new(10, 0, 4, []), new(8, 5, 5, []), new(10, 0, 9.5, []), new(2, 2, 2, [])], [], new());

        var comparison = (await log.PlayAsync()).Comparison;

        var full = comparison.ResultOf(comparison.ReferenceScores.FullValue);
        var factor = comparison.ResultOf(comparison.ReferenceScores.FixedFactor);
        Assert.Equal((9.5, 0.4), (comparison.Survey.HindsightSurplus, comparison.ReferenceScores.Factor));
        Assert.Equal((9, 9, 0.5, 9 / 9.5), (factor.Surplus, factor.Spend, factor.WinRate, factor.ShareOfHindsight));
        Assert.Equal((0, 28, 3), (full.Surplus, full.Spend, full.Bids));
    }

    [Fact]
    public void The_best_fixed_factor_is_the_one_that_brute_force_finds()
    {
        var rows = Auctions.Of("spikes", 500).Rows;
        var survey = new Survey(0);
        double Surplus(double factor) =>
            rows.Sum(row =>
                Math.Max(row.Floor, factor * row.Value) is var bid && row.Value > row.Floor && bid >= row.PriceToBeat
                    ? row.Value - bid
                    : 0
            );

        rows.ForEach(survey.Add);

        Assert.Equal(Enumerable.Range(0, 1001).Max(step => Surplus(step / 1000.0)), Surplus(survey.BestFactor()), 1e-9);
    }

    [Theory]
    [InlineData("log-normal", 2)]
    [InlineData("log-normal", 0)]
    [InlineData("logistic", 0)]
    [InlineData("logistic", 100)]
    public async Task A_regression_bids_within_the_value_on_a_log_whose_price_never_varies(string policy, double price)
    {
        var log = new Auctions([.. Enumerable.Repeat(new AuctionRow(4, 0, price, []), 3000)], [], new());

        var played = await log.PlayAsync(policy);

        Assert.All(played.Bids, bid => Assert.InRange(bid ?? 0, 0, 4));
    }

    [Theory, MemberData(nameof(Markets))]
    public void A_markets_prices_follow_its_law_and_its_clairvoyant_is_the_best(string market)
    {
        var rows = Auctions.Of(market, 6000).Rows.FindAll(row => row.Value > row.Floor);
        var bids = rows.ConvertAll(row => row.Law!.BestBid(row.Value, row.Floor));

        Assert.Equal(
            rows.Zip(bids, (row, bid) => row.Law!.Cdf(bid)).Average(),
            rows.Zip(bids, (row, bid) => bid >= row.PriceToBeat ? 1.0 : 0).Average(),
            0.02
        );
        Assert.All(rows.Zip(bids).Take(100), pair =>
            Assert.True(
                MathNet
                    .Numerics.Generate.LinearSpaced(500, pair.First.Floor, pair.First.Value)
                    .Max(bid => (pair.First.Value - bid) * pair.First.Law!.Cdf(bid))
                    <= ((pair.First.Value - pair.Second) * pair.First.Law!.Cdf(pair.Second)) + 1e-6
            )
        );
    }
}
