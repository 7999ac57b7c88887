namespace BidOrleans.Tests.Support;

/// <summary>A market of twenty sites on three exchanges, and the ways in which its prices may be misreported.</summary>
internal static class FaultyPrices
{
    private static readonly Feature BadExchange = Feature.Categorical("exchange", "0");

    /// <summary>Each fault, and words that the warning of it should have.</summary>
    public static Dictionary<string, (Func<Settlement, double?> Report, string Cause)> Faults { get; } =
        new()
        {
            ["our own bid, on a win"] = (settled => settled.Won ? settled.Bid : settled.Price, "repeat our own bid"),
            ["our own bid on a win, and none on a loss"] = (
                settled => settled.Won ? settled.Bid : null,
                "repeat our own bid"
            ),
            ["our own bid, always"] = (settled => settled.Bid, "repeat our own bid"),
            ["always 0"] = (_ => 0, "always 0"),
            ["0 on a win, and none on a loss"] = (settled => settled.Won ? 0 : null, "always 0"),
            ["ten times too high"] = (settled => 10 * settled.Price, "too high"),
            ["ten times too high, on losses only"] = (settled => settled.Won ? null : 10 * settled.Price, "too high"),
            ["a fifth too high"] = (settled => 1.2 * settled.Price, "too high"),
            ["a thousand times too low"] = (settled => settled.Price / 1000, "too low"),
            ["rounded to a whole unit"] = (settled => Math.Round(settled.Price), "rounded"),
            ["ten times too high on one exchange"] = (
                settled => settled.Auction.Features.Span.Contains(BadExchange) ? 10 * settled.Price : settled.Price,
                "one value of the feature 'exchange', because they are too high"
            ),
        };

    public static Sale Next(Scenario scenario)
    {
        var site = scenario.Random.Next(20);
        var median = 0.6 * Math.Pow(1.08, site);
        return Sale.Of(
            2.5 * scenario.LogNormal(0.4),
            median,
            0.35,
            $"site={site}",
            $"exchange={scenario.Random.Next(3)}"
        );
    }

    public static double Play(this Scenario scenario, int count) => scenario.Play(count, () => Next(scenario));
}
