using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Baselines;
using BidOrleans.Evaluation.Scoring;
using BidOrleans.Journal;
using CsCheck;

namespace BidOrleans.Tests.Learning;

/// <summary>The rules that hold whichever policy bids.</summary>
public class EveryPolicyTests
{
    private static readonly Dictionary<string, Func<AuctionRow, int, AuctionRow>> Oddities = new()
    {
        ["all wins"] = (row, _) => row with { MinToWin = 1e-6 },
        ["all losses"] = (row, _) => row with { MinToWin = 1e6 },
        ["zero prices"] = (row, _) => row with { MinToWin = 0 },
        ["one price"] = (row, _) => row with { MinToWin = 0.25 },
        ["every price at the floor"] = (row, _) => row with { MinToWin = 0.01, Floor = 0.01 },
        ["constant features"] = (row, _) => row with { Cells = [new(0, null, 3), new(1, "same")] },
        ["no features"] = (row, _) => row with { Cells = [] },
        ["more features than rows"] = (row, i) =>
            row with
            {
                Cells = [.. Enumerable.Range(0, 9).Select(k => new Cell(k, $"{i}"))],
            },
        ["huge and tiny features"] = (row, i) =>
            row with
            {
                Cells = [new(0, null, 1e90 * (i % 7)), new(1, null, 1e-200 * i), new(2, null, -i)],
            },
        ["an outlier"] = (row, i) => i == 20 ? row with { MinToWin = 1e17, Value = 1e16 } : row,
    };

    public static TheoryData<string> Ours => [.. Policies.Names];

    public static TheoryData<string> WithBaselines => [.. Policies.Names, .. Baseline.Names];

    public static IEnumerable<object[]> OddEpisodes =>
        Policies.Names.SelectMany(_ => Oddities.Keys, (policy, oddity) => new object[] { policy, oddity });

    [Theory, MemberData(nameof(OddEpisodes))]
    public async Task An_odd_market_gives_finite_models_and_lawful_bids(string policy, string oddity)
    {
        var auctions = Auctions.Of("reference", 400).With(Oddities[oddity]);
        foreach (var feedback in (Feedback[])[Feedback.Full, Feedback.Binary])
        {
            var played = await auctions.PlayAsync(policy, feedback);

            Assert.DoesNotMatch("failed|warm-up", played.Result.Model);
            Assert.All(played.Bids.Zip(auctions.Rows), pair =>
                Assert.InRange(pair.First!.Value, pair.Second.Floor, pair.Second.Value)
            );
        }
    }

    [Theory, MemberData(nameof(Ours))]
    public async Task Winning_everything_lowers_the_bids_and_losing_everything_raises_them(string policy)
    {
        var auctions = Auctions.Of("reference", 3000).With((row, _) => row with { Value = 1, Cells = [] });

        var cheap = await auctions.With((row, _) => row with { MinToWin = 1e-6 }).PlayAsync(policy, Feedback.Binary);
        var dear = await auctions.With((row, _) => row with { MinToWin = 2 }).PlayAsync(policy, Feedback.Binary);

        // The warm-up bids 0.5 on average.
        Assert.InRange(cheap.Bids[2000..].Average()!.Value, 0, 0.15);
        Assert.InRange(dear.Bids[2000..].Count(bid => bid > 0.7), 200, 1000);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("log-concave")]
    public async Task A_single_price_is_found(string policy)
    {
        var played = await Auctions
            .Of("reference", 3000)
            .With((row, _) => row with { Value = 1, MinToWin = 0.25 })
            .PlayAsync(policy, scoreAfter: 1000);

        Assert.InRange(played.Result.ShareOfHindsight!.Value, 0.99, 1);
    }

    [Theory, MemberData(nameof(Ours))]
    public void Any_auction_gets_a_lawful_bid_or_none(string policy)
    {
        var auctions = Auctions.Of("spikes", 1500);
        var cap = auctions.Known.DefaultsFor(policy).MaxBid ?? double.PositiveInfinity;
        var bidder = auctions.Train(policy);
        var price = Gen.OneOf(
            Gen.Const(0.0),
            Gen.Double[0, 10],
            Gen.Double[-300, 18].Select(power => Math.Pow(10, power))
        );
        foreach (
            var (value, floor, number, site) in Gen.Select(
                    price,
                    price,
                    Gen.OneOf(Gen.Double[-1e100, 1e100], Gen.Double[0, 1]),
                    Gen.Int[0, 400]
                )
                .Cases(3000)
        )
        {
            var quote = bidder.Bid(
                new(
                    value,
                    floor,
                    [Feature.Numeric("viewability", number), Feature.Categorical("site", $"site{site}.example")]
                ),
                $"{site}"
            );

            Assert.Equal(value > floor && floor <= cap, quote is not null);
            Assert.True(
                quote is not { } made
                    || (made.Bid >= floor && made.Bid <= Math.Min(value, cap) && made.WinProbability is >= 0 and <= 1),
                $"{value} {floor} {number} gave {quote}"
            );
        }
    }

    [Theory, MemberData(nameof(WithBaselines))]
    public async Task A_later_row_changes_no_earlier_bid(string policy)
    {
        var auctions = Auctions.Of("display", 1600);
        var changed = auctions.With(
            (row, i) =>
                i < 1000 ? row
                : i == 1000 ? row with { MinToWin = 500 }
                : row with { MinToWin = 3 * row.MinToWin, Value = 2 * row.Value, Cells = [] }
        );

        var before = (await auctions.PlayAsync(policy)).Bids;
        var after = (await changed.PlayAsync(policy)).Bids;

        Assert.Equal(before[..1001], after[..1001]);
        Assert.NotEqual(before, after);
    }

    [Theory, MemberData(nameof(Ours))]
    public async Task A_hidden_price_changes_no_bid(string policy)
    {
        var auctions = Auctions.Of("display", 1500);
        foreach (var feedback in (Feedback[])[Feedback.Binary, Feedback.Censored])
        {
            var bids = (await auctions.PlayAsync(policy, feedback)).Bids;

            var moved = auctions.With(
                (row, i) =>
                    row with
                    {
                        MinToWin =
                            bids[i] >= row.PriceToBeat ? row.Floor
                            : feedback == Feedback.Binary || bids[i] is null ? 9 * row.MinToWin
                            : row.MinToWin,
                    }
            );

            Assert.Equal(bids, (await moved.PlayAsync(policy, feedback)).Bids);
        }
    }

    [Theory, MemberData(nameof(Ours))]
    public async Task Dollars_cents_and_micros_earn_the_same(string policy)
    {
        var dollars = Auctions.Of("spikes", 3000);
        var expected = (await dollars.PlayAsync(policy)).Result.Surplus;
        foreach (var unit in (double[])[100, 1e6])
        {
            var scaled = dollars.With(
                (row, _) =>
                    row with
                    {
                        Value = unit * row.Value,
                        Floor = unit * row.Floor,
                        MinToWin = unit * row.MinToWin,
                        Law = null,
                    }
            );

            var played = await (
                scaled with
                {
                    Known = dollars.Known with
                    {
                        MaxBid = unit * dollars.Known.MaxBid,
                        Sigma = unit * dollars.Known.Sigma,
                    },
                }
            ).PlayAsync(policy);

            Assert.Equal(1, played.Result.Surplus / unit / expected, 0.005);
        }
    }

    [Theory, MemberData(nameof(Ours))]
    public void A_stored_snapshot_bids_as_it_did_and_damage_is_noticed(string policy)
    {
        var auctions = Auctions.Of("spikes", 1200);
        var snapshot = auctions.Train(policy).Snapshot;
        var bytes = ModelCodec.Encode(snapshot);
        var copy = ModelCodec.DecodeSnapshot(bytes);
        bytes[bytes.Length / 2] ^= 1;

        Assert.All(
            auctions.Rows.Select(row => row.ToAuction(auctions.Columns)).Where(auction => auction.IsWorthABid),
            auction => Assert.Equal(snapshot.Bid(auction, new(7)), copy.Bid(auction, new(7)))
        );
        Assert.Contains(
            "checksum",
            Assert.Throws<InvalidDataException>(() => ModelCodec.DecodeSnapshot(bytes)).Message
        );
    }

    [Theory]
    [InlineData(double.NaN, 0, "value")]
    [InlineData(double.PositiveInfinity, 0, "value")]
    [InlineData(1, -1, "floor")]
    public void A_bad_price_is_refused_by_name(double value, double floor, string field) =>
        Assert.Equal(
            field,
            Assert.Throws<InvalidInputException>(() => new Bidder(new()).Bid(new(value, floor, []), "a")).Field
        );

    [Theory]
    [InlineData(true, double.NaN, double.NegativeInfinity, 5)]
    [InlineData(false, double.NaN, 5, double.PositiveInfinity)]
    [InlineData(false, 7, 7, 7)]
    [InlineData(true, 2, double.NegativeInfinity, 2)]
    public void An_outcome_is_an_interval_and_a_price_at_the_floor_pins_nothing(
        bool won,
        double price,
        double lower,
        double upper
    )
    {
        var seen = new Observation(new(10, 2, []), 5, won, price);

        Assert.Equal((lower, upper), (seen.Lower, seen.Upper));
    }
}
