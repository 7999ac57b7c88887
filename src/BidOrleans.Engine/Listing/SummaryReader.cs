namespace BidOrleans.Engine.Listing;

/// <summary>
/// Reads campaigns' statuses and wakes none. One that is in memory is asked. For one that is not, a copy that no caller
/// can reach reads the store.
/// </summary>
internal sealed class SummaryReader(Surroundings silo, Func<string, Campaign> newCopy)
{
    /// <summary>In milliseconds. Only time changes a sleeping campaign.</summary>
    private const long SleeperLifetime = 30_000;

    private const int MaxSleepers = 2000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, (CampaignStatus Status, long ReadAt)> sleepers = [];
    private long forgotten;

    /// <summary>The campaign has changed.</summary>
    public void Forget(string campaign)
    {
        forgotten++;
        sleepers.Remove(campaign);
    }

    public void ForgetAll()
    {
        forgotten++;
        sleepers.Clear();
    }

    /// <summary>
    /// Null if there is no such campaign. One's trouble is named in its own status, and hides no other.
    /// </summary>
    public async Task<CampaignStatus?> ReadAsync(string campaign, bool isAwake)
    {
        var now = silo.Clock.Now;
        if (!isAwake && sleepers.TryGetValue(campaign, out var known) && now - known.ReadAt < SleeperLifetime)
            return known.Status;
        var forgottenBefore = forgotten;
        var reading = isAwake ? silo.Peers.Campaign(campaign).SummarizeAsync() : ReadCopyAsync(campaign);
        await reading.SettledWithin(Patience, silo.Time);
        if (!reading.IsCompletedSuccessfully)
            return await UnreadableAsync(campaign, reading.Exception?.InnerException);

        if (sleepers.Count >= MaxSleepers)
            sleepers.Clear();
        if (!isAwake && reading.Result is { } status && forgotten == forgottenBefore)
            sleepers[campaign] = (status, now);
        return reading.Result;
    }

    private async Task<CampaignStatus?> ReadCopyAsync(string campaign)
    {
        using var copy = newCopy(campaign);
        return await copy.Calls.SummarizeAsync();
    }

    private async Task<CampaignStatus> UnreadableAsync(string campaign, Exception? failure)
    {
        var refusal = failure is null ? null : failure as BidOrleansException ?? CallFailures.ForCaller(failure);
        var cause = refusal?.Message ?? "It did not answer.";
        var keeper = new StateKeeper(silo.States, campaign);
        await keeper.RefreshAsync().Settled();
        return new CampaignStatus
        {
            Id = campaign,
            Settings = keeper.Current?.Settings ?? new(),
            Paused = keeper.Current?.Paused ?? false,
            Model = "unknown",
        }.AsUnreadable(cause);
    }
}
