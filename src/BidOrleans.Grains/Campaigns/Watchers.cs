namespace BidOrleans.Grains.Campaigns;

/// <summary>The silos that have asked about a campaign in the last minute.</summary>
internal sealed class Watchers(TimeProvider clock)
{
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<ICampaignWatcher, long> seenAt = [];

    public void Renew(ICampaignWatcher watcher) => seenAt[watcher] = clock.GetTimestamp();

    /// <summary>Waits briefly for them to catch up, so that a change is usually in force when its call returns. One that does not will poll.</summary>
    public async Task NotifyAsync(string campaign)
    {
        foreach (var (watcher, at) in seenAt)
        {
            if (clock.GetElapsedTime(at) > Lease)
                seenAt.Remove(watcher);
        }

        var all = Task.WhenAll(seenAt.Keys.Select(watcher => watcher.ChangedAsync(campaign)));
        all.Ignore();
        await all.WaitAsync(Patience, clock)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }
}
