namespace BidOrleans.Learning.Pacing;

/// <summary>The auctions that have come since the pacer last heard, and what bidding in them costs. Stored as it lies in memory.</summary>
/// <param name="Auctions">How many, with a bid or without.</param>
/// <param name="CostAtOne">What the paced bids are expected to cost, each brought to a multiplier of 1, as if there were money for all.</param>
/// <param name="UnpacedCost">What the bids that no multiplier lowers are expected to cost, likewise. A holdout's are such.</param>
/// <param name="ExpectedCost">What the bids that were really made are expected to cost.</param>
internal readonly record struct Demand(long Auctions, double CostAtOne, double UnpacedCost, double ExpectedCost)
{
    /// <summary>How many had a value above 0.</summary>
    public long Valued { get; init; }

    /// <summary>The sum of their <see cref="ValueLevel.Octave"/>s.</summary>
    public long Octaves { get; init; }

    /// <summary>With one more auction, of whose cost a <paramref name="share"/> counts for the forecast.</summary>
    public Demand With(in Claim claim, double share, bool isPlaced) => Plus(1, claim, share, isPlaced);

    /// <summary>Takes back an auction that was counted as placed.</summary>
    public Demand Without(in Claim claim, double share) => Plus(-1, claim, share, isPlaced: true);

    private Demand Plus(int auctions, in Claim claim, double share, bool isPlaced)
    {
        var cost = auctions * claim.ExpectedCost;
        return new(
            Auctions + auctions,
            CostAtOne + (share * cost * (claim.Weight ?? 0)),
            UnpacedCost + (claim.Weight is null ? share * cost : 0),
            ExpectedCost + (isPlaced ? cost : 0)
        )
        {
            Valued = Valued + (claim.Value > 0 ? auctions : 0),
            Octaves = Octaves + (claim.Value > 0 ? auctions * ValueLevel.Octave(claim.Value) : 0),
        };
    }
}

/// <summary>What an auction asks of a budget.</summary>
/// <param name="Value">The auction's.</param>
/// <param name="Price">The most that its bid can cost, or 0 if it gets none.</param>
/// <param name="ExpectedCost">What the bid costs on average.</param>
/// <param name="Weight">The <see cref="CostForecast.Weight"/> of the bid's multiplier, or null if it is not paced.</param>
internal readonly record struct Claim(double Value, double Price, double ExpectedCost, double? Weight);

/// <summary>
/// What an auction costs at a multiplier μ, taken to be level · μ^(−elasticity), and what unpaced bids cost.
/// The level is a running mean of what the
/// win curve expects, which is known at once, corrected by what such bids have really cost. The true elasticity differs
/// from market to market, and that only changes how fast the level settles. Stored as it lies in memory.
/// </summary>
internal struct CostForecast
{
    public const double Elasticity = 2.5;

    /// <summary>The correction is taken over this many times as many auctions as the level, since wins are few.</summary>
    private const double CorrectionSpan = 3;

    /// <summary>One step never replaces more than this share of what is known.</summary>
    private const double GreatestStep = 0.5;

    private double auctions;
    private double costAtOne;
    private double unpacedCost;
    private double spent;
    private double squaredSteps;
    private double expectedOfSettled;
    private double lastSpend;
    private double lastInFlight;

    /// <summary>How many auctions it has heard of.</summary>
    public double Seen { get; private set; }

    /// <summary>Real cost over expected cost.</summary>
    public double Correction
    {
        readonly get => field == 0 ? 1 : field;
        private set;
    }

    /// <summary>The size of the steps that most of the spend comes in.</summary>
    public readonly double Lump => spent > 0 ? squaredSteps / spent : 0;

    private readonly double Level => auctions > 0 ? Correction * costAtOne / auctions : 0;

    private readonly double Unpaced => auctions > 0 ? Correction * unpacedCost / auctions : 0;

    /// <summary>What a cost at this multiplier is multiplied by, to bring it to a multiplier of 1.</summary>
    public static double Weight(double multiplier) => Math.Pow(multiplier, Elasticity);

    public readonly double CostAt(double multiplier) => Unpaced + (Level / Weight(multiplier));

    /// <summary>The multiplier at which an auction costs this much, though the paced bids are left at least <paramref name="least"/>.</summary>
    public readonly double MultiplierFor(double cost, double least) =>
        Math.Pow(Level / Math.Max(least, cost - Unpaced), 1 / Elasticity);

    /// <summary>What has been spent, or is expected to be, since the last call of <see cref="Observe"/>.</summary>
    public readonly double CostSince(in Accounts accounts) =>
        accounts.LifetimeSpend - lastSpend + accounts.Total.InFlight - lastInFlight;

    /// <summary>The money since the last call of <see cref="Observe"/> is to say nothing of costs.</summary>
    public void PassOver(in Accounts accounts)
    {
        lastSpend = accounts.LifetimeSpend;
        lastInFlight = accounts.Total.InFlight;
    }

    /// <summary>Values are now this many times what they were, so a multiplier as many times greater costs the same.</summary>
    public void Rescale(double factor) => costAtOne *= Weight(factor);

    /// <summary>Lets the next auctions outweigh all that has been seen.</summary>
    public void Forget()
    {
        const double Kept = 0.02;
        auctions *= Kept;
        costAtOne *= Kept;
        unpacedCost *= Kept;
        spent *= Kept;
        squaredSteps *= Kept;
        expectedOfSettled *= Kept;
    }

    /// <param name="demand">What has come since the last call.</param>
    /// <param name="accounts">The money now.</param>
    /// <param name="window">About how many auctions the level is taken over.</param>
    /// <param name="prior">Until about this much has been spent, the win curve is believed.</param>
    public void Observe(in Demand demand, in Accounts accounts, double window, double prior)
    {
        if (Seen == 0)
            lastSpend = accounts.LifetimeSpend;
        Seen += demand.Auctions;
        var step = Math.Min(GreatestStep, demand.Auctions / window);
        auctions = ((1 - step) * auctions) + demand.Auctions;
        costAtOne = ((1 - step) * costAtOne) + demand.CostAtOne;
        unpacedCost = ((1 - step) * unpacedCost) + demand.UnpacedCost;

        var kept = 1 - (step / CorrectionSpan);
        var settled = demand.ExpectedCost - (accounts.Total.InFlight - lastInFlight);
        // Spend falls only when an estimate is taken back, which says nothing of these bids.
        var newSpend = Math.Max(0, accounts.LifetimeSpend - lastSpend);
        spent = (kept * spent) + newSpend;
        squaredSteps = (kept * squaredSteps) + (newSpend * newSpend);
        expectedOfSettled = (kept * expectedOfSettled) + settled;
        Correction = (Math.Max(0, spent) + prior) / (Math.Max(0, expectedOfSettled) + prior);
        PassOver(accounts);
    }
}
