namespace BidOrleans.Learning.Pacing;

/// <summary>
/// How one limit is to be spent over its period: in step with what there is to buy.
/// </summary>
/// <param name="Limit">The amount, or 0 if there is no such limit to pace.</param>
/// <param name="Period">From when the plan was drawn up until the limit's end.</param>
/// <param name="Planned">What should have been spent by <paramref name="At"/>.</param>
/// <param name="At">How far the plan has been followed.</param>
[ProtoContract]
internal readonly record struct SpendPlan(
    [property: ProtoMember(1)] double Limit,
    [property: ProtoMember(2)] Period Period,
    [property: ProtoMember(3)] double Planned,
    [property: ProtoMember(4)] long At
)
{
    /// <summary>
    /// A shortfall is made up over the rest of the period, at no more than this many times the planned rate.
    /// </summary>
    private const double GreatestCatchUp = 3;

    /// <summary>Spend may be ahead of the plan by this share of the limit.</summary>
    private const double GreatestRunAhead = 0.05;

    // The pacer aims past the limit by a share of it between these, and the cap stops it. Money that is reserved when
    // the period ends can no longer be spent, so the more is reserved, the sooner it must get there. Likewise if spend
    // comes in large lumps, which may not come in time.
    private const double LeastLead = 0.001;
    private const double GreatestLead = 0.03;
    private const double LumpsOfLead = 5;

    /// <summary>
    /// Within this share of the limit of running too far ahead, bids are lowered, which is better than stopping them.
    /// </summary>
    private const double Brake = 0.015;

    private const double LeastEasing = 0.25;

    public bool Exists => Limit > 0;

    /// <summary>How much of its period has passed.</summary>
    public double Progress => 1 - ((double)Rest.Length / Math.Max(1, Period.Length));

    public Period Rest => new(At, Period.End);

    /// <summary>
    /// The most that the rest of the period may be asked to spend. As the end nears, that is all of the limit.
    /// </summary>
    private double Reach
    {
        get
        {
            const int Lateness = 8;
            return (GreatestCatchUp * (Limit - Planned))
                + (Math.Max(GreatestLead, Math.Pow(Progress, Lateness)) * Limit);
        }
    }

    public static SpendPlan From(long start, double spent, double limit, long end) =>
        new(limit, new(start, Math.Max(start, end)), Planned: Math.Min(spent, limit), At: start);

    public SpendPlan Advance(long now, TrafficCurve traffic, long offset)
    {
        if (!Exists || now <= At)
            return this;
        if (now >= Period.End)
            return this with { Planned = Limit, At = Period.End };
        var share = traffic.Usual(new(At, now), offset) / traffic.Usual(Rest, offset);
        return this with { Planned = Planned + (share * (Limit - Planned)), At = now };
    }

    /// <summary>How much more may be spent just now.</summary>
    public double Headroom(in BudgetLine line) =>
        Exists ? Planned + (GreatestRunAhead * Limit) - line.Spent - line.Likely : double.PositiveInfinity;

    public bool IsOutOfReach(in BudgetLine line) => Limit - line.Spent - line.Likely > Reach;

    /// <summary>What to aim to spend in the rest of the period.</summary>
    public double Aim(in BudgetLine line, in CostForecast cost)
    {
        var unspent = Math.Max(0, Limit - line.Spent - cost.StillToPay(line));
        var lead = Math.Clamp(line.Reserved + (LumpsOfLead * cost.Lump), LeastLead * Limit, GreatestLead * Limit);
        var easing = Math.Clamp(Headroom(line) / (Brake * Limit), LeastEasing, 1);
        return easing * (Math.Min(unspent, Reach) + lead);
    }
}
