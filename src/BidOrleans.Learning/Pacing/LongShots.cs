using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Rations the money that a hard cap lets bids hold. A silent bid holds its whole price for a wait, so only the unspent
/// money can be bid in each wait, besides what notices free sooner. A bid spends its chance of winning for each unit
/// that it holds, so those with the least chance are left out first.
/// </summary>
[ProtoContract]
internal struct LongShots
{
    /// <summary>
    /// Each band holds chances that are 1 / √2 of those before it, and the last holds all under 1 in 3,000.
    /// </summary>
    public const int Bands = 24;

    /// <summary>While less than this share of the unspent money is reserved, no bid is left out.</summary>
    private const double Crowded = 0.25;

    /// <summary>The rest is room for leases that are still open.</summary>
    private const double UsableShare = 0.97;

    private const double LeastAuctions = 100;
    private const double WindowOfWait = 0.25;
    private const double WindowOfHorizon = 1.0 / 48;

    // Running sums over the same recent stretch.
    private ByBand prices;

    [ProtoMember(2)]
    private double priceTimesWait;

    [ProtoMember(3)]
    private double freed;

    [ProtoMember(4)]
    private double time;

    [ProtoMember(5)]
    private double lastFreed;

    [ProtoMember(6)]
    private long firstAt;

    [ProtoMember(7)]
    private long lastAt;

    /// <summary>The milliseconds for which a silent bid holds its price.</summary>
    public readonly double Wait => WantedPrice > 0 ? priceTimesWait / WantedPrice : 1;

    /// <summary>Whether the first bids have had time to teach, and those made since to show what they cost.</summary>
    public readonly bool IsSeasoned => lastAt - firstAt >= 2 * Wait;

    [ProtoMember(1)]
    internal double[] Prices
    {
        readonly get => [.. prices];
        set => value.CopyTo(prices);
    }

    private readonly double WantedPrice => TensorPrimitives.Sum<double>(prices);

    public static int BandOf(double chance) =>
        chance > 1e-6 ? Math.Clamp(-Math.ILogB(chance * chance) - 1, 0, Bands - 1) : Bands - 1;

    /// <param name="demand">What has come since the last call.</param>
    /// <param name="scale">What brings its money up to the whole campaign's.</param>
    /// <param name="freedSoFar">The <see cref="Statement.Freed"/>.</param>
    /// <param name="now">The time.</param>
    /// <param name="horizon">The length of the period that is being paced.</param>
    public void Observe(Demand demand, double scale, double freedSoFar, long now, long horizon)
    {
        var window = Math.Min(WindowOfWait * demand.NoticeTime, WindowOfHorizon * horizon);
        var elapsed = lastAt == 0 ? 0 : Math.Clamp(now - lastAt, 0, WindowOfHorizon * horizon);
        var kept = Math.Exp(-Math.Min(elapsed / window, demand.Auctions / LeastAuctions));
        priceTimesWait *= kept;
        for (var band = 0; band < Bands; band++)
        {
            var price = scale * Math.Max(0, demand.PricesByChance[band]);
            prices[band] = (kept * prices[band]) + price;
            priceTimesWait += price * demand.NoticeTime;
        }

        freed = (kept * freed) + (lastAt == 0 ? 0 : Math.Max(0, freedSoFar - lastFreed));
        time = (kept * time) + elapsed;
        lastFreed = freedSoFar;
        firstAt = lastAt == 0 ? now : firstAt;
        lastAt = now;
    }

    /// <summary>
    /// How many bands there is room for under one limit, with <paramref name="timeLeft"/> to spend it in.
    /// </summary>
    public readonly double BandsUnder(in SpendPlan plan, in BudgetLine line, long timeLeft)
    {
        var unspent = Math.Max(0, plan.Limit - line.Spent);
        if (!plan.Exists || time == 0 || line.Reserved < Crowded * unspent)
            return Bands;
        var beforeTheEnd = (unspent - line.Reserved) / Math.Max(1, timeLeft);
        return Admit(Math.Max(RoomIn(unspent, busyness: 1), beforeTheEnd)).Bands;
    }

    /// <summary>
    /// What the model expects to be spent in a millisecond, at <paramref name="busyness"/> times the present traffic.
    /// </summary>
    public readonly double SpendRate(double unspent, double busyness) =>
        time == 0 ? 0 : busyness * Admit(RoomIn(unspent, busyness)).Cost / time;

    /// <summary>The price that can be bid for good in the time that a millisecond's auctions now take.</summary>
    private readonly double RoomIn(double unspent, double busyness) =>
        (UsableShare * unspent / Wait / busyness) + (freed / time);

    private readonly (double Bands, double Cost) Admit(double pricePerTime)
    {
        var room = pricePerTime * time;
        var cost = 0.0;
        for (var band = 0; band < Bands; band++)
        {
            var chance = Math.Pow(2, -(band + 0.5) / 2);
            if (prices[band] > room)
                return (band + (room / prices[band]), cost + (chance * room));
            room -= prices[band];
            cost += chance * prices[band];
        }

        return (Bands, cost);
    }

    [InlineArray(Bands)]
    private struct ByBand
    {
        private double first;
    }
}
