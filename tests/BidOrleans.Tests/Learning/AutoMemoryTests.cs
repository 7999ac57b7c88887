using BidOrleans.Evaluation.Scoring;
using BidOrleans.Journal;
using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Auto.Serving;
using BidOrleans.Learning.Auto.Training;

namespace BidOrleans.Tests.Learning;

/// <summary>What <c>auto</c> keeps, what it lets go, and how large that makes it.</summary>
public class AutoMemoryTests
{
    [SkippableTheory]
    [InlineData("full", 0.97)]
    [InlineData("binary", 0.94)]
    public async Task It_beats_the_one_pass_regression_on_a_long_tail(string feedback, double least)
    {
        Machine.NeedTime();
        var auctions = Auctions.Of("long-tail", 200_000);
        async Task<double> ShareAsync(string policy) =>
            (await auctions.PlayAsync(policy, Enum.Parse<Feedback>(feedback, true), scoreAfter: 100_000))
                .Result
                .ShareOfClairvoyant!
                .Value;

        Assert.InRange(await ShareAsync("auto"), Math.Max(least, await ShareAsync("one-pass")), 1);
    }

    [Fact]
    public void A_rare_placement_is_remembered_through_a_flood_of_one_off_ids()
    {
        var scenario = new Scenario();
        var visitors = 0;
        Sale On(string placement, double median) =>
            Sale.Of(
                4,
                median,
                0.2,
                $"placement={placement}",
                $"visitor={visitors++}",
                $"page={visitors}",
                $"query={visitors}"
            );
        Sale Common() => scenario.Random.Next(50) is var k ? On($"{k}", 0.8 * Math.Pow(1.03, k)) : null!;
        scenario.Teach(3000, Common);
        scenario.Teach(8, () => On("rare", 0.4));

        scenario.Teach(150_000, Common);

        Assert.InRange(ModelOf(scenario).Table.Count, TableTrainer.KeptRows, TableTrainer.MaxRows);
        Assert.InRange(scenario.Share(On("rare", 0.4)), 0.95, 1);
        Assert.InRange(scenario.Share(On("never seen", 0.4)), 0, 0.75);
    }

    [SkippableFact]
    public void It_holds_a_quarter_of_a_million_values_within_its_bounds()
    {
        Machine.NeedTime();
        const int Fields = 10;
        var scenario = new Scenario();
        var auction = 0;
        string[] ValuesOf(int number) => [.. Enumerable.Range(0, Fields).Select(field => $"f{field}={number}")];

        // Each of 250,000 values comes twice, and then 200,000 others come once.
        scenario.Teach(50_000, () => Sale.Of(4, 1, 0.3, ValuesOf(auction++ % 25_000)));
        scenario.Teach(22_000, () => Sale.Of(4, 1, 0.3, ValuesOf(auction++)));

        var rows = ModelOf(scenario).Table.Rows;
        var repeated = Enumerable
            .Range(0, 25_000)
            .SelectMany(number => Sale.Of(4, 1, 0.3, ValuesOf(number)).Auction.Features.ToArray());
        Assert.InRange(repeated.Count(feature => rows.Find(feature.Key) >= 0), 245_000, 250_000);
        Assert.InRange(ModelCodec.Encode(scenario.Bidder.Snapshot).Length, 0, 26_000_000);
        Assert.InRange(ModelCodec.Encode(scenario.Bidder.Checkpoint!).Length, 0, 36_000_000);
    }

    [Fact]
    public void A_small_campaign_is_small()
    {
        var scenario = new Scenario();

        scenario.Play(2000);

        Assert.InRange(ModelCodec.Encode(scenario.Bidder.Snapshot).Length, 0, 16_000);
        Assert.InRange(ModelCodec.Encode(scenario.Bidder.Checkpoint!).Length, 0, 128_000);
    }

    [Fact]
    public void A_new_placement_is_priced_as_its_site_is()
    {
        var scenario = new Scenario();
        Sale On(int site, int placement) =>
            Sale.Of(
                6,
                Math.Pow(1.3, site) * 0.4 * (1 + (placement % 3 * 0.05)),
                0.2,
                $"site={site}",
                $"placement={site}-{placement}"
            );

        scenario.Teach(5000, () => On(scenario.Random.Next(10), scenario.Random.Next(30)));

        Assert.All([On(0, 100), On(9, 100)], sale => Assert.InRange(scenario.Share(sale), 0.98, 1));
    }

    [Fact]
    public void A_grown_campaign_reads_no_old_outcomes_and_a_backlog_is_taken_in_parts()
    {
        var scenario = new Scenario();
        var policy = Policies.Create(new());

        scenario.Teach(OnlineLearner.YouthOutcomes + 1000, () => FaultyPrices.Next(scenario));

        Assert.False(policy.RereadsOutcomes(scenario.Bidder.Checkpoint, fresh: 1_000_000, isRevised: false));
        Assert.Equal(1_000_016_384, policy.EpisodeEnd(1_000_000_000));
        Assert.Equal((1_000_000 - 65_536, 1_131_072), policy.FitRange(fitted: 1_000_000, available: 2_000_000));
        Assert.Equal(100_000_000 - AutoPolicy.LargestBacklog, policy.FitRange(fitted: 0, available: 100_000_000).From);
    }

    [Theory]
    [InlineData("full")]
    [InlineData("binary")]
    public void A_checkpoint_that_was_stored_learns_just_as_one_that_was_not(string feedback)
    {
        var auctions = Auctions.Of("long-tail-rough", 60_000);
        var outcomes = OutcomesOf(auctions, isPriced: feedback == "full");
        var policy = Policies.Create(new());
        var first = policy.Fit(new(outcomes.AsMemory(..40_000), 40_000, policy.Warmup, null));
        var stored = ModelCodec.DecodeCheckpoint(ModelCodec.Encode(first.Checkpoint!));

        byte[] After(Checkpoint? checkpoint) =>
            ModelCodec.Encode(
                policy.Fit(new(outcomes.AsMemory(40_000..), 20_000, first.Snapshot!, checkpoint)).Checkpoint!
            );

        Assert.Equal(After(first.Checkpoint), After(stored));
    }

    [Fact]
    public void With_its_checkpoint_lost_it_goes_on_from_the_serving_model()
    {
        var scenario = new Scenario();
        scenario.Play(20_000);
        Observation[] few =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(_ => Sale.Of(2, 0.6, 0.35, "site=0"))
                .Select(sale => new Observation(sale.Auction, 0.9, true, 0.6)),
        ];

        var resumed = Policies.Create(new()).Fit(new(few, few.Length, scenario.Bidder.Snapshot, null)).Snapshot!;

        var unrelated = Sale.Of(4, 0.6 * Math.Pow(1.08, 19), 0.35, "site=19", "exchange=1");
        Assert.InRange(unrelated.SurplusAt(resumed.UsualBid(unrelated.Auction)) / unrelated.BestSurplus, 0.98, 1);
    }

    private static PriceModel ModelOf(Scenario scenario) => ((AutoSnapshot)scenario.Bidder.Snapshot).Model;

    private static Observation[] OutcomesOf(Auctions auctions, bool isPriced) =>
        [
            .. auctions.Rows.Select(row => new Observation(
                row.ToAuction(auctions.Columns),
                Bid: 0.8 * row.Value,
                Won: 0.8 * row.Value >= row.PriceToBeat,
                Price: isPriced ? row.PriceToBeat : double.NaN
            )),
        ];
}
