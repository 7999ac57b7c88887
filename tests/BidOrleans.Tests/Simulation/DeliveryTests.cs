using System.Globalization;
using System.Text.RegularExpressions;
using BidOrleans.Simulator.Budgets;

namespace BidOrleans.Tests.Simulation;

/// <summary>One small day of each of the simulator's studies of budgets.</summary>
public sealed class DeliveryTests
{
    private static readonly LargeCampaign OneDay = new(Seed: 1000, Days: 1, AuctionsPerDay: 100_000);

    [SkippableFact]
    public void An_expected_reserve_spends_the_day_and_holds_when_prices_collapse_as_a_silo_dies()
    {
        Machine.NeedTime();
        var day = Delivery.Of(OneDay.Collapse(at: 23 * 3600, failsAfter: 30, faults => faults.KillAsync(victim: 0)));

        Assert.InRange(day.Billed[0], 0.97, 1.03);
    }

    [SkippableFact]
    public void The_hard_cap_leaves_out_long_shots_and_says_early_how_much_it_will_spend()
    {
        Machine.NeedTime();
        var day = Delivery.Of(OneDay.Slow("price"));

        var warning = Regex.Match(
            day.Warnings["budget-underspend"],
            @"at (\d+) s.*About (\d+)%.*budget.reserve 'expected'"
        );
        Assert.InRange(day.Billed[0], 0.75, 1);
        Assert.InRange(double.Parse(warning.Groups[1].Value, CultureInfo.InvariantCulture), 0, LargeCampaign.Day / 4);
        Assert.Equal(
            100 * day.Billed[0],
            double.Parse(warning.Groups[2].Value, CultureInfo.InvariantCulture),
            tolerance: 15
        );
        Assert.DoesNotContain("lossAfterSeconds", day.Warnings["budget-underspend"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_holdout_gets_its_share_of_a_budget_and_a_lift_that_means_something(bool areArmsEqual)
    {
        var run = new SplitBudget(Seed: 1000, areArmsEqual).Play();

        Assert.InRange(run.Billed, 0.99, 1);
        Assert.InRange(run.ShareOfHoldout, 0.09, 0.11);
        Assert.Empty(run.Warnings);
        Assert.True(areArmsEqual ? !run.WasCalledDifferent : run.Status.Lift > 0, run.Status.Summary);
    }
}
