using BenchmarkDotNet.Attributes;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>The whole bid with its win probability, by table and by finding a root.</summary>
public class PaperBids
{
    private LinearSnapshot snapshot = null!;

    [Params("known-noise", "parametric-noise", "log-concave")]
    public string Policy { get; set; } = "";

    [GlobalSetup]
    public void Train() => snapshot = (LinearSnapshot)KernelStudy.Train(Policy);

    [Benchmark(Baseline = true, OperationsPerInvoke = KernelStudy.Calls)]
    public double Table()
    {
        var sum = 0.0;
        foreach (ref readonly var auction in KernelStudy.Sample.AsSpan())
            sum += snapshot.Bid(auction, default).Bid;
        return sum;
    }

    [Benchmark(OperationsPerInvoke = KernelStudy.Calls)]
    public double RootFinding()
    {
        var sum = 0.0;
        foreach (ref readonly var auction in KernelStudy.Sample.AsSpan())
        {
            var mean = snapshot.Mean(auction);
            var bid = BidRange.Any.Clamp(
                auction,
                mean + (snapshot.Sigma * snapshot.Noise.InverseVirtualValue((auction.Value - mean) / snapshot.Sigma))
            );
            sum += bid + snapshot.Noise.Cdf((bid - mean) / snapshot.Sigma);
        }

        return sum;
    }
}
