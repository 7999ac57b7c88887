namespace BidOrleans.Simulator.World;

internal static class SmallCampaign
{
    /// <summary>A day of ten auctions a second that win three times in ten, under a daily budget, with no trouble.</summary>
    public static Scenario Day(int seed)
    {
        const double Seconds = 24 * 3600;
        const double PerSecond = 10;
        var prices = new Prices(Unit: 2, Level: 0.7, Placements: [-0.3, 0, 0.3], Swing: 0.1, Cycle: Seconds);
        var budget = new Budget { Daily = Math.Round(0.7 * prices.AtBest().Spend * PerSecond * Seconds) };
        var campaign = new CampaignPlan("small", new() { Budget = budget }, Worth: 1);
        var stream = new StreamPlan(Style.Plain, Told.PricesOfLosses, PerSecond / 1.2, SlowestNotice: 5, [campaign])
        {
            Batch = 16,
        };
        var monday = new DateTimeOffset(2031, 3, 3, 0, 0, 0, TimeSpan.Zero);
        return new(seed, monday, Seconds, prices, [stream]) { Silos = 1, TrafficSwing = 0.5 };
    }
}
