using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning.Auto.Records;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Tests.Learning;

/// <summary>What <c>auto</c> makes of the surplus that its bids really earn.</summary>
public class TrackRecordTests
{
    private static readonly Auction Plain = new(1, 0, []);

    private readonly Random random = new(1);
    private readonly TrackRecord record = new();
    private BuyerStrategy strategy = BuyerStrategy.Even;
    private SeededRandom draws = new(1);

    [Theory, InlineData(1), InlineData(2.5)]
    public void A_model_that_earns_less_than_a_factor_gives_way_to_it_and_takes_over_again_when_it_has_mended(
        double multiplier
    )
    {
        Play(20_000, usualShare: 0.2, multiplier);
        var behind = strategy.Fallback;
        Play(60_000, usualShare: 0.73, multiplier);

        Assert.InRange(behind.Share, 0.7, 0.91);
        Assert.InRange(behind.Shortfall.Factor, 0.6, 0.85);
        Assert.Contains("most bids are now that fixed factor", behind.Warning);
        Assert.Null(strategy.Fallback.Warning);
        Assert.Contains($"last behind a fixed factor from outcome {behind.Shortfall.From:N0} to", strategy.Describe());
    }

    [Fact]
    public void A_model_that_earns_more_than_any_factor_is_hardly_disturbed()
    {
        Play(20_000, usualShare: 0.5, multiplier: 1, usualAdvantage: 3);

        Assert.InRange(strategy.Fallback.Share, 0, 0.002);
        Assert.Equal(default, strategy.Fallback.Shortfall);
    }

    [Fact]
    public void A_market_that_grows_cheaper_for_everyone_does_not_make_the_model_look_behind()
    {
        Play(40_000, usualShare: 0.75, multiplier: 1, openness: 0.4);

        Play(40_000, usualShare: 0.75, multiplier: 1, openness: 1);

        Assert.Equal(default, strategy.Fallback.Shortfall);
    }

    [Fact]
    public void Moves_show_how_steep_the_curve_really_is_in_each_band_of_values()
    {
        const double Cheap = 1;
        const double Dear = 10;
        for (var i = 0; i < 40_000; i++)
        {
            var value = i % 4 < 2 ? Cheap : Dear;
            var rise = i % 2 == 0 ? -0.4 : 0.4;
            var won = random.NextDouble() < 0.2 * Math.Exp(value == Dear ? rise / 2 : rise);
            var move = new Observation(new(value, 0, []), value / 2, won, double.NaN)
            {
                Pick = rise < 0 ? Pick.Lower : Pick.Higher,
            };
            record.AddMove(move, chance: 0.2 * Math.Exp(rise), best: new(value / 2, 0.2));
        }

        var reviewed = record.Review(strategy, linkChance: 1);

        Assert.Equal(1, reviewed.SteepnessAt(Cheap), 0.1);
        Assert.Equal(0.5, reviewed.SteepnessAt(Dear), 0.1);
    }

    [Fact]
    public async Task From_wins_alone_a_cliff_far_above_the_models_bids_is_found()
    {
        var played = await ThinMargins.WithHiddenCliff(20_000).PlayAsync("auto", Feedback.Binary, scoreAfter: 10_000);

        Assert.InRange(played.Result.Surplus / played.FixedFactorSurplus, 0.8, 1.05);
    }

    [Fact]
    public void A_stamp_says_how_a_bid_was_picked_and_hardly_moves_it()
    {
        for (var i = 0; i < 10_000; i++)
        {
            var value = Math.Pow(10, (12 * random.NextDouble()) - 6);
            var auction = new Auction(value, value * random.NextDouble() * 0.9, []);
            var bid =
                i % 3 == 0 ? auction.Floor : double.Lerp(auction.Floor, value, Math.Min(1, 1.2 * random.NextDouble()));
            var pick = i % 2 == 0 ? Pick.OfRung(random.Next(FactorLadder.Rungs)) : Pick.Lower;

            var marked = pick.EncodeIn(auction, bid);

            Assert.Equal((Pick.Usual, pick), (Pick.EncodedIn(bid), Pick.EncodedIn(marked)));
            Assert.InRange(marked, Math.Max(auction.Floor, bid * (1 - 1e-6)), Math.Min(value, bid * (1 + 1e-6)));
        }
    }

    /// <summary>
    /// A share of the worth wins by its cube, so the best factor is 0.75. The model always bids one share.
    /// </summary>
    private void Play(int count, double usualShare, double multiplier, double usualAdvantage = 1, double openness = 1)
    {
        for (var i = 1; i <= count; i++)
        {
            var rung = strategy.Fallback.DrawRung(ref draws);
            var share = rung < 0 ? usualShare : FactorLadder.Factor(rung);
            var won = random.NextDouble() < openness * Math.Pow(share, 3) * (rung < 0 ? usualAdvantage : 1);
            record.Add(
                new(Plain, share / multiplier, won, double.NaN)
                {
                    Pick = rung < 0 ? Pick.Usual : Pick.OfRung(rung),
                    Multiplier = (Half)multiplier,
                }
            );
            if (i % 32 == 0)
                strategy = record.Review(strategy, linkChance: 1);
        }
    }
}
