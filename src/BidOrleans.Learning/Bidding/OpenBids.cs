namespace BidOrleans.Learning;

internal sealed record OpenBid(double Value, double Bid, long Time, AccountId Lease);

/// <summary>
/// A <see cref="Bidder"/>'s bids that wait for an outcome, by what it will say of them, and by their age.
/// </summary>
internal sealed class OpenBids
{
    private readonly Dictionary<(double Value, double Bid), Queue<LinkedListNode<OpenBid>>> alike = [];
    private readonly LinkedList<OpenBid> byAge = [];

    public void Add(OpenBid bid)
    {
        if (!alike.TryGetValue((bid.Value, bid.Bid), out var queue))
            alike[(bid.Value, bid.Bid)] = queue = new(capacity: 1);
        queue.Enqueue(byAge.AddLast(bid));
    }

    /// <summary>Removes the oldest with this value and price, if there is one.</summary>
    public OpenBid? Take(double value, double bid)
    {
        if (!alike.TryGetValue((value, bid), out var queue))
            return null;
        var oldest = queue.Dequeue();
        byAge.Remove(oldest);
        if (queue.Count == 0)
            alike.Remove((value, bid));
        return oldest.Value;
    }

    public void ForgetBefore(long time)
    {
        while (byAge.First?.Value is { } oldest && oldest.Time < time)
            Take(oldest.Value, oldest.Bid);
    }
}
