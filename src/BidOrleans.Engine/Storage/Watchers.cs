namespace BidOrleans.Engine;

/// <summary>The silos that have asked about a campaign or a market in the last minute.</summary>
internal sealed class Watchers(Surroundings silo)
{
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, long> seenAt = [];
    private readonly long since = silo.Time.GetTimestamp();

    public void Renew(string watcher) => seenAt[watcher] = silo.Time.GetTimestamp();

    /// <summary>
    /// Waits briefly for them to catch up, so that a change is usually in force when its call returns. One that does
    /// not will poll. An owner that has just been loaded does not know who asked the last one, so it tells every silo.
    /// </summary>
    public async Task NotifyAsync(string key)
    {
        foreach (var (watcher, at) in seenAt)
        {
            if (silo.Time.GetElapsedTime(at) > Lease)
                seenAt.Remove(watcher);
        }

        var watchers =
            silo.Time.GetElapsedTime(since) > Lease ? seenAt.Keys : silo.Peers.Others.Append(silo.Peers.Self);
        var all = Task.WhenAll(watchers.Select(watcher => silo.Peers.Silo(watcher).ChangedAsync(key)));
        await all.SettledWithin(Patience, silo.Time);
    }
}
