namespace BidOrleans.Learning.Pacing;

/// <summary>How fast auctions are coming just now.</summary>
[ProtoContract]
internal struct RecentTraffic
{
    [ProtoMember(1)]
    private double auctions;

    /// <summary>The usual time between two observations.</summary>
    [ProtoMember(2)]
    private double usualGap;

    /// <summary>When it last heard of an auction.</summary>
    [ProtoMember(3)]
    public long SeenAt { get; set; }

    /// <summary>The milliseconds that the rate rests on.</summary>
    [ProtoMember(4)]
    public double Time { get; private set; }

    /// <summary>Auctions a millisecond, taken over no less than <paramref name="leastTime"/>.</summary>
    public readonly double Rate(double leastTime) => auctions / Math.Max(Time, leastTime);

    /// <summary>
    /// A sudden long silence is an outage, and the traffic after it is expected to be as it was before.
    /// </summary>
    public void Observe(long elapsed, double count, double window)
    {
        var isOutage = elapsed > window / 4 && elapsed > 10 * usualGap && usualGap > 0;
        if (elapsed > 0)
            usualGap = usualGap == 0 ? elapsed : double.Lerp(usualGap, Math.Min(elapsed, window), 0.1);
        if (isOutage)
            return;
        var kept = Math.Exp(-elapsed / window);
        auctions = (auctions * kept) + count;
        Time = (Time * kept) + elapsed;
    }
}
