using BidOrleans.Evaluation.Markets;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Tests.Learning;

/// <summary>How <c>auto</c> follows a market that changes after it has been learned well.</summary>
public class AutoDriftTests
{
    private const int Grown = 50_000;

    [Theory]
    [InlineData("drift-up")]
    [InlineData("drift-down")]
    public async Task It_follows_a_market_that_moves_from_wins_alone(string market)
    {
        var played = await Auctions.Of(market, 26_000).PlayAsync("auto", Feedback.Binary, scoreAfter: 23_000);

        Assert.InRange(played.Result.ShareOfClairvoyant!.Value, 0.98, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void It_follows_a_few_placements_that_are_repriced_and_keeps_the_rest(bool seesPrices)
    {
        var scenario = new Scenario { Report = settled => seesPrices ? settled.Price : null };
        Sale On(int k, double repricing) =>
            Sale.Of(3 * scenario.LogNormal(0.3), Math.Pow(1.03, k) * (k < 2 ? repricing : 1), 0.25, $"placement={k}");
        scenario.Teach(Grown, () => On(scenario.Random.Next(25), repricing: 1));

        scenario.Teach(8000, () => On(scenario.Random.Next(25), repricing: 1.8));

        Assert.InRange(scenario.Play(100, () => On(0, repricing: 1.8)), 0.95, 1);
        Assert.InRange(scenario.Play(100, () => On(10, repricing: 1.8)), 0.99, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void It_knows_an_hour_again_from_its_first_auction(bool seesPrices)
    {
        var scenario = new Scenario { Report = settled => seesPrices ? settled.Price : null };
        Sale At(int hour) =>
            Sale.Of(
                2.5 * scenario.LogNormal(0.3),
                Math.Exp(0.5 * Math.Cos(hour * Math.PI / 12)),
                0.25,
                $"hour={hour % 24}"
            );

        for (var hour = 0; hour < 48; hour++)
            scenario.Teach(1500, () => At(hour));

        Assert.All([0, 6, 12, 18], hour =>
            Assert.InRange(Enumerable.Range(0, 50).Average(_ => scenario.Share(At(hour))), 0.98, 1)
        );
    }

    [Fact]
    public void It_finds_a_spike_at_a_price_level_that_it_had_never_seen()
    {
        var scenario = new Scenario();
        scenario.Teach(Grown, () => Sale.Of(2, 1, 0.3));
        var dearer = new Sale(new(60, 0, []), new LogNormalLaw(Math.Log(40), 0.5) { Spikes = [21.5, 21.5] });

        scenario.Teach(25_000, () => dearer);

        var model = scenario.Bidder.Snapshot;
        Assert.InRange(
            model.WinProbability(dearer.Auction, 21.5) - model.WinProbability(dearer.Auction, 21.49),
            0.4,
            0.55
        );
        Assert.InRange(scenario.Share(dearer), 0.98, 1);
    }

    [Theory]
    [InlineData("is new")]
    [InlineData("was constant")]
    [InlineData("was in another unit")]
    public void It_learns_a_number_that_starts_to_matter_late(string history)
    {
        var scenario = new Scenario();
        Sale With(double? number, double median) =>
            new(new(4, 0, number is { } given ? [Feature.Numeric("score", given)] : []), new(Math.Log(median), 0.15));
        scenario.Teach(Grown, () => With(
                history switch
                {
                    "is new" => null,
                    "was constant" => 0,
                    _ => scenario.Random.NextDouble(),
                },
                1
            ));
        Sale Later() =>
            scenario.Random.NextDouble() is var score ? With(1000 * score, Math.Exp(2 * (score - 0.5))) : null!;

        scenario.Teach(8000, Later);

        Assert.InRange(scenario.Play(1000, Later), 0.98, 1);
    }
}
