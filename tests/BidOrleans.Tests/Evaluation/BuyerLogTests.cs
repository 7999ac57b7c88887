using BidOrleans.Evaluation;
using BidOrleans.Evaluation.Logs;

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

    public void Dispose() => scratch.Dispose();

    private static bool Won(AuctionRow row) => row.Past!.Value.Won;

    // The file stays open for the log to read, until the test's process ends.
    private AuctionLog Open(string csv, LogOptions? options = null) =>
        AuctionLog.Open(LogFile.Open(scratch.Write($"{Guid.NewGuid():N}.csv", csv)), options ?? new());
}
