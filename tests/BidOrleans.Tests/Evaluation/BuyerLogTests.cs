using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Learning.Proof;

namespace BidOrleans.Tests.Evaluation;

public sealed class BuyerLogTests : IDisposable
{
    private static readonly BuyerLog Log = BuyerLog.Of("display", 3000);

    private static readonly Dictionary<string, Func<AuctionRow, bool>> PriceRules = new()
    {
        ["none"] = _ => false,
        ["on wins"] = Won,
        ["on losses"] = row => !Won(row),
        ["for one size"] = row => row.Cells.Any(cell => cell.Category == "300x250"),
    };

    private static readonly Dictionary<string, Func<AuctionRow, object?>> Leaks = new()
    {
        ["price paid"] = row => Won(row) ? row.Past!.Value.Bid : null,
        ["price paid, in micros or 0"] = row => Won(row) ? Math.Round(1e6 * row.Past!.Value.Bid) : 0,
        ["status"] = row => Won(row) ? "billed" : "outbid",
        ["reason for a loss"] = row => Won(row) ? null : 100 + ((int)(row.Value * 1e4) % 4),
        ["a click on one win in twenty"] = row => Won(row) && (int)(row.Value * 1e4) % 20 == 0 ? 1 : 0,
        ["impression id"] = row => Won(row) ? $"i{row.Value}" : null,
        ["winning price"] = row => 1000 * row.PriceToBeat,
        ["margin"] = row => row.Past!.Value.Bid - row.PriceToBeat,
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> PriceRuleNames => [.. PriceRules.Keys];

    public static TheoryData<string> LeakNames => [.. Leaks.Keys];

    [Theory, MemberData(nameof(PriceRuleNames))]
    public async Task With_wide_past_bids_the_bounds_hold_and_the_estimate_is_within_5_percent(string prices)
    {
        var log = BuyerLog.Of("display", 20_000);

        var (result, truth) = await log.ReplayAsync(PriceRules[prices]);

        Assert.InRange(truth, result.Low.Surplus, result.High.Surplus);
        Assert.Equal(1, result.Estimate!.Value.Surplus / truth, 0.05);
        Assert.Equal(log.LoggedSurplus, result.Logged.Surplus, 1e-6);
        Assert.InRange(result.EstimatedShare, 0.05, 0.9);
    }

    [Fact]
    public async Task With_narrow_past_bids_the_bounds_hold_and_there_is_no_estimate()
    {
        var (result, truth) = await BuyerLog.Of("display", 10_000, least: 0.78, most: 0.8).ReplayAsync(_ => false);

        Assert.InRange(truth, result.Low.Surplus, result.High.Surplus);
        Assert.Null(result.Estimate);
        Assert.Contains("vary too little", result.WhyNoEstimate);
    }

    [Theory, MemberData(nameof(LeakNames))]
    public void A_column_known_only_after_the_auction_is_left_out_whatever_its_name(string leak)
    {
        var csv = Log.ToCsv(tellsPrice: _ => false, extra: ("x9", Leaks[leak]));

        var log = Open(csv);

        Assert.Equal(["x9"], log.Schema.Where(column => column.Role == Role.Leak).Select(column => column.Name));
        Assert.Contains(log.Warnings, warning => warning.Contains("--keep 'x9'", StringComparison.Ordinal));
        Assert.DoesNotContain(Open(csv, new() { Kept = ["x9"] }).Schema, column => column.Role == Role.Leak);
    }

    [Fact]
    public void A_strong_feature_is_no_leak()
    {
        var random = new Random(1);

        var log = Open(
            Log.ToCsv(
                extra:
                [
                    ("forecast", row => row.PriceToBeat * (0.7 + (0.6 * random.NextDouble()))),
                    ("twice_value", row => 2 * row.Value),
                    ("other_floor", row => row.Floor),
                    ("dear", row => row.PriceToBeat * (0.6 + random.NextDouble()) > 2 ? 1 : 0),
                ]
            )
        );

        Assert.DoesNotContain(log.Schema, column => column.Role == Role.Leak);
    }

    [Theory]
    [InlineData("on wins", "0")]
    [InlineData("on losses", "0")]
    [InlineData("on losses", "-1")]
    [InlineData("for one size", "0")]
    public void A_placeholder_for_no_price_is_read_as_missing(string prices, string placeholder)
    {
        var log = Open(Log.ToCsv(PriceRules[prices], placeholder));

        Assert.Equal(
            Open(Log.ToCsv(PriceRules[prices])).Read().Select(row => row.MinToWin),
            log.Read().Select(row => row.MinToWin)
        );
        Assert.Contains(log.Warnings, warning => warning.Contains("read as missing", StringComparison.Ordinal));
    }

    [Fact]
    public void The_price_paid_is_not_taken_for_the_price_to_beat()
    {
        var csv = Log.ToCsv(extra: ("paid", Leaks["price paid"]));

        var log = Open(csv, new() { Names = new Dictionary<Role, string> { [Role.MinToWin] = "paid" } });

        Assert.Equal(Log.Rows.Count, log.Read().Count(row => double.IsNaN(row.MinToWin)));
    }

    [Fact]
    public void An_empty_outcome_is_a_loss()
    {
        var log = Open("value,bid,won\n3,2,1\n3,1,\n");

        Assert.Equal([(2, true), (1, false)], log.Read().Select(row => row.Past!.Value));
        Assert.Contains("read as losses", Assert.Single(log.Warnings));
    }

    [Fact]
    public void Rows_with_no_price_are_never_advised_to_be_skipped()
    {
        var refusal = Assert.Throws<LogException>(() => Open("value,min_to_win\n3,2\n3,\n")).Message;

        Assert.Contains("--won-column", refusal);
        Assert.DoesNotContain("skip", refusal);
    }

    [Theory]
    [InlineData("value,bid,won\n3,2,won\n", "3,1,outbid\n")]
    [InlineData("value,min_to_win,bid,won\n3,1,2,1\n", "3,withheld,1,0\n")]
    public void Losses_that_cannot_be_read_are_never_advised_to_be_skipped_and_skipping_them_is_a_hazard(
        string start,
        string loss
    )
    {
        var csv = start + string.Concat(Enumerable.Repeat(loss, 10));

        Assert.DoesNotContain("skip", Assert.Throws<LogException>(() => Open(csv)).Message);
        Assert.Contains("biased", Assert.Single(Open(csv, new() { SkipBadRows = true }).Hazards));
    }

    [Fact]
    public async Task Losses_with_no_bid_are_no_losses()
    {
        var log = new BuyerLog(Log.Auctions.With((row, _) => Won(row) ? row : row with { Past = (0, false) }));

        var (result, _) = await log.ReplayAsync(_ => false);

        Assert.Contains("wins only", Assert.Single(Open(log.ToCsv(_ => false)).Hazards));
        Assert.Equal("your own bids all won", result.WhyNoEstimate);
    }

    [Fact]
    public void Where_the_buyer_seldom_wins_its_wins_are_not_taken_for_decided()
    {
        // Prices are even from 0 to 1,000, so our bid of 1 wins once in a thousand and earns 9.
        const int Count = 400_000;
        var random = new Random(1);
        var tally = new Counterfactual();
        for (var i = 0; i < Count; i++)
        {
            var bid = 0.5 + (1.5 * random.NextDouble());
            var won = bid >= 1000 * random.NextDouble();
            tally.Add(new(Value: 10, Floor: 0, bid, won, Price: double.NaN, SpendPerPrice: 1), new Quote(1, 0.001));
        }

        var imputed = tally.Sure.Surplus + new Imputation(tally, Sorting.ByShare).Undecided.Surplus;

        Assert.Equal(1, imputed / (9 * Count / 1000.0), 0.15);
    }

    [Fact]
    public void A_leak_is_found_though_the_log_starts_with_many_wins()
    {
        var rows = Enumerable
            .Range(0, 24_000)
            .Select(i => i < 12_000 ? $"9,{1 + (i % 50 / 10.0)},1,{i % 97}.5" : "9,1,0,");

        Assert.Equal(Role.Leak, Open($"value,bid,won,x\n{string.Join('\n', rows)}").Schema[3].Role);
    }

    [Theory]
    [InlineData(1, 1e6)]
    [InlineData(1e3, 1e3)]
    public void One_file_in_another_unit_is_a_hazard(double valueUnit, double bidUnit)
    {
        LogFile Day(string name, int rows, double value, double bid) =>
            LogFile.Open(
                scratch.Write(
                    name,
                    "value,bid,won\n" + string.Concat(Enumerable.Range(0, rows).Select(i => $"{value},{bid},{i % 2}\n"))
                )
            );

        var log = AuctionLog.Open(
            [Day("monday.csv", 12_000, 3, 2), Day("tuesday.csv", 500, 3 * valueUnit, 2 * bidUnit)],
            new()
        );

        Assert.Contains("tuesday.csv", Assert.Single(log.Hazards));
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(28, true)]
    public void Dates_are_fine_enough_to_pace_by_only_if_there_are_many(int days, bool hasTimes)
    {
        var rows = Enumerable.Range(0, 280).Select(i => $"2030-06-{1 + (i * days / 280):00},3,1\n");

        Assert.Equal(hasTimes, Open($"time,value,min_to_win\n{string.Concat(rows)}").Times is not null);
    }

    public void Dispose() => scratch.Dispose();

    private static bool Won(AuctionRow row) => row.Past!.Value.Won;

    // The file stays open for the log to read, until the test's process ends.
    private AuctionLog Open(string csv, LogOptions? options = null) =>
        AuctionLog.Open(LogFile.Open(scratch.Write($"{Guid.NewGuid():N}.csv", csv)), options ?? new());
}
