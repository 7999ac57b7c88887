namespace BidOrleans.Grains.Campaigns;

/// <summary>
/// What is known of each recent bid, so that an outcome counts once. A bid is forgotten only after its ticket has expired,
/// and when there are too many to remember, the oldest quarter expire early.
/// </summary>
internal sealed class BidMemory(int capacity)
{
    // The bid's time, over two bits of kind.
    private readonly Dictionary<ulong, long> bids = [];
    private int sweepAt = 1024;

    /// <summary>Tickets older than this Unix millisecond are refused. It only rises.</summary>
    public long ExpiredBefore { get; private set; }

    public bool ExpiredEarly { get; private set; }

    public OutcomeKind? Find(ulong bidId) => bids.TryGetValue(bidId, out var known) ? (OutcomeKind)(known & 3) : null;

    public void Expire(long before) => ExpiredBefore = Math.Max(ExpiredBefore, before);

    public void Remember(in LogRecord record)
    {
        if (record.Time > 0)
            bids[record.BidId] = (record.Time << 2) | (long)record.Kind;
    }

    /// <summary>Frees expired bids, now and then.</summary>
    public void Sweep()
    {
        if (bids.Count < Math.Min(sweepAt, capacity))
            return;
        ForgetExpired();
        ExpiredEarly = bids.Count > capacity - (capacity / 8);
        if (ExpiredEarly)
        {
            var times = bids.Values.Where((_, i) => i % (1 + (capacity / 4096)) == 0).Order().ToArray();
            Expire(times[times.Length / 4] >> 2);
            ForgetExpired();
        }

        sweepAt = Math.Max(1024, 2 * bids.Count);
    }

    public int CountSilentSince(long time) =>
        bids.Values.Count(known => (OutcomeKind)(known & 3) == OutcomeKind.Silence && known >> 2 > time);

    private void ForgetExpired()
    {
        foreach (var (bidId, known) in bids)
        {
            if (known >> 2 < ExpiredBefore)
                bids.Remove(bidId);
        }
    }
}
