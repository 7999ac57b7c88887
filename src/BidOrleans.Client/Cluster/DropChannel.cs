using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>
/// Reports the bids that were dropped for a mistake to the list of campaigns, once a second and in the background. A
/// count that cannot be delivered is discarded. Thread-safe.
/// </summary>
internal sealed class DropChannel(ICluster cluster, TimeProvider time)
{
    private const int LongestId = 2 * CampaignId.MaxLength;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly Lock turn = new();
    private DropTally? waiting;

    /// <summary><paramref name="campaign"/> is the id as it was given, and may be invalid.</summary>
    public void Note(string campaign, string? reason)
    {
        if (!NoBid.IsMistake(reason))
            return;
        var id = campaign.Length <= LongestId ? campaign : string.Concat(campaign.EnumerateRunes().Take(LongestId));
        lock (turn)
        {
            if (waiting is null)
                SendSoonAsync(waiting = new()).Ignore();
            waiting.Add(new(id, reason!, Bids: 1, time.GetUtcNow()));
        }
    }

    private async Task SendSoonAsync(DropTally tally)
    {
        await Task.Delay(Pause, time).ConfigureAwait(false);
        lock (turn)
            waiting = null;
        await cluster.Roster.PostDropsAsync(new(tally.Rows)).ConfigureAwait(false);
    }
}
