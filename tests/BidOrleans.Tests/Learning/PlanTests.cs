using System.IO.Compression;
using BidOrleans.Accounting;
using BidOrleans.Evaluation.Budgets;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Learning.Pacing;

namespace BidOrleans.Tests.Learning;

/// <summary>Plans over days that are unlike each other, and hours that are.</summary>
public sealed class PlanTests
{
    private const long Hour = LocalDays.Day / 24;
    private static readonly long Monday = new DateTimeOffset(
        2030,
        3,
        4,
        0,
        0,
        0,
        TimeSpan.Zero
    ).ToUnixTimeMilliseconds();

    [Fact]
    public async Task A_flight_that_ends_in_a_quiet_weekend_is_spent_and_earns_what_a_tuned_controller_does()
    {
        var paced = await Open("quiet-weekend.csv").PaceAsync(1500);

        var controller = paced.Comparison.Budget!.Baselines.Single(card => card.Name == OutsidePacers.Scaling);
        Assert.InRange(paced.Result.Spend, 0.98 * 1500, 1500);
        Assert.True(paced.Result.Surplus >= controller.Surplus);
    }

    [Fact]
    public void Flights_of_many_shapes_that_end_in_a_weekend_with_a_fifth_of_the_traffic_are_spent() =>
        Assert.All(Enumerable.Range(101, 8), seed =>
            Assert.InRange(WeekendFlight.Play(seed, weekend: 0.2).Spent, 0.98, 1)
        );

    [Theory]
    [InlineData(500)]
    [InlineData(1000)]
    [InlineData(2500)]
    public async Task Hours_with_nothing_to_buy_are_no_shortfall_to_be_made_up(double budget)
    {
        var auctions = Open("good-evenings.csv");

        var forValue = (await auctions.PaceAsync(budget, "value")).Result;
        var forSurplus = (await auctions.PaceAsync(budget, "surplus")).Result;

        Assert.InRange(forValue.Spend, 0.99 * budget, budget);
        Assert.True(forValue.Value >= 0.99 * forSurplus.Value, $"{forValue.Value} against {forSurplus.Value}");
    }

    [Fact]
    public async Task A_budget_that_the_log_could_have_spent_is_not_blamed_on_the_market()
    {
        var auctions = Open("quiet-weekend.csv");

        var withinReach = await auctions.PaceAsync(9000);
        var beyond = await auctions.PaceAsync(100_000);

        Assert.Contains("The log as a whole had enough", WarningOf(withinReach));
        Assert.Contains("no more was worth buying", WarningOf(beyond));
    }

    [Fact]
    public void After_a_week_the_curve_knows_the_weekend_and_which_hours_are_worth_more()
    {
        var curve = new TrafficCurve();
        curve.StartAt(Monday);
        for (var time = Monday + 60_000; time <= Monday + (8 * LocalDays.Day); time += 60_000)
        {
            var hour = (time - 1 - Monday) / Hour;
            var auctions = hour / 24 % 7 >= 5 ? 2 : 10;
            curve.Observe(time, offset: 0, auctions, window: LocalDays.QuarterHour);
            curve.ObserveCost(auctions * (hour % 24 >= 18 ? 5 : 1), auctions);
        }

        double UsualIn(int day, int hour) =>
            curve.Usual(
                new(Monday + (((24 * day) + hour) * Hour), Monday + (((24 * day) + hour + 1) * Hour)),
                offset: 0
            );
        Assert.InRange(UsualIn(day: 12, hour: 10) / UsualIn(day: 9, hour: 10), 0.18, 0.24);
        Assert.InRange(UsualIn(day: 9, hour: 20) / UsualIn(day: 9, hour: 10), 4.5, 5.5);
    }

    [Fact]
    public void A_burst_of_large_values_that_fades_by_steps_leaves_the_multiplier_where_it_was()
    {
        var level = new ValueLevel();
        int[] octaves = [.. Enumerable.Repeat(0, 200), 6, 4, 3, 1, 0, 0];

        var jumps = Array.ConvertAll(octaves, octave => level.Observe(auctions: 16, 16 * octave));

        Assert.Equal(64, jumps.Max(), 1e-9);
        Assert.Equal(1, jumps.Aggregate((product, jump) => product * jump), 1e-9);
    }

    private static string? WarningOf(Played played) => played.Comparison.Budget!.Warning(played.Comparison.Policies[0]);

    private static Auctions Open(string name)
    {
        using var folder = new Scratch();
        ZipFile.ExtractToDirectory(Machine.DataFile("uneven-days.zip"), folder.Folder);
        using var file = LogFile.Open(folder[name]);
        var log = AuctionLog.Open(file, new() { ReadsTimes = true });
        return new([.. log.Read()], log.Columns, new());
    }
}
