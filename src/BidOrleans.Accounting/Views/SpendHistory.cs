namespace BidOrleans.Accounting;

/// <summary>
/// Spend by when its bids were made, so that a budget's start or time zone can change. Recent spend is kept by the
/// quarter of an hour, and older spend in ever longer stretches.
/// </summary>
[ProtoContract]
internal sealed class SpendHistory
{
    private const int MaxStretches = 800;

    /// <summary>Four days' quarters of an hour are never merged.</summary>
    private const int RecentStretches = 4 * 96;

    [ProtoMember(2)]
    private readonly List<Stretch> stretches = [];

    /// <summary>No stretch runs across this time, so the spend since it is exact.</summary>
    [ProtoMember(1)]
    public long FlightStart { get; set; }

    public SpendHistory() { }

    public SpendHistory(long flightStart, IEnumerable<Stretch> stretches)
    {
        FlightStart = flightStart;
        this.stretches = [.. stretches];
    }

    public SpendHistory Copy() => new(FlightStart, stretches);

    public void Add(long bidTime, Money amount)
    {
        var quarter = bidTime - (bidTime % LocalDays.QuarterHour);
        var start = bidTime >= FlightStart ? Math.Max(quarter, FlightStart) : quarter;
        var at = stretches.Count - 1;
        while (at >= 0 && stretches[at].Start > bidTime)
            at--;
        if (at < 0 || (stretches[at].Start < start && stretches[at].LastBid < bidTime))
            stretches.Insert(++at, new(start, bidTime, Money.Zero));
        var stretch = stretches[at];
        stretches[at] = new(stretch.Start, Math.Max(stretch.LastBid, bidTime), stretch.Amount + amount);
        if (stretches.Count > MaxStretches)
            MergeOldest();
    }

    public void Add(SpendHistory other) => other.stretches.ForEach(stretch => Add(stretch.LastBid, stretch.Amount));

    /// <summary>
    /// Drops the spend on bids up to a time. It is taken to be even within a stretch, from the earliest bid on.
    /// </summary>
    public void ClearUntil(long time, long earliest)
    {
        stretches.RemoveAll(stretch => stretch.LastBid <= time);
        if (stretches is not [var first, ..] || Math.Max(first.Start, earliest) is var start && start >= time)
            return;
        stretches[0] = first with
        {
            Start = time,
            Amount = (double)(first.LastBid - time) / (first.LastBid - start) * first.Amount,
        };
    }

    /// <summary>A stretch that is partly in the period counts in full.</summary>
    public Money In(Period period)
    {
        var sum = Money.Zero;
        for (var i = stretches.Count - 1; i >= 0 && stretches[i].LastBid >= period.Start; i--)
            sum += stretches[i].Start < period.End ? stretches[i].Amount : Money.Zero;
        return sum;
    }

    /// <summary>Merges the two old neighbours that together are shortest.</summary>
    private void MergeOldest()
    {
        var first = Enumerable
            .Range(0, stretches.Count - RecentStretches - 1)
            .Where(i => stretches[i].Start >= FlightStart || stretches[i + 1].LastBid < FlightStart)
            .MinBy(i => stretches[i + 1].LastBid - stretches[i].Start);
        var second = stretches[first + 1];
        stretches[first] = new(stretches[first].Start, second.LastBid, stretches[first].Amount + second.Amount);
        stretches.RemoveAt(first + 1);
    }

    /// <summary>The spend on the bids from <paramref name="Start"/> up to <paramref name="LastBid"/>.</summary>
    [ProtoContract]
    internal readonly record struct Stretch(
        [property: ProtoMember(1)] long Start,
        [property: ProtoMember(2)] long LastBid,
        [property: ProtoMember(3)] Money Amount
    );
}
