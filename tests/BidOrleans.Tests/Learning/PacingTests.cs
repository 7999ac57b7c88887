using BidOrleans.Learning.Pacing;

namespace BidOrleans.Tests.Learning;

public sealed class PacingTests
{
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly Auction Sale = new(value: 10, floor: 1, features: []);

    [Theory]
    [InlineData("auto", 0.25)]
    [InlineData("auto", 0.0625)]
    [InlineData("parametric-noise", 0.25)]
    [InlineData("log-concave", 0.25)]
    public async Task A_budget_is_spent_in_full_and_earns_more_than_stopping_or_throttling(string policy, double share)
    {
        var auctions = Auctions.Of("reference", 12_000);
        var budget = share * (await auctions.PlayAsync(policy)).Result.Spend;

        var paced = await auctions.PaceAsync(budget, policy: policy);

        Assert.InRange(paced.Result.Spend, 0.99 * budget, budget);
        Assert.All(paced.Comparison.Budget!.Baselines[..2], other => Assert.True(paced.Result.Surplus > other.Surplus));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("known-noise")]
    public async Task More_money_than_is_worth_spending_is_spent_only_for_value(string policy)
    {
        var auctions = Auctions.Of("reference", 12_000);
        var free = (await auctions.PlayAsync(policy)).Result;

        var forSurplus = (await auctions.PaceAsync(1.2 * free.Spend, "surplus", policy)).Result;
        var forValue = (await auctions.PaceAsync(1.2 * free.Spend, "value", policy)).Result;

        Assert.InRange(forSurplus.Spend, 0.9 * free.Spend, 1.03 * free.Spend);
        Assert.InRange(forValue.Spend, 0.99 * 1.2 * free.Spend, 1.2 * free.Spend);
        Assert.True(forValue.Value > free.Value);
    }

    [Fact]
    public void Bids_in_flight_never_add_up_to_more_than_the_budget()
    {
        var bidder = new Bidder(new()) { Budget = new() { Total = 100 } };

        var offered = Enumerable.Range(0, 500).Sum(i => bidder.BidAt(Sale, $"{i}", Start.AddSeconds(i))?.Bid ?? 0);

        Assert.InRange(offered, 95, 100);
        Assert.Equal(offered, bidder.BudgetStatus!.Reserved, 1e-9);
    }

    [Fact]
    public void A_pause_is_made_up_over_the_rest_of_the_flight_with_no_burst()
    {
        const int PerHour = 600;
        var bidder = new Bidder(new())
        {
            Budget = new()
            {
                Total = 2400,
                Start = Start,
                End = Start.AddHours(24),
            },
        };
        var random = new Random(1);
        var spendByHour = new double[24];
        for (var i = 0; i < 24 * PerHour; i++)
        {
            var hour = i / PerHour;
            if (
                hour is >= 8 and < 14
                || bidder.BidAt(Sale, $"{i}", Start.AddHours((double)i / PerHour)) is not { } quote
            )
            {
                continue;
            }

            var price = 1 + (6 * random.NextDouble());
            bidder.Observe(Sale, quote.Bid, won: quote.Bid >= price, price);
            spendByHour[hour] += quote.Bid >= price ? quote.Bid : 0;
        }

        // 1,600 is left for ten hours.
        Assert.InRange(spendByHour.Sum(), 0.99 * 2400, 2400);
        Assert.All(spendByHour[14..], spend => Assert.InRange(spend, 0, 2 * 160));
    }

    [Fact]
    public void A_flight_whose_start_is_brought_forward_is_paced_from_then()
    {
        var budget = new Budget
        {
            Total = 600,
            Start = Start,
            End = Start.AddHours(6),
        };
        double SpentByHalfTime(Budget first)
        {
            var bidder = new Bidder(new()) { Budget = first };
            bidder.BidAt(Sale, "early", Start.AddSeconds(-1));
            Assert.Equal(0, bidder.BudgetStatus!.Spent);
            bidder.Budget = budget;
            var random = new Random(1);
            for (var i = 0; i < 1800; i++)
            {
                var price = 1 + (6 * random.NextDouble());
                if (bidder.BidAt(Sale, $"{i}", Start.AddSeconds(6 * i)) is { } quote)
                    bidder.Observe(Sale, quote.Bid, won: quote.Bid >= price, price);
            }

            return bidder.BudgetStatus.Spent;
        }

        var broughtForward = SpentByHalfTime(budget with { Start = Start.AddDays(7), End = Start.AddDays(8) });

        Assert.Equal(SpentByHalfTime(budget), broughtForward, tolerance: 10);
    }

    [Fact]
    public void Unpaced_bids_that_once_cost_too_much_do_not_hold_the_multiplier_up_afterwards()
    {
        var cost = new CostForecast();
        var demand = new Demand();
        for (var i = 0; i < 100; i++)
        {
            demand.Add(new(Value: 3, Bid: 1, Chance: 0.1, Weight: 1), share: 1, isPlaced: false);
            demand.Add(new(Value: 1, Bid: 2, Chance: 1, Weight: null), share: 1, isPlaced: false);
        }

        cost.Observe(new(demand, Scale: 1, demand.Auctions), money: new(), window: 1000, prior: 1);

        Assert.Equal(Math.Pow(0.05 / 0.005, 1 / 2.5), cost.MultiplierFor(0.9, least: 0.005), 1e-9);
        Assert.Equal(1, cost.MultiplierFor(1.05, least: 0.005), 1e-9);
    }

    [Fact]
    public void A_day_ends_at_midnight_in_its_own_zone_on_a_day_of_23_hours()
    {
        var bidder = new Bidder(new())
        {
            Budget = new() { Daily = 20, TimeZone = "America/New_York" },
        };
        var midnight = new DateTimeOffset(2030, 3, 11, 4, 0, 0, TimeSpan.Zero);
        double SpendAt(DateTimeOffset time)
        {
            var spend = 0.0;
            for (var i = 0; i < 200; i++)
            {
                if (bidder.BidAt(Sale, $"{i}", time.AddMilliseconds(i)) is not { } quote)
                    continue;
                bidder.Observe(Sale, quote.Bid, won: true);
                spend += quote.Bid;
            }

            return spend;
        }

        var ofFirstDay = SpendAt(midnight.AddHours(-23)) + SpendAt(midnight.AddSeconds(-1));
        Assert.Equal(ofFirstDay, bidder.BudgetStatus!.Spent, 1e-9);
        var ofSecondDay = SpendAt(midnight);

        Assert.InRange(ofFirstDay, 1, 20);
        Assert.Equal(ofSecondDay, bidder.BudgetStatus.Spent, 1e-9);
    }
}
