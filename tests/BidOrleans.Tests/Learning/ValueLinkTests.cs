using BidOrleans.Evaluation.Scoring;
using BidOrleans.Journal;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Tests.Learning;

/// <summary><c>auto</c> where the value says something of the price.</summary>
public class ValueLinkTests
{
    [Theory, InlineData(true, 0.98), InlineData(false, 0.93)]
    public void A_price_that_falls_and_then_rises_with_the_value_is_learned(bool seesPrices, double least)
    {
        var scenario = new Scenario { Report = settled => seesPrices ? settled.Price : null };
        Sale Next()
        {
            var logValue = Math.Log(scenario.LogNormal(0.5));
            return Sale.Of(Math.Exp(logValue), 0.3 * Math.Exp(2 * logValue * logValue), 0.4);
        }

        scenario.Teach(10_000, Next);

        Assert.InRange(scenario.Play(5000, Next), least, 1);
    }

    [Theory, InlineData(Feedback.Full, 0.98), InlineData(Feedback.Censored, 0.95), InlineData(Feedback.Binary, 0.92)]
    internal async Task Thin_margins_earn_what_the_best_fixed_factor_does(Feedback feedback, double least)
    {
        var auctions = ThinMargins.Auctions(20_000);
        var runs = await Task.WhenAll(
            Enumerable
                .Range(1, 4)
                .Select(seed => (auctions with { Known = new() { Seed = seed } }).PlayAsync("auto", feedback))
        );

        Assert.InRange(runs.Average(played => played.Result.Surplus / played.FixedFactorSurplus), least, 1.05);
    }

    [Fact]
    public void A_paced_bid_is_priced_by_the_true_value()
    {
        const double Multiplier = 1.5;
        var scenario = new Scenario();
        static Sale HalfOf(double value) => Sale.Of(value, value / 2, 0.2);
        scenario.Teach(5000, () => HalfOf(scenario.LogNormal(0.8)));
        var sale = HalfOf(3);

        var paced = scenario.Bidder.Snapshot.Bid(
            sale.Auction,
            default,
            new BidTerms(BidRange.Any) { Multiplier = Multiplier }
        );

        Assert.Equal(sale.Law.BestBid(3 / Multiplier, 0), paced!.Value.Bid, 0.05);
        Assert.Equal(sale.Law.Cdf(paced.Value.Bid), paced.Value.WinProbability, 0.1);
    }

    [Theory, InlineData(true, 0.96), InlineData(false, 0.92)]
    public void Members_whose_values_mean_opposite_things_each_learn_their_own_link(bool seesPrices, double least)
    {
        var opposite = MembersScenario.Kinds["Prices rise with one's values, and fall with the other's"];
        var market = new MembersScenario(seed: 1) { SeesPrices = seesPrices };

        market.Play(10_000, opposite);

        Assert.All(market.Play(6000, opposite), share => Assert.InRange(share, least, 1));
    }

    [Fact]
    public void A_member_that_the_market_has_not_heard_from_gets_nobodys_link()
    {
        var market = new MembersScenario(seed: 1);
        market.Play(4000, MembersScenario.Kinds["Prices rise with one's values only"]);
        double ChanceAt(uint member, double value) =>
            market.Serving.For(member).WinProbability(Sale.Of(value, 1, 1, "site=0").Auction, 1);

        Assert.InRange(ChanceAt(member: 1, value: 1.5) - ChanceAt(member: 1, value: 4), 0.4, 1);
        Assert.Equal(ChanceAt(member: 99, value: 1.5), ChanceAt(member: 99, value: 4), 0.01);
    }

    [Theory, InlineData(1U), InlineData(2U), InlineData(99U)]
    public void A_member_that_leaves_bids_as_it_did_in_the_market(uint member)
    {
        var market = new MembersScenario(seed: 1);
        market.Play(2000, MembersScenario.Kinds["Prices rise with one's values, and fall with the other's"]);
        var auction = Sale.Of(3, 1, 1, "site=0").Auction;

        var copy = ModelCodec.DecodeSnapshot(ModelCodec.RenameBuyer(ModelCodec.Encode(market.Serving), member, to: 0));

        Assert.Equal(market.Serving.For(member).UsualBid(auction), copy.UsualBid(auction), 1e-4);
    }

    [Fact]
    public void A_market_with_more_members_than_seats_learns_from_them_all()
    {
        var policy = Policies.Create(new());
        var outcomes = Enumerable
            .Range(0, 3000)
            .Select(i => new Observation(new(2, 0, []), 1, Won: true, 0.5 + (i % 7 / 20.0))
            {
                Member = 1 + (uint)(i % 300),
            })
            .ToArray();

        var fitted = policy.Fit(new(outcomes, outcomes.Length, policy.Warmup, Checkpoint: null)).Snapshot!;

        var served = (AutoSnapshot)ModelCodec.DecodeSnapshot(ModelCodec.Encode(fitted));
        Assert.Equal((3000, 256), (served.Model.Outcomes, served.Model.Buyers.Count));
        Assert.All((uint[])[1, 200, 300], member =>
            Assert.InRange(served.For(member).UsualBid(new(2, 0, [])), 0.7, 0.95)
        );
    }

    [Fact]
    public async Task Levels_that_shift_through_the_day_are_followed_better_than_by_one_pass()
    {
        var auctions = Auctions.Of("shifting", 150_000);

        var ours = await auctions.PlayAsync("auto", Feedback.Full);
        var theirs = await auctions.PlayAsync("one-pass", Feedback.Full);

        Assert.InRange(ours.Result.ShareOfClairvoyant!.Value, theirs.Result.ShareOfClairvoyant!.Value + 0.005, 1);
    }

    [SkippableFact]
    public async Task In_drawn_markets_it_keeps_up_with_the_best_baseline()
    {
        Machine.NeedTime();
        var contests = new List<DrawnContest>();
        for (var seed = 201; seed <= 212; seed++)
            contests.Add(await DrawnContest.RunAsync(seed));

        Assert.InRange(contests.Average(contest => contest.Afterwards.Ratio), 0.99, 1.2);
        Assert.All(contests, contest => Assert.InRange(contest.Afterwards.Ratio, 0.8, 2));
    }
}
