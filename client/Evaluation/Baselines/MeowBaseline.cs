namespace BidOrleans.Evaluation.Baselines;

/// <summary>
/// After MEOW (Zhang et al. 2021): exponential weights over candidate bids, in bins of value, with no features.
/// A bin that fills splits in two, and its candidates are drawn again from the prices that it has seen.
/// </summary>
internal sealed class MeowBaseline(long seed, double rate = MeowBaseline.Rate, int binSize = MeowBaseline.BinSize)
    : Baseline(seed)
{
    public const double Rate = 16;
    public const int BinSize = 125;
    private const int MaxBins = 256;
    private const int Candidates = 64;

    private readonly List<Bin> bins = [new(0)];

    public override int BatchSize => 1;

    public override bool NeedsEveryPrice => true;

    protected override Quote Bid(Auction auction, SeededRandom draw)
    {
        var bin = BinOf(auction.Value);
        var allowed = bin.Prices.Count(price => price < auction.Value);
        if (allowed == 0)
            return Warmup.Bid(auction, draw) with { WinProbability = double.NaN };
        var best = bin.Rewards.Take(allowed).Max();
        double[] odds = [.. bin.Rewards.Take(allowed).Select(reward => Math.Exp(rate * (reward - best)))];
        var pick = 0;
        var left = draw.Next() * odds.Sum();
        while (pick < allowed - 1 && (left -= odds[pick]) > 0)
            pick++;
        return new(BidRange.Any.Clamp(auction, bin.Prices[pick]), double.NaN);
    }

    protected override void Observe(Observation outcome)
    {
        var bin = BinOf(outcome.Auction.Value);
        bin.History.Add(outcome with { Auction = outcome.Auction with { Features = default } });
        bin.Reward(outcome);
        if (bin.History.Count >= binSize)
            Split(bin);
        if (bin.History.Count >= bin.RequantizeAt)
            bin.Requantize();
    }

    private Bin BinOf(double value) => bins.FindLast(bin => bin.Lowest <= value)!;

    /// <summary>At the median value. A bin that cannot split forgets its older half instead.</summary>
    private void Split(Bin bin)
    {
        var upper = new Bin(bin.History.Select(seen => seen.Auction.Value).Order().ElementAt(bin.History.Count / 2));
        if (bins.Count < MaxBins && bin.History.Exists(seen => seen.Auction.Value < upper.Lowest))
        {
            upper.History.AddRange(bin.History.Where(seen => seen.Auction.Value >= upper.Lowest));
            bin.History.RemoveAll(seen => seen.Auction.Value >= upper.Lowest);
            upper.Requantize();
            bins.Insert(bins.IndexOf(bin) + 1, upper);
        }
        else
        {
            bin.History.RemoveRange(0, bin.History.Count / 2);
        }

        bin.Requantize();
    }

    private sealed class Bin(double lowest)
    {
        public double Lowest => lowest;

        public List<Observation> History { get; } = [];

        public double[] Prices { get; private set; } = [];

        /// <summary>What each candidate would have earned, as shares of each auction's value.</summary>
        public double[] Rewards { get; private set; } = [];

        public int RequantizeAt { get; private set; } = 16;

        public void Reward(in Observation seen)
        {
            for (var k = 0; k < Prices.Length; k++)
            {
                Rewards[k] +=
                    Math.Max(Prices[k], seen.Auction.Floor) is var bid && bid >= seen.Price && bid < seen.Auction.Value
                        ? 1 - (bid / seen.Auction.Value)
                        : 0;
            }
        }

        public void Requantize()
        {
            double[] prices = [.. History.Select(seen => seen.Price).Order()];
            Prices =
            [
                .. Enumerable.Range(0, Candidates).Select(k => prices[k * prices.Length / Candidates]).Distinct(),
            ];
            Rewards = new double[Prices.Length];
            RequantizeAt = 16 + (History.Count * 5 / 4);
            History.ForEach(seen => Reward(seen));
        }
    }
}
