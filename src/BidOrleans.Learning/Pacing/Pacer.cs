namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Sets the multiplier μ in a bid's gain, (value − μ · bid) · P(win), so that a budget lasts exactly as long as its
/// period (Balseiro, Lu and Mirrokni, arXiv 2011.10124), and a target return is met. At each step it divides the money
/// that is left by what is still to come, and takes the μ at which an auction costs that. With two limits it obeys the
/// tighter. Each arm of a holdout has its own μ. It reads a <see cref="Statement"/> and moves no money: the cap is held
/// by <see cref="Room"/>.
/// </summary>
[ProtoContract]
internal sealed class Pacer
{
    // The cost is averaged over this share of the auctions so far, but no more than this share of those still to come.
    // A total budget is best spent at one multiplier, through cheap hours and dear ones. A daily one keeps to its plan.
    private const double WindowOfPast = 0.5;
    private const double WindowOfFuture = 0.5;
    private const double WindowOfDay = 1.0 / 48;
    private const double LeastWindow = 50;

    [ProtoMember(1)]
    private PacerState state = new();
    private LocalDays days = new("UTC");

    /// <summary>The terms that the plans are for, or null before the first.</summary>
    public PacingTerms? Terms { get; set; }

    [ProtoMember(2)]
    public TrafficCurve Traffic { get; private init; } = new();

    public ref readonly ArmPacer Shaded => ref state.Shaded;

    public ref readonly ArmPacer HeldOut => ref state.HeldOut;

    /// <summary>The daily limit as it stood when yesterday ended, or 0.</summary>
    public double YesterdaysLimit => state.YesterdaysLimit;

    public SpendPlan TotalPlan => state.Total;

    public SpendPlan DailyPlan => state.Day;

    /// <summary>The length of the shortest period that is being paced.</summary>
    public long Horizon =>
        Math.Max(
            1,
            Math.Min(
                TotalPlan.Exists ? TotalPlan.Period.Length : long.MaxValue,
                DailyPlan.Exists || !TotalPlan.Exists ? LocalDays.Day : long.MaxValue
            )
        );

    /// <summary>A copy with its plans brought up to now, for those who only look.</summary>
    public Pacer At(PacingTerms terms, long now, Statement money)
    {
        var copy = new Pacer
        {
            Terms = Terms,
            Traffic = Traffic.Copy(),
            state = state,
            days = days,
        };
        copy.Follow(terms, now, money);
        return copy;
    }

    public long OffsetAt(long time) => days.OffsetAt(time);

    public LocalDays DaysOf(Budget budget) => days.TimeZone == budget.TimeZone ? days : days = new(budget.TimeZone);

    /// <summary>
    /// Brings the plans up to now. A budget that has changed gets new plans, which start from what has been spent.
    /// </summary>
    public void Follow(PacingTerms terms, long now, Statement money)
    {
        var budget = terms.Budget;
        var offset = DaysOf(budget).OffsetAt(now);
        var today = money.Day.Within(budget.Flight);
        if (DailyPlan.Exists && DailyPlan.Period.End <= money.Day.Start)
        {
            state.YesterdaysLimit = DailyPlan.Limit;
            state.Day = SpendPlan.From(today.Start, spent: 0, today.Length > 0 ? DailyPlan.Limit : 0, today.End);
        }

        if (budget != Terms?.Budget || (budget.Daily is not null && !DailyPlan.Exists && today.Length > 0))
            Replan(budget, Math.Max(now, budget.Flight.Start), money);
        if (terms != Terms)
            Adopt(terms);
        state.Total = TotalPlan.Advance(now, Traffic, offset);
        state.Day = DailyPlan.Advance(now, Traffic, offset);
    }

    /// <summary>
    /// Hears of one arm's auctions, and returns its pace. The statement is that arm's. Call <see cref="Follow"/> first.
    /// </summary>
    public Pace Step(ArmShare share, long now, Demand demand, Statement money)
    {
        var terms = Terms!;
        ref var arm = ref share.IsHeldOut ? ref state.HeldOut : ref state.Shaded;
        if (!terms.IsPaced || !terms.Budget.Flight.Contains(now) || demand.Auctions <= 0)
            return arm.Pace;
        if (terms.Budget.IsPaced)
            ObserveTraffic(now, demand);
        // Until something has been bought, a warm-up's cost is a wild guess, and lower bids would only put off the
        // first win.
        if (!KeepsScale(demand) || (demand.Guesses > 0 && money.LifetimeSpend == 0))
        {
            arm.NewAuctions = 0;
            arm.Cost.PassOver(money);
            return arm.Pace;
        }

        var ofBudget = terms.Budget.IsPaced ? KeepBudget(ref arm, share, now, demand, money) : 0;
        var spendLeft = TotalPlan.Exists ? share.Share * ToCome(arm, TotalPlan) : double.PositiveInfinity;
        var ofTarget = terms.TargetReturn is { } target ? arm.ForTarget(demand, target, money.Returns, spendLeft) : 0;
        arm.MoveTowards(ofBudget, ofTarget, terms.LeastMultiplier);
        return arm.Pace;
    }

    /// <summary>
    /// What may be leased to an arm: the campaign's free money, as far as the arm is not ahead of a plan and has not
    /// had its share. Call <see cref="Follow"/> first.
    /// </summary>
    public Room RoomFor(ArmShare share, Statement ofCampaign, Statement ofArm)
    {
        var ofPlans = Math.Min(TotalPlan.Headroom(ofArm.Total), DailyPlan.Headroom(ofArm.Today));
        var ofShare = share.HoldoutShare > 0 ? Math.Min(ofArm.Total.Left, ofArm.Today.Left) : double.PositiveInfinity;
        var headroom = share.Share * (Math.Min(ofPlans, ofShare) - ofArm.Leased);
        return ofCampaign.RoomUnder(Terms!.Budget.Limits).Within(Room.OfArm(headroom));
    }

    /// <summary>
    /// What the rest of a plan's period would cost, if all its auctions were this arm's and its pace stayed.
    /// </summary>
    public double ToCome(in ArmPacer arm, in SpendPlan plan) => arm.Cost.CostAt(arm.Multiplier) * AuctionsLeft(plan);

    /// <summary>Call <see cref="Follow"/> first.</summary>
    public BudgetStatus StatusOf(Budget budget, Statement money)
    {
        var balance = (budget.Total is null ? money.Today : money.Total).Balance;
        var plannedTotal = TotalPlan.Exists ? TotalPlan.Planned : budget.Total;
        var overYesterday = YesterdaysLimit > 0 ? money.SpentYesterday - Money.Of(YesterdaysLimit) : Money.Zero;
        return new()
        {
            Spent = balance.Spent.ToNumber(),
            Unconfirmed = balance.Estimated.ToNumber(),
            Reserved = balance.Reserved.ToNumber(),
            Remaining = Money.Max(Money.Zero, balance.Free).ToNumber(),
            Planned = plannedTotal ?? DailyPlan.Planned,
            Multiplier = Shaded.Multiplier,
            Overspend = Money.Max(overYesterday, Money.Max(money.Total.Overspend, money.Today.Overspend)).ToNumber(),
            SpentToday = budget.Daily is null ? null : money.Today.Balance.Spent.ToNumber(),
            PlannedToday = budget.Daily is null ? null : DailyPlan.Planned,
        };
    }

    [ProtoAfterDeserialization]
    public void Check()
    {
        static bool IsInRange(in ArmPacer arm) =>
            arm.Multiplier is >= PacingTerms.LeastValueMultiplier and <= ArmPacer.GreatestMultiplier;
        if (!IsInRange(Shaded) || !IsInRange(HeldOut))
            throw new InvalidDataException("The pacer's multiplier is out of range.");
    }

    private void Replan(Budget budget, long start, Statement money)
    {
        var today = money.Day.Within(budget.Flight);
        state.Total = budget is { Total: { } limit, End: not null }
            ? SpendPlan.From(start, money.Total.Spent, limit, budget.Flight.End)
            : default;
        state.Day =
            budget.Daily is { } daily && today.Length > 0
                ? SpendPlan.From(start, money.Today.Spent, daily, today.End)
                : default;
        if (budget.Daily is null || budget.TimeZone != Terms?.Budget.TimeZone)
            state.YesterdaysLimit = 0;
        Traffic.StartAt(start);
    }

    /// <summary>A new holdout starts at the shaded arm's multiplier.</summary>
    private void Adopt(PacingTerms terms)
    {
        var hasNewTarget = terms.TargetReturn != Terms?.TargetReturn;
        state.Shaded.Restart(terms, hasNewTarget);
        state.HeldOut.Restart(terms, hasNewTarget);
        if (Terms?.HoldoutShare is null or 0)
            state.HeldOut = new(Shaded.Multiplier);
        Terms = terms;
    }

    private void ObserveTraffic(long now, Demand demand)
    {
        if (TotalPlan.Exists)
        {
            var headroom = CostForecast.Weight(Shaded.Multiplier) / CostForecast.Weight(Terms!.LeastMultiplier);
            Traffic.Beware(TotalPlan.Period.End, OffsetAt(now), headroom);
        }

        var knewWorth = Traffic.KnowsWorth;
        Traffic.Observe(now, OffsetAt(now), demand.Auctions, Math.Min(LocalDays.QuarterHour, Horizon / 20.0));
        if (
            Traffic.KnowsWorth
            && !knewWorth
            && Traffic.UsualCost / Shaded.Cost.ExpectedLevel is > 0 and < 1e9 and var change
        )
        {
            // Until now every auction counted as one, and the forecast leaned on the latest hours.
            state.Shaded.Cost.Rescale(change);
            state.HeldOut.Cost.Rescale(change);
        }

        state.Shaded.NewAuctions += demand.Auctions * Traffic.WorthNow;
        state.HeldOut.NewAuctions += demand.Auctions * Traffic.WorthNow;
    }

    /// <summary>
    /// Returns whether these auctions' values are of the scale that the multipliers were set for. When the scale jumps,
    /// a budget's multipliers jump with it, so that the same bids are made, and a target starts afresh.
    /// </summary>
    private bool KeepsScale(Demand demand)
    {
        var terms = Terms!;
        var jump = state.Values.Observe(demand.Valued, demand.Octaves);
        if (jump == 1)
            return !state.Values.IsInDoubt;
        if (terms.Budget.IsPaced)
        {
            Traffic.RescaleCosts(state.Shaded.Jump(jump, terms.LeastMultiplier));
            state.HeldOut.Jump(jump, terms.LeastMultiplier);
        }

        if (terms.TargetReturn is not null)
        {
            state.Shaded.Restart(terms, startsReturnAnew: true);
            state.HeldOut.Restart(terms, startsReturnAnew: true);
        }

        return false;
    }

    private double KeepBudget(ref ArmPacer arm, ArmShare share, long now, Demand demand, Statement money)
    {
        if (!share.IsHeldOut && demand.Guesses == 0)
            Traffic.ObserveCost(demand.CostAtOne + (demand.UnpacedCost * Shaded.Pace.Weight), demand.Auctions);
        var arrivals = new Arrivals(demand, Scale: 1 / share.Share, arm.NewAuctions);
        arm.NewAuctions = 0;
        if (Terms!.Budget.Reserve == Budget.Price)
        {
            arm.LongShots.Observe(demand, arrivals.Scale, money.Freed, now, Horizon);
            arm.Bands = Math.Min(
                arm.LongShots.BandsUnder(TotalPlan, money.Total, TotalPlan.Rest.Length),
                arm.LongShots.BandsUnder(DailyPlan, money.Today, DailyPlan.Rest.Length)
            );
        }

        var windowOfDay = WindowOfDay * Traffic.Usual(money.Day, OffsetAt(now));
        var ofTotal = RationOf(TotalPlan, money.Total, arm.Cost, double.PositiveInfinity);
        var ofDay = RationOf(DailyPlan, money.Today, arm.Cost, windowOfDay);
        return arm.ForBudget(arrivals, money, ofTotal.CostPerAuction < ofDay.CostPerAuction ? ofTotal : ofDay);
    }

    private double AuctionsLeft(in SpendPlan plan) =>
        Math.Max(1, Traffic.Forecast(plan.Rest, OffsetAt(plan.At), leastTime: Math.Min(60_000, Horizon / 1000.0)));

    private Ration RationOf(in SpendPlan plan, in BudgetLine line, in CostForecast cost, double longestWindow)
    {
        if (!plan.Exists)
            return new(Limit: 0, CostPerAuction: double.PositiveInfinity, UsualCost: 0, LeastWindow);
        var auctions = AuctionsLeft(plan);
        var window = Math.Min(longestWindow, Math.Min(WindowOfPast * cost.Seen, WindowOfFuture * auctions));
        var usualCost = (plan.Limit - plan.Planned) / auctions;
        return new(plan.Limit, plan.Aim(line, cost) / auctions, usualCost, Math.Max(LeastWindow, window))
        {
            LeastMultiplier = LeastMultiplierUnder(plan),
            IsInFirstWeekend = Traffic.IsInFirstWeekend,
        };
    }

    /// <summary>
    /// Hours that have not been seen may be better, so bids go over those of the most surplus only by degrees.
    /// </summary>
    private double LeastMultiplierUnder(in SpendPlan plan)
    {
        const double LongestShareOfPeriod = 0.25;
        var seen = Math.Max(
            (double)Traffic.KnownSlots / TrafficCurve.SlotsPerDay,
            plan.Progress / LongestShareOfPeriod
        );
        return Math.Max(0, 1 - Math.Pow(seen, 3));
    }
}
