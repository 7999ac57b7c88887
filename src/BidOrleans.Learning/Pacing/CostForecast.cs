namespace BidOrleans.Learning.Pacing;

/// <summary>
/// What an auction of the usual worth costs at a multiplier μ, taken to be level ÷ <see cref="Weight"/>(μ), and what
/// unpaced bids cost. The level is a running mean of what the win curve expects, which is known at once, corrected by
/// what such bids have really cost. The true elasticity differs from market to market, and that only changes how fast
/// the level settles.
/// </summary>
[ProtoContract]
internal struct CostForecast
{
    public const double Elasticity = 2.5;

    /// <summary>Bids of the full value are taken to cost four times what those at a multiplier of 1 do.</summary>
    private const double LeastWeight = 0.25;

    /// <summary>
    /// The correction is taken over this many times as many auctions as the level, since wins are few.
    /// </summary>
    private const double CorrectionSpan = 3;

    /// <summary>One step never replaces more than this share of what is known.</summary>
    private const double GreatestStep = 0.5;

    [ProtoMember(1)]
    private double auctions;

    [ProtoMember(2)]
    private double costAtOne;

    [ProtoMember(3)]
    private double unpacedCost;

    [ProtoMember(4)]
    private double spent;

    [ProtoMember(5)]
    private double squaredSteps;

    [ProtoMember(6)]
    private double expectedOfSettled;

    [ProtoMember(7)]
    private double lastSpend;

    [ProtoMember(8)]
    private double lastInFlight;

    /// <summary>How many auctions it has heard of.</summary>
    [ProtoMember(9)]
    public double Seen { get; private set; }

    /// <summary>Real cost over expected cost.</summary>
    [ProtoMember(10)]
    public double Correction
    {
        readonly get => field == 0 ? 1 : field;
        private set;
    }

    /// <summary>The size of the steps that most of the spend comes in.</summary>
    public readonly double Lump => spent > 0 ? squaredSteps / spent : 0;

    /// <summary>What the win curve expects an auction to cost at a multiplier of 1.</summary>
    public readonly double ExpectedLevel => auctions > 0 ? costAtOne / auctions : 0;

    private readonly double Level => Correction * ExpectedLevel;

    private readonly double Unpaced => auctions > 0 ? Correction * unpacedCost / auctions : 0;

    /// <summary>
    /// What a cost at this multiplier is multiplied by, to bring it to a multiplier of 1. Under 1, costs do not rise
    /// without end, since no bid passes its value.
    /// </summary>
    public static double Weight(double multiplier) =>
        multiplier >= 1
            ? Math.Pow(multiplier, Elasticity)
            : double.Lerp(LeastWeight, 1, Math.Pow(multiplier, Elasticity));

    public readonly double CostAt(double multiplier) => Unpaced + (Level / Weight(multiplier));

    /// <summary>
    /// The multiplier at which an auction costs this much, though the paced bids are left at least
    /// <paramref name="least"/>.
    /// </summary>
    public readonly double MultiplierFor(double cost, double least)
    {
        var weight = Level / Math.Max(least, cost - Unpaced);
        var power = weight >= 1 ? weight : Math.Max(0, weight - LeastWeight) / (1 - LeastWeight);
        return Math.Pow(power, 1 / Elasticity);
    }

    /// <summary>What the bids in flight will cost, by the dearer of two estimates.</summary>
    public readonly double StillToPay(in BudgetLine line) =>
        Math.Max(Correction * line.InFlight, line.Likely > line.InFlight ? line.Likely : 0);

    /// <summary>What has been spent, or is expected to be, since the last call of <see cref="Observe"/>.</summary>
    public readonly double CostSince(Statement money) =>
        money.LifetimeSpend - lastSpend + money.Total.InFlight - lastInFlight;

    /// <summary>The money since the last call of <see cref="Observe"/> is to say nothing of costs.</summary>
    public void PassOver(Statement money)
    {
        lastSpend = money.LifetimeSpend;
        lastInFlight = money.Total.InFlight;
    }

    /// <summary>The paced bids will cost this many times what was forecast.</summary>
    public void Rescale(double factor) => costAtOne *= factor;

    /// <summary>Keeps only a share of what has been seen of the level.</summary>
    public void ForgetLevel(double kept) =>
        (auctions, costAtOne, unpacedCost) = (kept * auctions, kept * costAtOne, kept * unpacedCost);

    /// <summary>Lets the next auctions outweigh all that has been seen.</summary>
    public void Forget()
    {
        const double Kept = 0.02;
        ForgetLevel(Kept);
        spent *= Kept;
        squaredSteps *= Kept;
        expectedOfSettled *= Kept;
    }

    /// <param name="arrivals">What has come since the last call.</param>
    /// <param name="money">The money now.</param>
    /// <param name="window">About how many auctions the level is taken over.</param>
    /// <param name="prior">Until about this much has been spent, the win curve is believed.</param>
    public void Observe(in Arrivals arrivals, Statement money, double window, double prior)
    {
        if (Seen == 0)
            lastSpend = money.LifetimeSpend;
        Seen += arrivals.Auctions;
        var step = Math.Min(GreatestStep, arrivals.Auctions / window);
        auctions = ((1 - step) * auctions) + arrivals.Auctions;
        costAtOne = ((1 - step) * costAtOne) + (arrivals.Scale * arrivals.Demand.CostAtOne);
        unpacedCost = ((1 - step) * unpacedCost) + (arrivals.Scale * arrivals.Demand.UnpacedCost);

        var kept = 1 - (step / CorrectionSpan);
        var settled = (arrivals.Scale * arrivals.Demand.ExpectedCost) - (money.Total.InFlight - lastInFlight);
        // Spend falls only when an estimate is taken back, which says nothing of these bids.
        var newSpend = Math.Max(0, money.LifetimeSpend - lastSpend);
        spent = (kept * spent) + newSpend;
        squaredSteps = (kept * squaredSteps) + (newSpend * newSpend);
        expectedOfSettled = (kept * expectedOfSettled) + settled;
        Correction = (Math.Max(0, spent) + prior) / (Math.Max(0, expectedOfSettled) + prior);
        PassOver(money);
    }
}

/// <summary>One arm's new auctions, as its forecasts take them.</summary>
/// <param name="Demand">The arm's own.</param>
/// <param name="Scale">What brings its money up to the whole campaign's.</param>
/// <param name="Auctions">The whole campaign's in the same time, each counted by what its hour is worth.</param>
internal readonly record struct Arrivals(Demand Demand, double Scale, double Auctions);
