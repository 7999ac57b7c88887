using MathNet.Numerics.Distributions;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// Thompson sampling (1933) over a few fixed factors, each with a beta belief about how often it wins. It uses no
/// features and no prices.
/// </summary>
internal sealed class ThompsonBaseline(long seed) : Baseline(seed)
{
    private const int Count = 16;

    private static readonly double[] Factors = [.. Enumerable.Range(0, Count).Select(k => (k + 0.5) / Count)];

    private readonly Random random = new((int)seed);
    private readonly int[] wins = new int[Count];
    private readonly int[] losses = new int[Count];

    /// <summary>The factor of the last bid. A bid that was raised to the floor would not show it.</summary>
    private int chosen;

    public override int BatchSize => 1;

    protected override Quote Bid(Auction auction, SeededRandom draw)
    {
        chosen = Enumerable
            .Range(0, Count)
            .MaxBy(k => (1 - Factors[k]) * Beta.Sample(random, 1 + wins[k], 1 + losses[k]));
        return new(Math.Max(auction.Floor, Factors[chosen] * auction.Value), double.NaN);
    }

    protected override void Observe(Observation outcome) => (outcome.Won ? wins : losses)[chosen]++;
}
