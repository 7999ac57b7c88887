namespace BidOrleans.Messages;

/// <summary>
/// Sums dropped bids by id and reason, within a bound, since any text may come as an id. Not thread-safe.
/// </summary>
internal sealed class DropTally
{
    private const int MaxRows = 100;

    private readonly Dictionary<(string? Campaign, string Reason), DroppedBids> rows = [];

    /// <summary>The most numerous first.</summary>
    public DroppedBids[] Rows => [.. rows.Values.OrderByDescending(row => row.Bids)];

    public void Add(DroppedBids more)
    {
        if (rows.Count >= MaxRows && !rows.ContainsKey((more.Campaign, more.Reason)))
            more = more with { Campaign = null };
        var key = (more.Campaign, more.Reason);
        rows[key] = more with { Bids = more.Bids + (rows.GetValueOrDefault(key)?.Bids ?? 0) };
    }

    public void ForgetBefore(DateTimeOffset time)
    {
        foreach (var (key, _) in rows.Where(row => row.Value.LastAt < time))
            rows.Remove(key);
    }
}
