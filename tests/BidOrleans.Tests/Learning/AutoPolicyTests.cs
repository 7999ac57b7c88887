using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning.Auto;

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

    [Theory]
    [InlineData("drift-up")]
    [InlineData("drift-down")]
    public async Task It_follows_a_market_that_moves_from_wins_alone(string market) =>
        Assert.InRange(
            (await Auctions.Of(market, 26_000).PlayAsync("auto", Feedback.Binary, scoreAfter: 23_000))
                .Result
                .ShareOfClairvoyant!
                .Value,
            0.97,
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
    public async Task It_finds_rivals_who_are_or_move_far_above_every_bid_that_it_has_made(int from)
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
    public async Task It_beats_each_rival_where_prices_have_spikes()
    {
        var auctions = Auctions.Of("spikes", 12_000);
        var ours = (await auctions.PlayAsync()).Result.ShareOfClairvoyant!.Value;

        foreach (var rival in BidOrleans.Evaluation.Rivals.Rival.Names)
            Assert.InRange((await auctions.PlayAsync(rival)).Result.ShareOfClairvoyant!.Value, 0.7, ours);
    }

    [Fact]
    public void It_learns_from_a_mix_of_feedback_and_is_calibrated()
    {
        var (auctions, bidder, late) = (
            Auctions.Of("display", 12_000),
            new Bidder(new()),
            new List<(double Chance, bool Won)>()
        );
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

    [Fact]
    public void It_explores_only_when_prices_are_hidden() =>
        Assert.Equal(0, ((BlendSnapshot)Auctions.Of("display", 500).Train().Snapshot).Exploration);

    [Fact]
    public void It_explores_most_when_the_features_give_the_value()
    {
        var (auctions, random) = (Auctions.Of("reference", 1000), new Random(1));
        double ChanceWith(Func<double, double> value)
        {
            Observation[] seen =
            [
                .. auctions.Rows.Select(row => new Observation(
                    row.ToAuction(auctions.Columns) with
                    {
                        Value = value(row.Value),
                    },
                    0.01,
                    false,
                    double.NaN
                )),
            ];
            return Exploration.Chance(seen, Committee.Found(seen, default), surprised: false) * Math.Sqrt(seen.Length);
        }

        Assert.Equal(1, ChanceWith(_ => 1), 1e-9);
        Assert.InRange(ChanceWith(value => value), 0.85, 1);
        Assert.Equal(0.2, ChanceWith(value => value * Math.Exp(2 * random.NextDouble())), 1e-9);
    }

    [Fact]
    public void Endless_categories_do_not_grow_the_model_past_its_bound()
    {
        var auctions = Auctions
            .Of("reference", 5000)
            .With((row, i) => row with { Cells = [.. Enumerable.Range(0, 9).Select(k => new Cell(k, $"{i / 2}"))] });

        var snapshot = (BlendSnapshot)auctions.Train().Snapshot;

        Assert.Equal(Vocabulary.MaxRows, snapshot.Blend.Basis.Vocabulary.Count);
        Assert.InRange(ModelCodec.Encode(snapshot).Length, 0, 4 << 20);
    }

    [Fact]
    public void Episodes_stay_short_and_a_fit_reads_a_bounded_window()
    {
        var policy = Policies.Create(new());

        Assert.Equal((32, 1_000_000_500), (policy.EpisodeEnd(0), policy.EpisodeEnd(1_000_000_000)));
        Assert.Equal((1_000_000_000 - 65_536, 1_000_000_000), policy.FitRange(1_000_000_000));
    }

    [Theory]
    [InlineData("spikes")]
    [InlineData("display")]
    [InlineData("reference")]
    public void The_vector_kernel_bids_as_the_scalar_one_and_no_bid_on_a_grid_is_better(string market)
    {
        var auctions = Auctions.Of(market, 3000);
        var snapshot = (BlendSnapshot)auctions.Train().Snapshot;
        var (same, all) = (
            0,
            auctions
                .Rows.Take(500)
                .Select(row => row.ToAuction(auctions.Columns))
                .Where(auction => auction.IsWorthABid)
                .ToList()
        );
        foreach (var auction in all)
        {
            var (fast, plain) = (
                snapshot.Bid<VectorKernel>(auction, default).Bid,
                snapshot.Bid<ScalarKernel>(auction, default).Bid
            );
            double Surplus(double bid) => (auction.Value - bid) * snapshot.Blend.Chance(auction, bid) / auction.Value;

            // Where two bids earn the same but for rounding, either may be chosen.
            Assert.Equal(Surplus(plain), Surplus(fast), 1e-5);
            Assert.True(
                MathNet.Numerics.Generate.LinearSpaced(200, auction.Floor, auction.Value).Max(Surplus)
                    < Surplus(fast) + 2e-3
            );
            same += fast == plain ? 1 : 0;
        }

        Assert.InRange(same, 0.98 * all.Count, all.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_regressions_gradient_matches_its_finite_differences(int axis)
    {
        var auctions = Auctions.Of("display", 60);
        Observation[] seen =
        [
            .. auctions
                .Rows.Where(row => row.Value > row.Floor)
                .Select(
                    (row, i) =>
                        new Observation(
                            row.ToAuction(auctions.Columns),
                            (row.Value + row.Floor) / 2,
                            (row.Value + row.Floor) / 2 >= row.PriceToBeat,
                            i % 2 == 0 ? row.PriceToBeat : double.NaN
                        )
                ),
        ];
        var (basis, random) = (Basis.Learn(seen), new Random(1));
        var loss = new RegressionLoss(
            new(basis.Vocabulary, seen, [.. basis.Vocabulary.Keys.Select(_ => true)]),
            (PriceAxis)axis,
            basis.Unit
        );
        double[] weights =
        [
            .. Enumerable
                .Range(0, Regression.ShapeWidth + (Regression.Heads * basis.Vocabulary.Count))
                .Select(_ => (random.NextDouble() - 0.5) / 2),
        ];
        var gradient = new double[weights.Length];
        double At(int j, double step) =>
            loss.Evaluate(
                [.. weights.Select((weight, k) => k == j ? weight + step : weight)],
                new double[weights.Length]
            );

        var information = new double[weights.Length];
        loss.Evaluate(weights, gradient, information);
        loss.AllowForLeverage(information, [.. weights.Select(_ => 1.0)]);

        loss.Evaluate(weights, gradient);

        Assert.All(Enumerable.Range(0, 40), j => Assert.Equal((At(j, 1e-6) - At(j, -1e-6)) / 2e-6, gradient[j], 1e-3));
    }
}
