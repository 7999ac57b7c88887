namespace BidOrleans.Simulator.World;

/// <summary>The changes of settings that people make on purpose while a campaign runs.</summary>
internal static class Changes
{
    public static Happening[] Draw(Scenario scenario, Random random) =>
        [.. Enumerable.Range(0, random.OneOf(0, 0, 1, 2)).Select(_ => DrawOne(scenario, random))];

    private static Happening DrawOne(Scenario scenario, Random random)
    {
        var stream = random.OneOf(scenario.Streams);
        var campaign = random.OneOf(stream.Campaigns);
        var (name, settings) = DrawChange(campaign.Settings, stream, scenario.Prices, random);
        var at = random.Between(0.1, 0.4) * scenario.Seconds;
        return new(at, $"{campaign.Id} {name}", run => run.Operator.ChangeAsync(campaign.Id, settings));
    }

    /// <summary>Each change sets a value that was fixed beforehand, so that it is safe to repeat.</summary>
    private static (string Name, Func<CampaignSettings, CampaignSettings> Change) DrawChange(
        CampaignSettings first,
        StreamPlan stream,
        Prices prices,
        Random random
    )
    {
        if (first.Budget is { Total: { } total } budget && random.Happens(0.5))
        {
            var factor = budget.IsPaced ? random.OneOf(0.85, 1.15) : 1.15;
            return ($"gets {factor} times its budget", settings =>
                settings with
                {
                    Budget = budget with { Total = factor * total },
                }
            );
        }

        var market = random.OneOf(null, stream.Market, $"{stream.Market}-2");
        var maxBid = 1.3 * prices.LeastCapFor(first.Budget);
        return random.Next(4) switch
        {
            0 => ("gets a greatest bid", settings => settings with { MaxBid = maxBid }),
            1 => ("gets a holdout of 20%", settings => settings with { Holdout = new() { Share = 0.2 } }),
            2 => ("waits longer for notices", settings =>
                settings with
                {
                    LossAfterSeconds = first.LossAfterSeconds + 1,
                }
            ),
            _ => ($"moves to market {market ?? "none"}", settings => settings with { Market = market }),
        };
    }
}
