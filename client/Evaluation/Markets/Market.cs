using MathNet.Numerics.Distributions;

namespace BidOrleans.Evaluation.Markets;

/// <summary>A simulated market, whose truth is known. The seed fixes both its parameters and its auctions.</summary>
internal abstract class Market
{
    public const string Default = "display";

    private static readonly Dictionary<string, Func<long, long, Market>> Factories = Register();

    public static IReadOnlyCollection<string> Names => Factories.Keys;

    /// <summary>The names of the features.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>What the paper's policies are told about this market, unless the user says otherwise.</summary>
    public abstract PolicySettings Known { get; }

    public static Market Create(string name, long seed, long auctions) => Factories[name](seed, auctions);

    /// <summary>The auction at an index from 0. It is the same whenever it is asked for.</summary>
    public abstract AuctionRow At(long index);

    // The constant keeps a market's randomness apart from a bidder's that has the same seed.
    protected static SeededRandom DrawFor(long seed, long index) =>
        new(SeededRandom.For(seed ^ 0x6D61726B6574, (ulong)index).NextBits());

    protected static double Gaussian(ref SeededRandom draw) => Normal.InvCDF(0, 1, draw.Next());

    private static Dictionary<string, Func<long, long, Market>> Register()
    {
        var markets = new Dictionary<string, Func<long, long, Market>>
        {
            [Default] = (seed, _) => new DisplayMarket(seed, spikes: false),
            ["spikes"] = (seed, _) => new DisplayMarket(seed, spikes: true),
            ["long-tail"] = (seed, auctions) => new LongTailMarket(seed, auctions, isRough: false),
            ["long-tail-rough"] = (seed, auctions) => new LongTailMarket(seed, auctions, isRough: true),
            ["shifting"] = (seed, auctions) => new ShiftingMarket(seed, auctions),
            ["drift-up"] = (seed, auctions) => LinearMarket.Reference(seed, "normal", (auctions / 2, 1.3)),
            ["drift-down"] = (seed, auctions) => LinearMarket.Reference(seed, "normal", (auctions / 2, 0.7)),
            ["reference"] = (seed, _) => LinearMarket.Reference(seed, "normal"),
        };
        foreach (var noise in Learning.Noise.NoiseFamily.Names)
            markets[$"reference-{noise}"] = (seed, _) => LinearMarket.Reference(seed, noise);
        markets["drawn"] = (seed, _) => new DrawnMarket(seed);
        markets["sparse"] = (seed, _) => LinearMarket.Sparse(seed);
        markets["lower-bound"] = (seed, _) => LinearMarket.LowerBound(seed);
        return markets;
    }
}

/// <summary>The true distribution of the highest competing bid in one auction.</summary>
internal abstract class PriceLaw
{
    public abstract double Cdf(double bid);

    /// <summary>The bid with the most expected surplus.</summary>
    public abstract double BestBid(double value, double floor);
}
