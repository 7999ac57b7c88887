using System.Runtime.InteropServices;
using BidOrleans.Learning.Noise;

namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// The plainest learner that forgets nothing: a log-normal price, whose mean and log deviation have a weight for each
/// category, learned by one pass of AdaGrad (Duchi et al. 2011) in small batches. It uses no numbers and no floors.
/// </summary>
internal sealed class OnePassBaseline(long seed) : Baseline(seed)
{
    private const int Batch = 200;
    private const double MeanRate = 0.25;
    private const double DeviationRate = 0.05;
    private const double FirstDeviation = 0.6;
    private const double MaxZ = 4;

    private static readonly NoiseFamily Normal = NoiseFamily.Named("normal");

    private readonly Dictionary<ulong, Row> rows = [];
    private readonly HashSet<Row> touched = [];
    private readonly Row bias = new();
    private long outcomes;

    public override int BatchSize => Batch - (int)(outcomes % Batch);

    protected override Quote Bid(Auction auction, SeededRandom draw)
    {
        if (outcomes < Batch)
            return Warmup.Bid(auction, draw);
        var (mean, deviation) = Predict(auction);
        return BestBid(auction, bid => Normal.Cdf((Math.Log(bid) - mean) / deviation));
    }

    protected override void Observe(Observation outcome)
    {
        if (outcomes == 0)
            bias.Mean.Weight = Math.Log(outcome.Auction.Value);
        var (byMean, byDeviation) = Slopes(outcome);
        foreach (var row in RowsOf(outcome.Auction))
        {
            row.Mean.Slope += byMean;
            row.LogDeviation.Slope += byDeviation;
            touched.Add(row);
        }

        if (++outcomes % Batch != 0)
            return;
        foreach (var row in touched)
        {
            row.Mean.Step(MeanRate);
            row.LogDeviation.Step(DeviationRate);
        }

        touched.Clear();
    }

    private IEnumerable<Row> RowsOf(Auction auction)
    {
        yield return bias;
        foreach (var feature in MemoryMarshal.ToEnumerable(auction.Features).Where(feature => !feature.IsNumeric))
            yield return CollectionsMarshal.GetValueRefOrAddDefault(rows, feature.Key, out _) ??= new();
    }

    private (double Mean, double Deviation) Predict(Auction auction)
    {
        var mean = 0.0;
        var logDeviation = 0.0;
        foreach (var row in RowsOf(auction))
        {
            mean += row.Mean.Weight;
            logDeviation += row.LogDeviation.Weight;
        }

        return (mean, FirstDeviation * Math.Exp(logDeviation));
    }

    /// <summary>The slopes of an outcome's log-likelihood. One with no price counts as censored.</summary>
    private (double ByMean, double ByDeviation) Slopes(in Observation outcome)
    {
        var (mean, deviation) = Predict(outcome.Auction);
        var bound = outcome.IsExact || outcome.Won ? outcome.Upper : outcome.Lower;
        var z = Math.Clamp((Math.Log(bound) - mean) / deviation, -MaxZ, MaxZ);
        if (outcome.IsExact)
            return (z / deviation, (z * z) - 1);
        var side = outcome.Won ? 1 : -1;
        var pull = -side / Normal.CdfOverDensity(side * z);
        return (pull / deviation, pull * z);
    }

    private sealed class Row
    {
        public AdaGradWeight Mean;
        public AdaGradWeight LogDeviation;
    }

    private struct AdaGradWeight
    {
        public double Weight;

        /// <summary>The sum of this batch's slopes.</summary>
        public double Slope;
        private double squares;

        public void Step(double rate)
        {
            squares += Slope * Slope;
            Weight += rate * Slope / Math.Sqrt(1 + squares);
            Slope = 0;
        }
    }
}
