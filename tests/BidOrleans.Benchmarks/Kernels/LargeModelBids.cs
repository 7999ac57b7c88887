using BenchmarkDotNet.Attributes;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>Like bids from a model of 250 placements and from one of 250,000, with the popularity of a long tail.</summary>
public class LargeModelBids
{
    private const int Calls = 1 << 16;

    private static readonly Lazy<(Snapshot, Auction[])> SmallModel = new(() => Train(placements: 250));
    private static readonly Lazy<(Snapshot, Auction[])> LargeModel = new(() => Train(placements: 250_000));

    private readonly (Snapshot, Auction[]) small = SmallModel.Value;
    private readonly (Snapshot, Auction[]) large = LargeModel.Value;

    [Benchmark(Baseline = true, OperationsPerInvoke = Calls)]
    public double Small() => Bid(small);

    [Benchmark(OperationsPerInvoke = Calls)]
    public double Large() => Bid(large);

    private static (Snapshot, Auction[]) Train(int placements)
    {
        var scenario = new Scenario();
        Sale On(int placement) =>
            Sale.Of(
                value: 2 * scenario.LogNormal(0.4),
                median: Math.Pow(1.1, placement % 11),
                spread: 0.4,
                $"placement={placement}",
                $"site={placement / 10}",
                $"country={scenario.Random.Next(12)}",
                $"device={scenario.Random.Next(3)}",
                $"hour={scenario.Random.Next(24)}"
            );
        Sale ByPopularity() => On((int)Math.Pow(placements, scenario.Random.NextDouble()));
        var next = 0;
        scenario.Teach(300_000, () => On(next++ % placements));
        Console.WriteLine($"{placements:N0} placements: {scenario.Bidder.Snapshot.Description}");
        return (scenario.Bidder.Snapshot, [.. Enumerable.Range(0, Calls).Select(_ => ByPopularity().Auction)]);
    }

    private static double Bid((Snapshot Snapshot, Auction[] Auctions) model)
    {
        var sum = 0.0;
        foreach (ref readonly var auction in model.Auctions.AsSpan())
            sum += model.Snapshot.Bid(auction, default).Bid;
        return sum;
    }
}
