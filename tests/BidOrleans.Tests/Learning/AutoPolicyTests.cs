using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning.Auto.Regressions;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Tests.Learning;

public class AutoPolicyTests
{
    [Theory]
    [InlineData("reference", "full", 0.99)]
    [InlineData("reference", "binary", 0.98)]
    [InlineData("display", "full", 0.98)]
    [InlineData("display", "censored", 0.97)]
    [InlineData("display", "binary", 0.96)]
    [InlineData("spikes", "full", 0.93)]
    public async Task It_nears_the_clairvoyant_with_no_settings(string market, string feedback, double least) =>
        Assert.InRange(
            (
                await Auctions
                    .Of(market, 16_000)
                    .PlayAsync("auto", Enum.Parse<Feedback>(feedback, true), scoreAfter: 8000)
            )
                .Result
                .ShareOfClairvoyant!
                .Value,
            least,
            1
        );

    /// <summary>In each, the first fits have more weights than outcomes and can pass through every price.</summary>
    [Theory]
    [InlineData("display", 2, 10_000, 0.98)]
    [InlineData("sparse", 1, 4000, 0.98)]
    public async Task Early_overfitting_does_not_stay_with_it(string market, long seed, int auctions, double least) =>
        Assert.InRange(
            (await Auctions.Of(market, auctions, seed).PlayAsync(scoreAfter: auctions / 2))
                .Result
                .ShareOfClairvoyant!
                .Value,
            least,
            1
        );

    [Fact]
    public async Task It_learns_noise_with_a_sharp_edge_from_wins_alone() =>
        Assert.InRange(
            (await Auctions.Of("reference-exponential", 16_000).PlayAsync("auto", Feedback.Binary, scoreAfter: 8000))
                .Result
                .ShareOfClairvoyant!
                .Value,
            0.985,
            1
        );

    [Fact]
    public async Task It_does_not_get_stuck_when_every_auction_is_alike()
    {
        // Prices are uniform on [0, 1] and the value is 1.2: the best bid is 0.6, which earns 0.36.
        var random = new Random(1);
        var alike = Auctions.Of("reference", 12_000).With((_, _) => new(1.2, 0, random.NextDouble(), []));

        var bids = (await alike.PlayAsync("auto", Feedback.Binary)).Bids[6000..];

        Assert.InRange(bids.Average(bid => (1.2 - bid!.Value) * Math.Min(1, bid.Value)) / 0.36, 0.97, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3000)]
    public async Task It_finds_competitors_who_are_or_move_far_above_every_bid_that_it_has_made(int from)
    {
        var random = new Random(1);
        var auctions = Auctions
            .Of("reference", from + 8000)
            .With((_, i) => new(1, 0, (i < from ? 0.1 : 0.88) + (0.02 * random.NextDouble()), []));

        Assert.InRange(
            (await auctions.PlayAsync("auto", Feedback.Binary, scoreAfter: from + 5000)).Result.ShareOfHindsight!.Value,
            0.7,
            1
        );
    }

    [Fact]
    public async Task It_learns_prices_that_span_six_orders_of_magnitude()
    {
        var random = new Random(1);
        var wide = Auctions
            .Of("display", 6000)
            .With(
                (row, _) =>
                    Math.Pow(10, 6 * random.NextDouble()) is var size
                        ? new(size * row.Value, 0, size * row.MinToWin, [.. row.Cells, new(4, null, size)])
                        : row
            );

        var played = await (wide with { Columns = [.. wide.Columns, "size in feet"] }).PlayAsync(scoreAfter: 2000);

        Assert.True(played.Result.Surplus > played.FixedFactorSurplus);
    }

    [Fact]
    public async Task It_beats_each_baseline_where_prices_have_spikes()
    {
        var auctions = Auctions.Of("spikes", 12_000);
        var ours = (await auctions.PlayAsync()).Result.ShareOfClairvoyant!.Value;

        foreach (var competitor in BidOrleans.Evaluation.Baselines.Baseline.Names)
            Assert.InRange((await auctions.PlayAsync(competitor)).Result.ShareOfClairvoyant!.Value, 0.7, ours);
    }

    [Fact]
    public void It_learns_from_a_mix_of_feedback_and_is_calibrated()
    {
        var auctions = Auctions.Of("display", 12_000);
        var bidder = new Bidder(new());
        var late = new List<(double Chance, bool Won)>();
        foreach (var (i, row) in auctions.Rows.Index().Where(pair => pair.Item.Value > pair.Item.Floor))
        {
            var quote = bidder.Bid(row.ToAuction(auctions.Columns), $"{i}")!.Value;
            var won = quote.Bid >= row.PriceToBeat;
            bidder.Observe(
                row.ToAuction(auctions.Columns),
                quote.Bid,
                won,
                i % 3 == 0 || (i % 3 == 1 && !won) ? row.PriceToBeat : null
            );
            late.Add((quote.WinProbability, won));
        }

        var half = late[(late.Count / 2)..];
        Assert.All(half.OrderBy(bid => bid.Chance).Chunk((half.Count + 3) / 4), quarter =>
            Assert.Equal(quarter.Average(bid => bid.Chance), quarter.Average(bid => bid.Won ? 1 : 0), 0.04)
        );
    }

    [Fact]
    public void A_model_that_predicts_unseen_outcomes_worse_is_not_served()
    {
        var auctions = Auctions.Of("display", 4000);
        var good = auctions.Train().Snapshot;
        Observation[] misleading =
        [
            .. auctions
                .Rows.Where(row => row.Value > row.Floor)
                .Take(600)
                .Select(
                    (row, i) =>
                        (i < 500 ? 5 * row.PriceToBeat : row.PriceToBeat) is var price
                            ? new Observation(row.ToAuction(auctions.Columns), row.Value, row.Value >= price, price)
                            : default
                ),
        ];

        var result = Policies.Create(new()).Fit(new(misleading, misleading.Length, good, null));

        Assert.Null(result.Snapshot);
        Assert.StartsWith("Kept the model", result.Reason);
    }

    [Theory]
    [InlineData("spikes")]
    [InlineData("display")]
    [InlineData("reference")]
    public void The_vector_kernel_bids_as_the_scalar_one_and_no_bid_on_a_grid_is_better(string market)
    {
        var auctions = Auctions.Of(market, 3000);
        var snapshot = (AutoSnapshot)auctions.Train().Snapshot;
        var same = 0;
        var all = auctions
            .Rows.Take(500)
            .Select(row => row.ToAuction(auctions.Columns))
            .Where(auction => auction.IsWorthABid)
            .ToList();
        foreach (var auction in all)
        {
            var fast = snapshot.Bid<VectorKernel>(auction, default, auction.Value).Bid;
            var plain = snapshot.Bid<ScalarKernel>(auction, default, auction.Value).Bid;
            double Surplus(double bid) => (auction.Value - bid) * snapshot.WinProbability(auction, bid) / auction.Value;

            // Where two bids earn the same but for rounding, either may be chosen.
            Assert.Equal(Surplus(plain), Surplus(fast), 1e-5);
            Assert.True(
                MathNet.Numerics.Generate.LinearSpaced(200, auction.Floor, auction.Value).Max(Surplus)
                    < Surplus(fast) + 2e-3
            );
            same += Math.Abs(fast - plain) < 1e-3 * auction.Value ? 1 : 0;
        }

        Assert.InRange(same, 0.98 * all.Count, all.Count);
    }

    [Theory]
    [InlineData(-7)]
    [InlineData(-2)]
    [InlineData(0.4)]
    [InlineData(3.3)]
    [InlineData(9)]
    public void The_noise_shapes_derivatives_match_their_finite_differences(double z)
    {
        const double Step = 1e-3;
        double[] logSlopes = [0.7, -0.2, 0.3, 0.1, 0.9, -0.4];
        var shape = new NoiseShape(logSlopes);
        var point = shape.At(z);
        double Moved(int knot, double step)
        {
            var there = new NoiseShape([.. logSlopes.Select((slope, k) => k == knot ? slope + step : slope)]).At(z);
            return (2 * there.Level) + (3 * there.Slope);
        }

        var gradient = new double[logSlopes.Length];
        shape.Gradient(point, byLevel: 2, bySlope: 3, gradient);

        Assert.Equal((shape.At(z + Step).Level - shape.At(z - Step).Level) / (2 * Step), point.Slope, 1e-4);
        Assert.Equal((shape.At(z + Step).Slope - shape.At(z - Step).Slope) / (2 * Step), point.Bend, 1e-4);
        for (var knot = 0; knot < logSlopes.Length; knot++)
            Assert.Equal((Moved(knot, Step) - Moved(knot, -Step)) / (2 * Step), gradient[knot], 1e-2);
    }
}
