using BidOrleans.Learning.Numerics;

namespace BidOrleans.Learning.Pacing;

/// <summary>What the tighter limit asks of an arm.</summary>
/// <param name="Limit">Its amount.</param>
/// <param name="CostPerAuction">What is to be spent on each auction from now on.</param>
/// <param name="UsualCost">What an auction would get if spend were on plan.</param>
/// <param name="Window">Over how many auctions costs are to be averaged.</param>
internal readonly record struct Ration(double Limit, double CostPerAuction, double UsualCost, double Window)
{
    /// <summary>The least multiplier that the budget may ask for.</summary>
    public double LeastMultiplier { get; init; }

    /// <summary>
    /// Whether the plan is in a weekend that it knew nothing of, and so may have far more left than it meant to.
    /// </summary>
    public bool IsInFirstWeekend { get; init; }
}

/// <summary>
/// The multiplier of one arm, and the forecasts that it rests on. A budget and a target each ask for the one multiplier
/// that would meet them, from the same bids, and the greater serves.
/// </summary>
[ProtoContract]
internal struct ArmPacer(double multiplier)
{
    public const double GreatestMultiplier = 1e6;

    /// <summary>
    /// The paced bids are always aimed at this share of the usual rate or more, and the cap stops them. To aim lower
    /// would wind the multiplier up to where it says nothing of costs, and it would not come back in time for the next
    /// period.
    /// </summary>
    private const double LeastShareOfRate = 0.1;

    // A forecast is stale once spend has run at under a third of it, by a fiftieth of the limit in all.
    private const double StaleShare = 1.0 / 3;
    private const double StaleShareOfLimit = 0.02;

    // So it is once the bids that are wanted have cost over five times as much, by a hundredth of the limit in all.
    private const double StaleMultiple = 5;
    private const double StaleExcessOfLimit = 0.01;

    [ProtoMember(1)]
    public CostForecast Cost;

    [ProtoMember(2)]
    public LongShots LongShots;

    [ProtoMember(3)]
    public ReturnForecast Return;

    [ProtoMember(4)]
    private Cusum shortOfForecast;

    [ProtoMember(5)]
    private Cusum overForecast;

    /// <summary>The greatest multiplier since the level of costs was last forgotten.</summary>
    [ProtoMember(11)]
    private double measuredAt;

    [ProtoMember(6)]
    public double Multiplier { get; private set; } = multiplier;

    /// <inheritdoc cref="Pace.Bands"/>
    [ProtoMember(7)]
    public double Bands { get; set; } = LongShots.Bands;

    /// <summary>The campaign's auctions since this arm's last step, each counted by its worth.</summary>
    [ProtoMember(8)]
    public double NewAuctions { get; set; }

    /// <summary>Whether it is the target return that holds its bids down, and not the budget.</summary>
    [ProtoMember(9)]
    public bool IsHeldByTarget { get; private set; }

    /// <summary>Whether the target asks for bids so low that every win meets it. It never asks for more.</summary>
    [ProtoMember(10)]
    public bool IsAtItsLowest { get; private set; }

    public readonly Pace Pace => new(Multiplier, Bands);

    /// <summary>A return that starts anew, for a new target or new values, starts where every win meets it.</summary>
    public void Restart(PacingTerms terms, bool startsReturnAnew)
    {
        var start = startsReturnAnew ? Math.Max(Multiplier, terms.TargetReturn ?? 0) : Multiplier;
        Multiplier = terms.IsPaced ? Math.Max(start, terms.LeastMultiplier) : 1;
        Bands = LongShots.Bands;
        if (!startsReturnAnew)
            return;
        Return = default;
        IsHeldByTarget = false;
        IsAtItsLowest = false;
    }

    /// <summary>
    /// Values are now this many times what they were, so a multiplier as many times greater makes the same bids.
    /// </summary>
    /// <returns>The factor by which costs at a multiplier of 1 have changed.</returns>
    public double Jump(double factor, double least)
    {
        var before = CostForecast.Weight(Multiplier);
        var change = CostForecast.Weight(factor * Multiplier) / before;
        Multiplier = Math.Clamp(factor * Multiplier, least, GreatestMultiplier);
        Cost.Rescale(change);
        return change;
    }

    /// <summary>The multiplier at which the budget lasts, or NaN if nothing is known.</summary>
    public double ForBudget(in Arrivals arrivals, Statement money, in Ration ration)
    {
        ForgetIfStale(arrivals, money, ration.Limit);
        if (ration.IsInFirstWeekend)
            ForgetIfMoved();
        Cost.Observe(arrivals, money, ration.Window, prior: 1e-3 * ration.Limit);
        var wanted = Cost.MultiplierFor(ration.CostPerAuction, LeastShareOfRate * ration.UsualCost);
        return Math.Max(wanted, ration.LeastMultiplier);
    }

    /// <inheritdoc cref="ReturnForecast.MultiplierFor"/>
    public double ForTarget(Demand demand, double target, in Purchases won, double spendLeft)
    {
        Return.Observe(demand, Multiplier, target, won);
        var wanted = Return.MultiplierFor(target, won, spendLeft);
        IsAtItsLowest = wanted >= target;
        return wanted;
    }

    public void MoveTowards(double ofBudget, double ofTarget, double least)
    {
        var wanted = Math.Max(double.IsNaN(ofBudget) ? Multiplier : ofBudget, ofTarget);
        IsHeldByTarget = ofTarget > Math.Max(least, ofBudget);
        Multiplier = Math.Clamp(Math.Clamp(wanted, Multiplier / 2, Multiplier * 2), least, GreatestMultiplier);
    }

    /// <summary>
    /// How costs rise as the multiplier falls is only roughly known, so those of a greater one would leave money
    /// unspent.
    /// </summary>
    private void ForgetIfMoved()
    {
        const double FarStep = 1.12;
        measuredAt = Math.Max(measuredAt, Multiplier);
        if (FarStep * Multiplier > measuredAt)
            return;

        Cost.ForgetLevel(kept: 0.15);
        measuredAt = Multiplier;
    }

    /// <summary>After a burst or a lull, the forecast would otherwise hold bids down or up for most of what is left.
    /// </summary>
    private void ForgetIfStale(in Arrivals arrivals, Statement money, double limit)
    {
        var forecast = arrivals.Auctions * Cost.CostAt(Multiplier);
        var spent = Math.Max(0, Cost.CostSince(money));
        shortOfForecast = shortOfForecast.With((StaleShare * forecast) - spent, StaleShareOfLimit * limit);
        var expected = arrivals.Scale * arrivals.Demand.CostAtOne * Cost.Correction / CostForecast.Weight(Multiplier);
        overForecast = overForecast.With(expected - (StaleMultiple * forecast), StaleExcessOfLimit * limit);
        if (!shortOfForecast.IsRaised && !overForecast.IsRaised)
            return;
        Cost.Forget();
        shortOfForecast = overForecast = default;
    }
}
