namespace BidOrleans.Engine.Warnings;

/// <summary>
/// Keeps what silos have lately told of a campaign's traffic, for its warnings. It lives in memory, so after a restart
/// it needs a few hundred bids to find a fault again, and a fault that is mended is forgotten within about a thousand.
/// </summary>
internal sealed class TrafficMonitor(TimeProvider clock, long incarnation)
{
    private const int WindowEvents = 500;

    public const int SuspectUnanswered = 300;

    /// <summary>A bid is taken to be unanswered only after this long.</summary>
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    /// <summary>A campaign that has had outcomes before may be getting them in batches.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMinutes(10);

    private readonly Queue<(long At, long Bids)> latestBids = new();

    private TrafficTally current = new();
    private TrafficTally previous = new();

    // These count from the start of this activation.
    private long olderBids;
    private long allBids;
    private long behindOwnBid;
    private long notices;
    private long bidsSinceNotice;
    private long? unansweredSince;
    private long heardBefore;

    public long Incarnation => incarnation;

    public ValueJumps ValueJumps { get; } = new(clock);

    /// <summary>How many bids have had time for an outcome, less the outcomes.</summary>
    public long UnreportedBids => olderBids + latestBids.Where(IsOld).Sum(bids => bids.Bids) - notices;

    /// <summary>The share of the bids that had a chance, because none of the buyer's own was above them.</summary>
    public double LeadingShare => allBids == 0 ? 1 : 1 - ((double)behindOwnBid / allBids);

    public bool HasCpmBids => current.CpmBids + previous.CpmBids > 0;

    /// <summary>When a silo last told of a bid, or null if none has since the campaign came into memory.</summary>
    public DateTimeOffset? LastBidAt { get; private set; }

    public void Add(TrafficTally traffic, Counters sources)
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
        notices += traffic.Notices;
        latestBids.Enqueue((clock.GetTimestamp(), traffic.Bids));
        while (latestBids.TryPeek(out var oldest) && IsOld(oldest))
            olderBids += latestBids.Dequeue().Bids;

        var heard = sources.LiveWins + sources.LiveLosses;
        bidsSinceNotice = traffic.Notices > 0 || heard != heardBefore ? 0 : bidsSinceNotice + traffic.Bids;
        unansweredSince = bidsSinceNotice < SuspectUnanswered ? null : unansweredSince ?? clock.GetTimestamp();
        heardBefore = heard;
    }

    public TrafficTally Recent()
    {
        var recent = new TrafficTally();
        recent.Add(previous);
        recent.Add(current);
        return recent;
    }

    /// <summary>How many bids have been made since the last outcome, or null unless one is long overdue.</summary>
    public long? OverdueBids(in Counters counters)
    {
        var heard = counters.LiveWins + counters.LiveLosses;
        var isOverdue =
            unansweredSince is { } since && clock.GetElapsedTime(since) > (heard == 0 ? AnswerTime : BatchTime);
        return isOverdue && heard == heardBefore ? bidsSinceNotice : null;
    }

    private bool IsOld((long At, long Bids) bids) => clock.GetElapsedTime(bids.At) > AnswerTime;
}
