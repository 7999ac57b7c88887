namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Sets the multiplier μ in a bid's gain, (value − μ · bid) · P(win), so that a budget lasts exactly as long as its period
/// (Balseiro, Lu and Mirrokni, arXiv 2011.10124). At each step it divides the money that is left by the auctions that are
/// still to come, and takes the μ at which an auction costs that. With two limits it obeys the tighter. It only aims:
/// the leases in a <see cref="BudgetBook"/> are what hold the cap.
/// </summary>
internal sealed class Pacer
{
    /// <summary>Here nearly every bid is its value.</summary>
    private const double LeastValueMultiplier = 0.02;
    private const double GreatestMultiplier = 1e6;

    // The cost is averaged over this share of the auctions so far, but no more than this share of those still to come.
    // A total budget is best spent at one multiplier, through cheap hours and dear ones. A daily one keeps to its plan.
    private const double WindowOfPast = 0.5;
    private const double WindowOfFuture = 0.5;
    private const double WindowOfDay = 1.0 / 48;
    private const double LeastWindow = 50;

    /// <summary>
    /// The paced bids are always aimed at this share of the usual rate or more, and the cap stops them. To aim lower would
    /// wind the multiplier up to where it says nothing of costs, and it would not come back in time for the next period.
    /// </summary>
    private const double LeastShareOfRate = 0.1;

    // A forecast is stale once spend has run at under a third of it, by a fiftieth of the limit in all.
    private const double StaleShare = 1.0 / 3;
    private const double StaleShareOfLimit = 0.02;

    private readonly TrafficCurve traffic = new();
    private CostForecast cost;
    private SpendPlan total;
    private SpendPlan day;
    private double shortOfForecast;
    private ValueLevel values;
    private LocalDays days = new("UTC");

    public double Multiplier { get; private set; } = 1;

    /// <summary>The budget that the plans are for, or null before the first.</summary>
    public Budget? Budget { get; private set; }

    /// <summary>The daily limit as it stood when yesterday ended, or 0.</summary>
    public double YesterdaysLimit { get; private set; }

    /// <summary>When it last heard of an auction.</summary>
    public long LastTraffic => traffic.SeenAt;

    public SpendPlan TotalPlan => total;

    public SpendPlan DailyPlan => day;

    /// <summary>Whether bids are as high as the objective allows.</summary>
    public bool IsFlatOut => Multiplier <= LeastMultiplier;

    private double LeastMultiplier => Budget?.Objective == Budget.Value ? LeastValueMultiplier : 1;

    /// <summary>The length of the shortest period that is being paced.</summary>
    public long Horizon =>
        Math.Max(
            1,
            Math.Min(
                total.Exists ? total.Period.Length : long.MaxValue,
                day.Exists || !total.Exists ? LocalDays.Day : long.MaxValue
            )
        );

    /// <summary><paramref name="budget"/> is the one that it was following when it was written.</summary>
    public static Pacer Decode(byte[] bytes, Budget budget)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var pacer = new Pacer
        {
            Budget = budget,
            cost = reader.ReadValue<CostForecast>(),
            total = reader.ReadValue<SpendPlan>(),
            day = reader.ReadValue<SpendPlan>(),
            YesterdaysLimit = reader.ReadDouble(),
            Multiplier = reader.ReadDouble(),
        };
        pacer.traffic.Read(reader);
        if (reader.BaseStream.Position < bytes.Length)
            pacer.values = reader.ReadValue<ValueLevel>();
        return pacer.Multiplier is >= LeastValueMultiplier and <= GreatestMultiplier
            ? pacer
            : throw new InvalidDataException("The pacer's multiplier is out of range.");
    }

    public byte[] Encode()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.WriteValue(cost);
        writer.WriteValue(total);
        writer.WriteValue(day);
        writer.Write(YesterdaysLimit);
        writer.Write(Multiplier);
        traffic.Write(writer);
        writer.WriteValue(values);
        return bytes.ToArray();
    }

    public LocalDays DaysOf(Budget budget) => days.TimeZone == budget.TimeZone ? days : days = new(budget.TimeZone);

    /// <summary>The time since the last step says nothing of traffic, as when the campaign was paused.</summary>
    public void Resume(long now) => traffic.SkipTo(now);

    /// <summary>Brings the plans up to now. A budget that has changed gets new plans, which start from what has been spent.</summary>
    public void Follow(Budget budget, long now, in Accounts accounts)
    {
        var offset = DaysOf(budget).OffsetAt(now);
        var today = accounts.Day.Within(budget.Flight);
        if (day.Exists && day.Period.End <= accounts.Day.Start)
        {
            YesterdaysLimit = day.Limit;
            day = SpendPlan.From(today.Start, spent: 0, today.Length > 0 ? day.Limit : 0, today.End);
        }

        if (budget != Budget || (budget.Daily is not null && !day.Exists && today.Length > 0))
            Replan(budget, Math.Max(now, budget.Flight.Start), accounts);
        total = total.Advance(now, traffic, offset);
        day = day.Advance(now, traffic, offset);
    }

    public void Step(Budget budget, long now, in Demand demand, in Accounts accounts)
    {
        Follow(budget, now, accounts);
        if (!budget.IsPaced || !budget.Flight.Contains(now) || demand.Auctions == 0)
            return;
        traffic.Observe(now, days.OffsetAt(now), demand.Auctions, Math.Min(LocalDays.QuarterHour, Horizon / 20.0));

        if (!IsInScale(demand))
        {
            cost.PassOver(accounts);
            return;
        }

        var ofTotal = PaceOf(total, accounts.Total, double.PositiveInfinity);
        var ofDay = PaceOf(day, accounts.Today, WindowOfDay * traffic.Usual(accounts.Day, days.OffsetAt(now)));
        var tighter = ofTotal.CostPerAuction < ofDay.CostPerAuction ? ofTotal : ofDay;
        ForgetIfStale(demand, accounts, tighter.Limit);
        cost.Observe(demand, accounts, tighter.Window, prior: 1e-3 * tighter.Limit);
        var wanted = cost.MultiplierFor(tighter.CostPerAuction, LeastShareOfRate * tighter.UsualCost);
        if (!double.IsNaN(wanted))
        {
            Multiplier = Math.Clamp(
                Math.Clamp(wanted, Multiplier / 2, Multiplier * 2),
                LeastMultiplier,
                GreatestMultiplier
            );
        }
    }

    /// <summary>What may be leased before spend is as far ahead of a plan as it may be. Call <see cref="Follow"/> first.</summary>
    public double Headroom(in Accounts accounts) =>
        Math.Min(total.Headroom(accounts.Total), day.Headroom(accounts.Today)) - accounts.Leased;

    /// <summary>What a limit will have spent by the end of its period at the present multiplier, or null if it is too soon to say.</summary>
    public double? Projection(in SpendPlan plan, in Account account)
    {
        const int FewestAuctions = 500;
        var toCome = cost.CostAt(Multiplier) * AuctionsLeft(plan);
        return cost.Seen < FewestAuctions ? null : account.Spent + (cost.Correction * account.InFlight) + toCome;
    }

    /// <summary>
    /// How far a projection may be out by chance alone. It rests on the wins that the plan has had time for, and this is
    /// three of their deviations. Before any win, nothing is ruled out until a quarter of the plan has passed.
    /// </summary>
    public double MarginOf(in SpendPlan plan)
    {
        if (cost.Lump == 0)
            return plan.Planned < plan.Limit / 4 ? plan.Limit : 0;
        return 3 * plan.Limit * Math.Sqrt(cost.Lump / plan.Planned);
    }

    /// <summary>Call <see cref="Follow"/> first.</summary>
    public BudgetStatus StatusOf(Budget budget, in Accounts accounts)
    {
        var account = budget.Total is null ? accounts.Today : accounts.Total;
        var limit = budget.Total ?? budget.Daily!.Value;
        var unconfirmed = budget.Total is null ? accounts.UnconfirmedToday : accounts.UnconfirmedInTotal;
        var plannedTotal = total.Exists ? total.Planned : limit;
        double[] excesses =
        [
            accounts.Total.Spent - budget.Total ?? 0,
            accounts.Today.Spent - budget.Daily ?? 0,
            YesterdaysLimit > 0 ? accounts.SpentYesterday - YesterdaysLimit : 0,
        ];
        return new()
        {
            Spent = account.Spent - unconfirmed,
            Unconfirmed = unconfirmed,
            Reserved = account.Reserved,
            Remaining = Math.Max(0, limit - account.Spent - account.Reserved),
            Planned = budget.Total is null ? day.Planned : plannedTotal,
            Multiplier = Multiplier,
            Overspend = Math.Max(0, excesses.Max()),
            SpentToday = budget.Daily is null ? null : accounts.Today.Spent - accounts.UnconfirmedToday,
            PlannedToday = budget.Daily is null ? null : day.Planned,
        };
    }

    private void Replan(Budget budget, long start, in Accounts accounts)
    {
        var today = accounts.Day.Within(budget.Flight);
        total = budget is { Total: { } limit, End: not null }
            ? SpendPlan.From(start, accounts.Total.Spent, limit, budget.Flight.End)
            : default;
        day =
            budget.Daily is { } daily && today.Length > 0
                ? SpendPlan.From(start, accounts.Today.Spent, daily, today.End)
                : default;
        if (budget.Daily is null || budget.TimeZone != Budget?.TimeZone)
            YesterdaysLimit = 0;
        Budget = budget;
        Multiplier = budget.IsPaced ? Math.Max(Multiplier, LeastMultiplier) : 1;
        traffic.StartAt(start);
    }

    /// <summary>
    /// Whether these auctions' values are of the scale that the multiplier was set for. When the scale jumps, the
    /// multiplier jumps with it, so that the same bids are made.
    /// </summary>
    private bool IsInScale(in Demand demand)
    {
        var jump = values.Observe(demand.Valued, demand.Octaves);
        if (jump == 1)
            return !values.IsInDoubt;
        cost.Rescale(jump);
        Multiplier = Math.Clamp(jump * Multiplier, LeastMultiplier, GreatestMultiplier);
        return false;
    }

    /// <summary>After a burst of cheap wins, the forecast would otherwise hold bids down for most of what is left.</summary>
    private void ForgetIfStale(in Demand demand, in Accounts accounts, double limit)
    {
        var forecast = demand.Auctions * cost.CostAt(Multiplier);
        shortOfForecast = Math.Max(
            0,
            shortOfForecast + (StaleShare * forecast) - Math.Max(0, cost.CostSince(accounts))
        );
        if (shortOfForecast < StaleShareOfLimit * limit)
            return;
        cost.Forget();
        shortOfForecast = 0;
    }

    private double AuctionsLeft(in SpendPlan plan) =>
        Math.Max(1, traffic.Forecast(plan.Rest, days.OffsetAt(plan.At), leastTime: Math.Min(60_000, Horizon / 1000.0)));

    private Pace PaceOf(in SpendPlan plan, in Account account, double longestWindow)
    {
        if (!plan.Exists)
            return new(Limit: 0, CostPerAuction: double.PositiveInfinity, UsualCost: 0, LeastWindow);
        var auctions = AuctionsLeft(plan);
        var window = Math.Min(longestWindow, Math.Min(WindowOfPast * cost.Seen, WindowOfFuture * auctions));
        var usualCost = (plan.Limit - plan.Planned) / auctions;
        return new(plan.Limit, plan.Aim(account, cost) / auctions, usualCost, Math.Max(LeastWindow, window));
    }

    /// <summary>What one limit asks of the pacer. <paramref name="UsualCost"/> is what an auction would get if spend were on plan.</summary>
    private readonly record struct Pace(double Limit, double CostPerAuction, double UsualCost, double Window);
}
