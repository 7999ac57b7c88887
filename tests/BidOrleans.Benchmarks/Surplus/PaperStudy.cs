using static BidOrleans.Benchmarks.Markdown;

namespace BidOrleans.Benchmarks.Surplus;

/// <summary>The paper's policies: regret by horizon on the reference market, and surplus on any logs.</summary>
internal static class PaperStudy
{
    private static readonly string[] Paper = ["known-noise", "parametric-noise", "log-concave"];
    private static readonly int[] Horizons = [1000, 10_000, 100_000];

    public static async Task RunAsync(string[] logs)
    {
        Table(
            "Policy",
            "Warm-up",
            "T = 1,000",
            "T = 10,000",
            "T = 100,000",
            "Slope",
            "Least share of clairvoyant at 100,000"
        );
        foreach (
            var (policy, warmup) in Paper.SelectMany(
                _ => (string[])["safe", "paper"],
                (policy, warmup) => (policy, warmup)
            )
        )
        {
            var results = Array.ConvertAll(Horizons, horizon =>
                Trial.OnSeeds(5, seed =>
                    Auctions
                        .Of("reference", horizon, seed)
                        .Told(known => known with { Warmup = warmup })
                        .PlayAsync(policy)
                )
            );
            var slope = MathNet
                .Numerics.Fit.Line(
                    [.. Horizons.Select(horizon => Math.Log(horizon))],
                    [.. results.Select(seeds => Math.Log(seeds.Average(result => result.Regret!.Value)))]
                )
                .B;
            Row([
                $"`{policy}`",
                warmup,
                .. results.Select(seeds => Spread(seeds.Select(result => result.Regret!.Value), "0")),
                $"{slope:0.00}",
                $"{100 * results[^1].Min(result => result.ShareOfClairvoyant):0.00}%",
            ]);
        }

        var trials = Array.ConvertAll(logs, Trial.OfLog);
        Table(["Policy", .. trials.Select(trial => trial.Name)]);
        foreach (var policy in Paper)
        {
            Row([
                $"`{policy}`",
                .. (await Task.WhenAll(trials.Select(trial => trial.PlayAsync(policy)))).Select(played =>
                    $"{100 * played.Result.ShareOfHindsight:0.0}%"
                ),
            ]);
        }
    }
}
