namespace BidOrleans.Learning.Watching;

/// <summary>
/// Notices when most of a campaign's expected wins stop coming, on each of its exchanges. To a learner that looks like
/// a rise in prices, and to a pacer like money to spare.
/// </summary>
[ProtoContract]
internal sealed class WinWatch
{
    private const int MaxGaps = 32;
    private const byte BillsBit = 0x40;

    [ProtoMember(1)]
    private readonly SortedList<byte, ExchangeWatch> exchanges = [];

    [ProtoMember(2)]
    private readonly List<Gap> gaps = [];

    [ProtoMember(3)]
    private long settledTo;

    /// <summary>The latest, oldest first.</summary>
    public IReadOnlyList<Gap> Gaps => gaps;

    public ExchangeWatch this[byte exchange] =>
        exchanges.TryGetValue(exchange, out var watch) ? watch : StartWatching(exchange);

    /// <summary>For each exchange that is known to bill, the share of its wins that are billed.</summary>
    public IEnumerable<UsualShare> BilledShares =>
        exchanges.Where(watch => IsOfBills(watch.Key)).Select(watch => watch.Value.Usual).OfType<UsualShare>();

    /// <summary>The number under which an exchange's bills are watched, apart from its wins.</summary>
    public static byte OfBills(byte exchange) => (byte)(exchange | BillsBit);

    public static bool IsOfBills(byte watched) => (watched & BillsBit) != 0;

    /// <summary>Judges the bids that are due by now.</summary>
    public void JudgeUntil(long now)
    {
        for (var i = 0; i < exchanges.Count; i++)
            exchanges.GetValueAtIndex(i).JudgeUntil(now);
        ForgetOldGaps();
    }

    /// <summary>The watch as it will stand once it has judged until now, for those who only look.</summary>
    public WinWatch At(long now)
    {
        if (!exchanges.Values.Any(watch => watch.IsDue(now)))
            return this;

        var copy = new WinWatch { settledTo = settledTo };
        copy.gaps.AddRange(gaps.Select(gap => gap.Copy()));
        foreach (var (exchange, watch) in exchanges)
            copy.exchanges[exchange] = watch.CopyUntil(now).Join(exchange, copy.gaps, settledTo);
        copy.JudgeUntil(now);
        return copy;
    }

    public bool IsInClosedGap(byte exchange, long due)
    {
        foreach (var gap in gaps)
        {
            if (gap.Exchange == exchange && !gap.IsOpen && gap.Due.Contains(due))
                return true;
        }

        return false;
    }

    /// <summary>What the missing wins of the bids of a period would have cost.</summary>
    public Money UnconfirmedIn(Period bids) => gaps.Aggregate(Money.Zero, (sum, gap) => sum + gap.UnconfirmedIn(bids));

    /// <inheritdoc cref="ExchangeWatch.Suspected"/>
    public double? Suspected(long now)
    {
        double? sum = null;
        foreach (var watch in exchanges.Values)
        {
            if (watch.Suspected(now) is { } cost)
                sum = (sum ?? 0) + cost;
        }

        return sum;
    }

    /// <summary>
    /// The exchange's bill has been booked for the bids up to a time. If the adjustments since the gap began add less
    /// than half of what was unconfirmed, the wins were not missing, and prices have risen.
    /// </summary>
    public void Settle(long time, Func<long, double> bookedSince)
    {
        var before = UnconfirmedIn(Period.Always);
        gaps.ForEach(gap => gap.Settle(time));
        CoverUntil(time);
        var left = UnconfirmedIn(Period.Always);
        var cleared = before - left;
        var since = gaps.Where(gap => gap.IsOpen).Min(gap => (long?)gap.FirstBid);
        if (since is null || bookedSince(since.Value) >= (double)cleared / 2 || cleared <= left)
            return;
        foreach (var watch in exchanges.Values)
            watch.AcceptGap();
    }

    /// <summary>Wins of the bids up to a time are not charged if they are found to be missing later.</summary>
    public void CoverUntil(long time)
    {
        settledTo = Math.Max(settledTo, time);
        foreach (var watch in exchanges.Values)
            watch.CoverUntil(settledTo);
    }

    private ExchangeWatch StartWatching(byte exchange)
    {
        var watch = exchanges[exchange] = new ExchangeWatch().Join(exchange, gaps, settledTo);
        watch.CoverUntil(settledTo);
        return watch;
    }

    [ProtoAfterDeserialization]
    public void JoinExchanges()
    {
        foreach (var (exchange, watch) in exchanges)
            watch.Join(exchange, gaps, settledTo);
    }

    private void ForgetOldGaps()
    {
        while (gaps.Count > MaxGaps && gaps.Where(gap => !gap.IsOpen).Take(2).ToList() is [var oldest, var next])
        {
            next.Inherit(oldest);
            gaps.Remove(oldest);
        }
    }
}
