namespace BidOrleans.Learning.Pacing;

/// <summary>
/// What there is to buy in each half hour of the local week: how many auctions come, each counted by what an auction
/// is worth at that time of day. One multiplier then spends in step with it.
/// </summary>
[ProtoContract]
internal sealed class TrafficCurve
{
    public const int SlotsPerDay = 48;
    private const int Slots = 7 * SlotsPerDay;
    private const int Saturday = 5 * SlotsPerDay;
    private const long SlotLength = LocalDays.Day / SlotsPerDay;

    /// <summary>
    /// Unix time begins on a Thursday, and the week on a Monday. The week more keeps every time above 0.
    /// </summary>
    private const long WeekOffset = (3 + 7) * LocalDays.Day;

    /// <summary>Traffic that is unlike the curve now is expected to fade back to it over about this long.</summary>
    private const double Persistence = 6 * SlotLength;

    [ProtoMember(1)]
    private SlotTable auctions = new(Slots);

    [ProtoMember(2)]
    private SlotTable costs = new(SlotsPerDay);

    [ProtoMember(3)]
    private RecentTraffic recent;

    // These are fitted to the tables at the end of each half hour.
    private double[] week = new double[Slots];
    private double[] worth = new double[SlotsPerDay];
    private double[] weekBefore = new double[Slots + 1];
    private double? meanCostCell;

    public TrafficCurve() => Fit();

    /// <summary>What is expected of a weekend before one has been seen, as a share of a weekday.</summary>
    [ProtoMember(4)]
    public double FirstWeekend { get; private set; } = WeekShape.ShareOfUnseen;

    public long SeenAt => recent.SeenAt;

    /// <summary>How many half hours of the week it knows.</summary>
    public int KnownSlots { get; private set; }

    public bool IsInFirstWeekend => auctions.Slot >= Saturday && KnownSlots < Slots && KnowsWorth;

    public bool KnowsWorth => meanCostCell is not null;

    /// <summary>What an auction of the present half hour counts as.</summary>
    public double WorthNow => worth[costs.Slot];

    /// <summary>What an auction of the usual worth has cost over the last day, at a multiplier of 1.</summary>
    public double UsualCost => costs.Level(UsualCostCell) * meanCostCell ?? 0;

    private double UsualCostCell => WorthNow * meanCostCell ?? 1;

    /// <summary>The auctions that come in a millisecond, for each unit of <see cref="week"/>.</summary>
    private double Level => Math.Max(auctions.Level(week[auctions.Slot]), 1e-12);

    public TrafficCurve Copy()
    {
        var copy = (TrafficCurve)MemberwiseClone();
        (copy.auctions, copy.costs) = (auctions.Copy(), costs.Copy());
        (copy.week, copy.worth, copy.weekBefore) = ([.. week], [.. worth], [.. weekBefore]);
        return copy;
    }

    /// <summary>
    /// Starts from the shape of another's traffic, whose local time is <paramref name="behind"/> this one's.
    /// </summary>
    public void Borrow(TrafficCurve other, long behind)
    {
        var shift = (int)Math.Round((double)behind / SlotLength);
        auctions.Borrow(other.auctions.Cells, shift);
        costs.Borrow(other.costs.Cells, shift);
        Fit();
    }

    /// <summary>The time since the last auctions says nothing of traffic, as when the campaign was paused.</summary>
    public void SkipTo(long now) => recent.SeenAt = Math.Max(recent.SeenAt, now);

    /// <summary>The next auctions are counted from this time, even if an earlier plan was to start later.</summary>
    public void StartAt(long start) => recent.SeenAt = start;

    /// <summary>
    /// Takes the auctions since the last call. The present rate is taken over about <paramref name="window"/>.
    /// </summary>
    public void Observe(long now, long offset, double count, double window)
    {
        if (now - recent.SeenAt > LocalDays.Day)
            SkipTo(now);
        var from = Math.Min(now, recent.SeenAt);
        recent.Observe(now - from, count, window);
        while (true)
        {
            var end = Math.Min(now, EndOfSlot(from, offset));
            MoveTo(SlotOf(from, offset));
            auctions.Add(amount: 0, exposure: end - from);
            if (end == now)
                break;
            from = end;
        }

        auctions.Add(count, exposure: 0);
        SkipTo(now);
    }

    /// <summary>
    /// A flight that ends with a weekend cannot make up for it afterwards. So until one has been seen, no more is left
    /// for it than higher bids could spend if it were quiet.
    /// </summary>
    /// <param name="end">The flight's.</param>
    /// <param name="offset">Of its local time.</param>
    /// <param name="headroom">How many times as much the highest bids would spend as the present ones do.</param>
    public void Beware(long end, long offset, double headroom)
    {
        const double QuietShare = 0.07;

        // To expect less than this would cost too much surplus where the weekend turns out to be as busy as the week.
        const double LeastShare = 0.45;
        var endsWithWeekend = SlotOf(end - (LocalDays.Day / 4), offset) >= Saturday + (SlotsPerDay / 4);
        var wanted = endsWithWeekend
            ? Math.Clamp(QuietShare * headroom, LeastShare, WeekShape.ShareOfUnseen)
            : WeekShape.ShareOfUnseen;
        if (Math.Abs(wanted - FirstWeekend) < 0.02)
            return;

        FirstWeekend = wanted;
        Fit();
    }

    /// <summary>Takes what some of the auctions of the last call of <see cref="Observe"/> cost, at a multiplier of 1.
    /// </summary>
    public void ObserveCost(double cost, double count) => costs.Add(cost, count);

    /// <inheritdoc cref="CostForecast.Rescale"/>
    public void RescaleCosts(double factor) => costs.Rescale(factor);

    /// <summary>
    /// What the curve expects in a period. With no traffic seen, that is in proportion to its length.
    /// </summary>
    public double Usual(Period period, long offset)
    {
        if (period.Length <= 0)
            return 0;
        const long Week = Slots * SlotLength;
        var start = (period.Start + offset + WeekOffset) % Week;
        var end = start + period.Length;
        return Level * ((end / Week * weekBefore[Slots]) + Before(end % Week) - Before(start));
    }

    /// <summary>
    /// What is still to come in a period that begins now, given the present rate. That is taken over no less than
    /// <paramref name="leastTime"/>, so that the first burst does not pass for a flood.
    /// </summary>
    public double Forecast(Period rest, long offset, double leastTime)
    {
        var present = recent.Rate(leastTime);
        if (recent.Time < leastTime && KnownSlots == 0)
            return present * rest.Length;

        // An excess is added and a shortfall is in proportion, so that neither is multiplied by the next half hour's
        // rise.
        var level = Level;
        var usualNow = level * week[SlotOf(rest.Start, offset)];
        var sum = Usual(rest, offset);
        var near = rest.Within(new(rest.Start, rest.Start + (long)(4 * Persistence)));
        for (var from = near.Start; from < near.End; from = EndOfSlot(from, offset))
        {
            var slot = SlotOf(from, offset);
            var end = Math.Min(near.End, EndOfSlot(from, offset));
            var scale = present < usualNow ? level * week[slot] / usualNow : 1;
            var fading = Math.Exp((rest.Start - ((from + end) / 2.0)) / Persistence);
            sum += (present - usualNow) * scale * fading * (end - from) * worth[slot % SlotsPerDay];
        }

        return sum;
    }

    private static int SlotOf(long time, long offset) => (int)((time + offset + WeekOffset) / SlotLength % Slots);

    private static long EndOfSlot(long time, long offset) =>
        time + SlotLength - ((time + offset + WeekOffset) % SlotLength);

    private double Before(long timeOfWeek)
    {
        var slot = (int)(timeOfWeek / SlotLength);
        return double.Lerp(weekBefore[slot], weekBefore[slot + 1], (double)(timeOfWeek % SlotLength) / SlotLength);
    }

    private void MoveTo(int slot)
    {
        if (slot == auctions.Slot)
            return;
        if (auctions.SlotExposure >= SlotLength / 4)
            auctions.Learn(week[auctions.Slot]);
        if (costs.SlotExposure > 0)
            costs.Learn(UsualCostCell);
        auctions.MoveTo(slot);
        costs.MoveTo(slot % SlotsPerDay);
        Fit();
    }

    [ProtoAfterDeserialization]
    private void Fit()
    {
        KnownSlots = auctions.KnownCells;
        WeekShape.Fit(auctions.Cells, today: auctions.Slot / SlotsPerDay, FirstWeekend, week);
        meanCostCell = HourWorth.Fit(costs.Cells, worth);
        for (var slot = 0; slot < Slots; slot++)
            weekBefore[slot + 1] = weekBefore[slot] + (week[slot] * worth[slot % SlotsPerDay] * SlotLength);
    }
}
