using BidOrleans.Evaluation.Scoring;
using BidOrleans.Learning;

namespace BidOrleans.Evaluation.Rivals;

/// <summary>A published method, to run beside ours. These are our own versions, from the papers' descriptions.</summary>
internal abstract class Rival(long seed) : IShader
{
    private static readonly Dictionary<string, Func<long, Rival>> Factories = new()
    {
        ["log-normal"] = seed => new LogNormalRival(seed),
        ["logistic"] = seed => new LogisticRival(seed),
        ["meow"] = seed => new MeowRival(seed),
    };

    public static IReadOnlyCollection<string> Names => Factories.Keys;

    public abstract int BatchSize { get; }

    public virtual bool NeedsEveryPrice => false;

    public string? Note => null;

    protected static Snapshot Warmup { get; } = new WarmupSnapshot(BidRange.Any);

    public static Rival? Create(string name, long seed) => Factories.GetValueOrDefault(name)?.Invoke(seed);

    public ValueTask<Quote?[]> BidAsync(List<Auction> auctions, long firstNumber) =>
        new([
            .. auctions.Select(
                (auction, i) =>
                    auction.IsWorthABid
                        ? Bid(auction, Draw.For(seed, Draw.KeyOf($"{firstNumber + i}")))
                        : default(Quote?)
            ),
        ]);

    public ValueTask ObserveAsync(List<Observation> outcomes)
    {
        outcomes.ForEach(Observe);
        return default;
    }

    protected abstract Quote Bid(Auction auction, Draw draw);

    protected abstract void Observe(Observation outcome);
}
