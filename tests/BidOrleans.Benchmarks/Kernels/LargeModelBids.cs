using BenchmarkDotNet.Attributes;
using BidOrleans.Journal;
using BidOrleans.Learning.Auto.Features;
using BidOrleans.Learning.Auto.Serving;

namespace BidOrleans.Benchmarks.Kernels;

/// <summary>
/// Bids from a model of 250,000 placements, with the popularity of a long tail. A model that is trained on 250 blends
/// other parts, so the cost of size alone is measured against the large one with all but 250 placements cut out.
/// </summary>
public class LargeModelBids
{
    private const int Calls = 1 << 16;
    private const int Few = 250;
    private const int Many = 250_000;

    private static readonly Lazy<Bidding> SmallModel = new(() => Train(Few));
    private static readonly Lazy<Bidding> LargeModel = new(() => Train(Many));

    private readonly Bidding small = SmallModel.Value;
    private readonly Bidding large = LargeModel.Value;
    private readonly Bidding cutDown = CutDown(LargeModel.Value.Snapshot, SmallModel.Value.Auctions);

    [Benchmark(OperationsPerInvoke = Calls)]
    public double Small() => Bid(small);

    [Benchmark(Baseline = true, OperationsPerInvoke = Calls)]
    public double LargeCutDown() => Bid(cutDown);

    [Benchmark(OperationsPerInvoke = Calls)]
    public double Large() => Bid(large);

    private static Bidding Train(int placements)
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
        var snapshot = (AutoSnapshot)scenario.Bidder.Snapshot;
        Console.WriteLine($"{placements:N0} placements: {snapshot.Model.Table.Count:N0} rows, {snapshot.Description}");
        return new(snapshot, [.. Enumerable.Range(0, Calls).Select(_ => ByPopularity().Auction)]);
    }

    /// <summary>A copy with only the rows that these auctions use.</summary>
    private static Bidding CutDown(AutoSnapshot snapshot, Auction[] auctions)
    {
        var copy = (AutoSnapshot)ModelCodec.DecodeSnapshot(ModelCodec.Encode(snapshot));
        var model = copy.Model;
        var used = new SortedSet<int>();
        foreach (var auction in auctions)
        {
            var terms = new Term[FeatureEncoder.MaxTerms(auction.Features.Length)];
            var count = model.Encoder.Encode(auction, buyerIndex: 0, terms, out _);
            model.Table.LookUp(terms.AsSpan(0, count));
            used.UnionWith(terms[..count].Select(term => term.Row).Where(row => row >= 0));
        }

        model.Table.Keep([.. used]);
        return new(copy, auctions);
    }

    private static double Bid(Bidding bidding)
    {
        var sum = 0.0;
        foreach (ref readonly var auction in bidding.Auctions.AsSpan())
            sum += bidding.Snapshot.Bid(auction, default).Bid;
        return sum;
    }

    private sealed record Bidding(AutoSnapshot Snapshot, Auction[] Auctions);
}
