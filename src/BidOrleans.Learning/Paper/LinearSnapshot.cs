using BidOrleans.Learning.Noise;
using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Paper;

/// <summary>
/// The paper's model, in the user's prices: weights·x + sigma·noise, with the intercept as the last weight.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class LinearSnapshot(
    ulong[] keys,
    double[] weights,
    double sigma,
    NoiseDistribution noise,
    BidRange range
) : Snapshot
{
    [ProtoMember(1)]
    private readonly KeyIndex index = new(keys);

    [ProtoMember(2)]
    private readonly double[] weights = weights;

    [ProtoMember(3)]
    private readonly double sigma = sigma;

    // The noise is either a named family or an estimated density.
    [ProtoMember(4)]
    private readonly string? family = (noise as NoiseFamily)?.Name;

    [ProtoMember(5)]
    private readonly LogConcaveDensity? density = noise as LogConcaveDensity;

    [ProtoMember(6)]
    private readonly BidRange range = range;
    private InverseTable table = noise.Table;

    public double[] Weights => weights;

    public double Sigma => sigma;

    public NoiseDistribution Noise { get; private set; } = noise;

    public override string Description => $"linear price with {family ?? "log-concave"} noise";

    public override bool IsFinite =>
        weights.All(double.IsFinite) && double.IsFinite(sigma) && sigma > 0 && double.IsFinite(table.Inverse(0));

    [ProtoAfterDeserialization]
    public void Restore()
    {
        Noise = (NoiseDistribution?)density ?? NoiseFamily.Named(family ?? "");
        table = Noise.Table;
        StoredModel.Require(weights is not null && weights.Length == index?.Count + 1 && IsFinite, "weights");
        StoredModel.Require(range.Min <= range.Max, "range of bids");
    }

    public override Quote Bid(in Auction auction, SeededRandom draw, double worth)
    {
        var mean = Mean(auction);
        var best = mean + (sigma * table.Inverse((worth - mean) / sigma, out var chance));
        var bid = range.Clamp(auction, best);
        return new(bid, bid == best ? chance : Chance(bid, mean));
    }

    public override double WinProbability(in Auction auction, double bid) => Chance(bid, Mean(auction));

    public double Mean(in Auction auction)
    {
        var mean = weights[^1];
        foreach (var feature in auction.Features.Span)
        {
            if (index.Find(feature.Key) is >= 0 and var column)
                mean += weights[column] * feature.Number;
        }

        return mean;
    }

    private double Chance(double bid, double mean) => Noise.Cdf((bid - mean) / sigma);
}
