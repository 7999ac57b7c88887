using BenchmarkDotNet.Attributes;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>From a snapshot and hashed features to a bid.</summary>
public class AutoBids
{
    private readonly AutoSnapshot snapshot = (AutoSnapshot)KernelStudy.Train("auto");

    [Benchmark(Baseline = true, OperationsPerInvoke = KernelStudy.Calls)]
    public double Vector() => Bid<VectorKernel>();

    [Benchmark(OperationsPerInvoke = KernelStudy.Calls)]
    public double Scalar() => Bid<ScalarKernel>();

    private double Bid<TKernel>()
        where TKernel : IKernel
    {
        var sum = 0.0;
        foreach (ref readonly var auction in KernelStudy.Sample.AsSpan())
            sum += snapshot.Bid<TKernel>(auction, default, auction.Value).Bid;
        return sum;
    }
}
