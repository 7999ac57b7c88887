using BidOrleans.Evaluation.Markets;
using MathNet.Numerics.Distributions;

namespace BidOrleans.Tests.Support;

/// <summary>An auction whose true prices are known.</summary>
internal sealed record Sale(Auction Auction, LogNormalLaw Law)
{
    /// <summary>Prices are log-normal about <paramref name="median"/>. Features are NAME=CATEGORY.</summary>
    public static Sale Of(double value, double median, double spread, params string[] features)
    {
        var categories = features
            .Select(feature => feature.Split('='))
            .Select(parts => Feature.Categorical(parts[0], parts[1]));
        return new(new(value, 0, [.. categories]), new(Math.Log(median), spread));
    }

    public double SurplusAt(double bid) => (Auction.Value - bid) * Law.Cdf(bid);

    public double BestSurplus => SurplusAt(Law.BestBid(Auction.Value, Auction.Floor));
}

/// <summary>What happened in an auction, before an exchange reports it.</summary>
internal sealed record Settlement(Auction Auction, double Bid, double Price)
{
    public bool Won => Bid >= Price;
}

/// <summary>A bidder in a market that a test makes up as it goes. The benchmarks use it too.</summary>
internal sealed class Scenario(int seed = 1, string policy = "auto")
{
    private SeededRandom draw = new((ulong)seed);
    private long auctions;

    public Bidder Bidder { get; } = new(new() { Seed = seed, Policy = policy });

    public Random Random { get; } = new(seed);

    /// <summary>The price that is reported. By default, the true one.</summary>
    public Func<Settlement, double?> Report { get; set; } = settled => settled.Price;

    /// <summary>One loss in this many is reported, with that weight.</summary>
    public int LossesPerSample { get; init; } = 1;

    public static double? NoPrice(Settlement _) => null;

    public double LogNormal(double spread) => Math.Exp(Normal.Sample(Random, 0, spread));

    /// <summary>Plays some auctions, and returns the share of the clairvoyant's surplus that they earned.</summary>
    public double Play(int count, Func<Sale> next)
    {
        var earned = 0.0;
        var possible = 0.0;
        for (var i = 0; i < count; i++)
        {
            var sale = next();
            earned += sale.SurplusAt(Play(sale));
            possible += sale.BestSurplus;
        }

        return earned / possible;
    }

    /// <summary>Plays some auctions without scoring them, which is quicker.</summary>
    public void Teach(int count, Func<Sale> next)
    {
        for (var i = 0; i < count; i++)
            Play(next());
    }

    /// <summary>The share of the clairvoyant's surplus that the serving model would earn in one auction.</summary>
    public double Share(Sale sale) => sale.SurplusAt(Bidder.Snapshot.UsualBid(sale.Auction)) / sale.BestSurplus;

    private double Play(Sale sale)
    {
        var bid = Bidder.Bid(sale.Auction, $"{++auctions}")!.Value.Bid;
        var settled = new Settlement(sale.Auction, bid, sale.Law.Sample(ref draw));
        if (settled.Won || draw.Below(LossesPerSample) == 0)
            Bidder.ObserveWeighted(sale.Auction, bid, settled.Won, Report(settled), settled.Won ? 1 : LossesPerSample);
        return bid;
    }
}
