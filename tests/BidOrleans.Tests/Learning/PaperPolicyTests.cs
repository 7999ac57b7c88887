using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Tests.Learning;

public class PaperPolicyTests
{
    public static TheoryData<string> Paper => ["known-noise", "parametric-noise", "log-concave"];

    [Fact]
    public void Episodes_follow_the_paper_to_the_horizon_and_then_double()
    {
        var schedule = new EpisodeSchedule(10_000);
        var ends = new List<long> { 0 };
        while (ends.Count < 7)
            ends.Add(schedule.Around(ends[^1]).End);

        // 10^2, 10^3, 10^3.5, 10^3.75, and then the 114 that are left.
        Assert.Equal([0, 100, 1100, 4263, 9887, 10_000, 20_000], ends);
    }

    [Theory, MemberData(nameof(Paper))]
    public async Task A_policy_keeps_99_percent_of_clairvoyant_surplus_on_the_reference_market(string policy) =>
        Assert.InRange(
            (await Auctions.Of("reference", 100_000).PlayAsync(policy)).Result.ShareOfClairvoyant!.Value,
            0.99,
            1
        );

    [Theory]
    [InlineData("reference-logistic")]
    [InlineData("reference-laplace")]
    [InlineData("reference-uniform")]
    [InlineData("reference-exponential")]
    [InlineData("reference-gumbel")]
    [InlineData("sparse")]
    [InlineData("lower-bound")]
    public async Task Known_noise_learns_each_of_the_papers_markets(string market) =>
        Assert.InRange(
            (await Auctions.Of(market, 20_000).PlayAsync("known-noise", Feedback.Binary))
                .Result
                .ShareOfClairvoyant!
                .Value,
            0.96,
            1
        );

    [Theory, MemberData(nameof(Paper))]
    public void A_tight_weight_bound_is_met_and_reached(string policy)
    {
        var auctions = Auctions.Of("reference", 3000);

        var snapshot = (LinearSnapshot)
            (auctions with { Known = auctions.Known with { WeightBound = 1 } }).Train(policy).Snapshot;

        Assert.InRange(snapshot.Weights.Sum(Math.Abs), 0.98, 1 + 1e-9);
    }

    [Fact]
    public void Parametric_noise_finds_sigma_where_values_vary_apart_from_the_features()
    {
        var random = new Random(1);

        var bidder = Auctions
            .Of("reference", 30_000)
            .With((row, _) => row with { Value = 0.3 + (0.7 * random.NextDouble()) })
            .Train("parametric-noise");

        Assert.InRange(((LinearSnapshot)bidder.Snapshot).Sigma, 0.08, 0.12);
    }

    [Theory, MemberData(nameof(Paper))]
    public void With_no_maximum_bid_one_huge_value_does_not_spoil_the_next_episode(string policy)
    {
        var scenario = new Scenario(policy: policy);
        Sale Usual() => Sale.Of(10 * scenario.LogNormal(0.1), 5, 0.2);
        scenario.Teach(100, Usual);
        scenario.Teach(1, () => Sale.Of(1e7, 5, 0.2));

        scenario.Teach(400, Usual);

        Assert.Equal(1, scenario.Bidder.ModelVersion);
        Assert.InRange(scenario.Share(Sale.Of(10, 5, 0.2)), 0.95, 1);
    }

    [Fact]
    public void A_logs_default_maximum_bid_leaves_out_outliers_but_not_a_long_tail()
    {
        static double MaxOf(IEnumerable<double> values)
        {
            var survey = new Survey(0);
            foreach (var value in values)
                survey.Add(new(value, 0, 1, []));
            return survey.MaxValue;
        }

        Assert.Equal(10, MaxOf([.. Enumerable.Repeat(10.0, 1000), 1e7, 2e7]));
        Assert.Equal(3000, MaxOf([.. Enumerable.Repeat(10.0, 1000), 60, 400, 3000]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Parametric_noise_stays_sensible_in_every_episode_when_values_do_not_vary(int seed)
    {
        var scenario = new Scenario(seed, "parametric-noise");
        var sale = Sale.Of(10, 5, 0.2);
        scenario.Teach(400, () => sale);

        for (var round = 0; round < 20; round++)
        {
            scenario.Teach(5000, () => sale);
            Assert.InRange(scenario.Share(sale), 0.95, 1);
        }
    }

    [Fact]
    public void The_papers_warm_up_bids_the_maximum_whatever_the_value()
    {
        var bidder = new Bidder(
            new()
            {
                Policy = "known-noise",
                Warmup = "paper",
                MaxBid = 7,
            }
        );

        Assert.Equal(7, bidder.Bid(new(2, 0, []), "a")?.Bid);
    }

    [Fact]
    public async Task The_least_bid_holds_wherever_the_value_allows_it()
    {
        var auctions = Auctions.Of("reference", 2000);

        var played = await (auctions with { Known = auctions.Known with { MinBid = 0.3 } }).PlayAsync(
            "parametric-noise"
        );

        Assert.All(played.Bids.Zip(auctions.Rows), pair =>
            Assert.InRange(pair.First!.Value, Math.Min(0.3, pair.Second.Value), pair.Second.Value)
        );
    }

    [Fact]
    public async Task Tens_of_thousands_of_indicators_can_be_fitted()
    {
        var auctions = Auctions
            .Of("reference", 8000)
            .With(
                (row, i) =>
                    row with
                    {
                        Cells = [.. row.Cells, .. Enumerable.Range(9, 8).Select(k => new Cell(k, $"{i}"))],
                    }
            );

        var played = await (
            auctions with
            {
                Columns = [.. auctions.Columns, .. "abcdefgh".Select(letter => $"{letter}")],
            }
        ).PlayAsync("known-noise");

        Assert.InRange(played.Result.ShareOfClairvoyant!.Value, 0.9, 1);
    }

    [Fact]
    public async Task Log_concave_without_prices_bids_as_parametric_noise()
    {
        var auctions = Auctions.Of("reference", 1500);

        Assert.Equal(
            (await auctions.PlayAsync("parametric-noise", Feedback.Binary)).Bids,
            (await auctions.PlayAsync("log-concave", Feedback.Binary)).Bids
        );
    }
}
