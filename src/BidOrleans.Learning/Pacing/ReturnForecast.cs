namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Finds the multiplier μ at which value won ÷ spend ends on a target. It knows what the recent bids return at their
/// mean μ, and carries that along a curve of a fixed shape. The true shape differs from market to market, and that only
/// changes how fast μ settles.
/// </summary>
[ProtoContract]
internal struct ReturnForecast
{
    /// <summary>The return is averaged over this share of the auctions so far.</summary>
    private const double WindowOfPast = 0.15;
    private const double LeastWindow = 50;

    /// <summary>What has been won above or under the target is evened out while this share more is spent.</summary>
    private const double Horizon = 0.4;

    /// <summary>And over so many wins besides, so that the luck of the first few does not stop all bidding.</summary>
    private const double HorizonWins = 10;

    /// <summary>
    /// Values in the wrong unit would buy the right to overpay for ever. So what has been won above the target is
    /// written off, where it passes this share of the value that the target asks of all the spend.
    /// </summary>
    private const double GreatestCredit = 0.1;

    /// <summary>Likewise, one step raises the forecast by at most this share, or by its own weight.</summary>
    private const double GreatestRise = 0.3;

    [ProtoMember(1)]
    private double writtenOff;

    [ProtoMember(2)]
    private double seen;

    [ProtoMember(3)]
    private double wins;

    [ProtoMember(4)]
    private double seenAtLastWin;

    // Running sums of what the win curve expects of the bids that were made.
    [ProtoMember(5)]
    private double value;

    [ProtoMember(6)]
    private double cost;

    [ProtoMember(7)]
    private double costTimesMultiplier;

    [ProtoMember(8)]
    private double squaredSteps;

    /// <summary>
    /// Whether far more auctions than usual have gone by with money and no win, besides those that wait for a notice.
    /// </summary>
    public readonly bool HasRunDry(double waiting)
    {
        const int FewestAuctions = 500;
        const int UsualGaps = 20;
        return seen - seenAtLastWin - waiting
            >= Math.Max(FewestAuctions, UsualGaps * seenAtLastWin / Math.Max(1, wins));
    }

    public void Observe(Demand demand, double multiplier, double target, in Purchases won)
    {
        WriteOff(won, target);
        seen += demand.Auctions;
        var lacksMoney = demand.ExpectedCost < demand.CostAtOne / CostForecast.Weight(multiplier) / 2;
        seenAtLastWin = won.Wins > wins || lacksMoney ? seen : seenAtLastWin;
        wins = won.Wins;

        // The chances of the warm-up are guesses, so until there is a model every win is to meet the target.
        if (demand.Guesses > 0)
            return;
        var kept = 1 - Math.Min(0.5, demand.Auctions / Math.Max(LeastWindow, WindowOfPast * seen));
        var rise = Math.Max(GreatestRise, 1 - kept);
        var greatestValue = value > 0 && cost > 0 ? value * ((demand.ExpectedCost / cost) + rise) : double.MaxValue;
        value = (kept * value) + Math.Min(demand.ExpectedValue, greatestValue);
        cost = (kept * cost) + demand.ExpectedCost;
        costTimesMultiplier = (kept * costTimesMultiplier) + (demand.ExpectedCost * multiplier);
        squaredSteps = (kept * squaredSteps) + (demand.ExpectedCost * demand.ExpectedCost);
    }

    /// <summary>
    /// It is never above the target. There every win meets it, and bids earn the most value beyond what it asks.
    /// </summary>
    /// <param name="target">The least return.</param>
    /// <param name="won">What has been won so far.</param>
    /// <param name="spendLeft">What is still to be spent, if the campaign has an end.</param>
    public readonly double MultiplierFor(double target, in Purchases won, double spendLeft)
    {
        if (!(cost > 0 && value > cost))
            return cost > 0 ? Math.Min(target, 2 * costTimesMultiplier / cost) : target;
        var lump = squaredSteps / cost;
        var mean = costTimesMultiplier / cost;
        var evenedOutOver =
            Math.Min((Horizon + (HorizonWins / Math.Max(1, won.Wins))) * (double)won.Spend, spendLeft) + lump;
        var wantedMargin = target - 1 - (SlackOf(won, target) / evenedOutOver);
        var marginAtOne = MarginAtOne(margin: (value / cost) - 1, mean);
        return Math.Min(target, MultiplierAt(wantedMargin, marginAtOne));
    }

    private readonly double SlackOf(in Purchases won, double target) =>
        (double)won.Value - writtenOff - (target * (double)won.Spend);

    /// <summary>What was written off covers a debt of that size too, as when those wins are never billed.</summary>
    private void WriteOff(in Purchases won, double target)
    {
        var bound = GreatestCredit * target * Math.Max(0, (double)won.Spend);
        var slack = SlackOf(won, target);
        writtenOff = Math.Max(0, writtenOff + slack - Math.Clamp(slack, -bound, bound));
    }

    // The margin m is the return less 1, and m₁ is the margin at μ = 1. From 1 up, the return is (1 + m₁) · μ, which is
    // exact where costs follow a power of μ. Under 1, bids close in on their values: m = m₁² ÷ (m₁ + 1 ÷ μ − 1).
    private static double MarginAtOne(double margin, double multiplier) =>
        multiplier >= 1
            ? Math.Max(1e-9, ((1 + margin) / multiplier) - 1)
            : (margin + Math.Sqrt((margin * margin) + (4 * margin * ((1 / multiplier) - 1)))) / 2;

    private static double MultiplierAt(double margin, double marginAtOne)
    {
        if (margin >= marginAtOne)
            return (1 + margin) / (1 + marginAtOne);
        return margin <= 0 ? 0 : 1 / (1 + (marginAtOne * marginAtOne / margin) - marginAtOne);
    }
}
