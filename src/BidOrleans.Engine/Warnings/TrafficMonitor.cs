namespace BidOrleans.Engine.Warnings;

/// <summary>
/// Keeps what silos have lately told of a campaign's traffic, for its warnings. It lives in memory, so after a restart
/// it needs a few hundred bids to find a fault again, and a fault that is mended is forgotten within about a thousand.
/// </summary>
internal sealed class TrafficMonitor(TimeProvider clock, long incarnation)
{
    private const int WindowEvents = 500;

    private TrafficTally current = new();
    private TrafficTally previous = new();

    // These count from the start of this activation.

    private long allBids;
    private long behindOwnBid;
    public long Incarnation => incarnation;

    public ValueJumps ValueJumps { get; } = new(clock);

    /// <summary>The share of the bids that had a chance, because none of the buyer's own was above them.</summary>
    public double LeadingShare => allBids == 0 ? 1 : 1 - ((double)behindOwnBid / allBids);

    public bool HasCpmBids => current.CpmBids + previous.CpmBids > 0;

    /// <summary>When a silo last told of a bid, or null if none has since the campaign came into memory.</summary>
    public DateTimeOffset? LastBidAt { get; private set; }

    public void Add(TrafficTally traffic)
    {
        if (current.Events >= WindowEvents)
        {
            previous = current;
            current = new();
        }
        current.Add(traffic);
        LastBidAt = traffic.Bids > 0 ? clock.GetUtcNow() : LastBidAt;
        ValueJumps.Add(traffic);
        allBids += traffic.Bids;
        behindOwnBid += traffic.BehindOwnBid;
    }

    public TrafficTally Recent()
    {
        var recent = new TrafficTally();
        recent.Add(previous);
        recent.Add(current);
        return recent;
    }
}
