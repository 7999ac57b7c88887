using System.Collections.Concurrent;

namespace BidOrleans.Grains.Bids;

/// <summary>
/// Records the bids of campaigns that treat silence as a loss, five times a second and off the bids' path. A crash loses
/// those not yet recorded. They never become losses, and their wins count as money and teach nothing.
/// </summary>
internal sealed class SilenceRecorder(
    IGrainFactory grains,
    SiloSettings settings,
    SiloMetrics metrics,
    SteadyClock steady,
    TimeProvider clock
) : SiloLoop(TimeSpan.FromMilliseconds(200), clock)
{
    private const long ForgetAfterMilliseconds = 600_000;

    private readonly ConcurrentDictionary<(string Campaign, long Incarnation), SilentBids> campaigns = new();

    /// <summary>How many samples were held at the last tick.</summary>
    private int held;

    /// <summary>Returns the bid as its ticket must have it.</summary>
    public LogRecord Record(string campaign, long incarnation, LogRecord bid, double winProbability)
    {
        var bids = campaigns.GetOrAdd((campaign, incarnation), static key => new(key.Campaign, key.Incarnation));

        // One campaign that cannot commit must not take the places of all the others.
        var hasRoom = held < settings.MaxUnrecordedBids && bids.Held < Math.Max(1, settings.MaxUnrecordedBids / 4);
        bid = bid with { IsSilenceTracked = true };
        if (bids.Add(bid, winProbability, hasRoom) is not { } sample)
            return bid;
        if (!hasRoom)
            metrics.UnrecordedBids.Add(1);
        return sample with { IsSampled = hasRoom };
    }

    protected override void Tick()
    {
        var total = 0;
        foreach (var (key, bids) in campaigns)
        {
            total += bids.Held;
            if (!bids.Sending.IsCompleted)
                continue;
            if (!bids.IsEmpty)
                (bids.Sending = bids.SendAsync(grains)).Ignore();
            else if (steady.Now - bids.UsedAt > ForgetAfterMilliseconds)
                Forget(key, bids);
        }

        held = total;
    }

    protected override async Task FinishAsync(CancellationToken cancellation)
    {
        for (var attempt = 0; attempt < 4 && campaigns.Values.Any(bids => !bids.IsEmpty); attempt++)
        {
            Tick();
            await Task.WhenAll(campaigns.Values.Select(bids => bids.Sending))
                .WaitAsync(TimeSpan.FromSeconds(2), cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>A bid may have found it just before it went, so it is given one last turn.</summary>
    private void Forget((string Campaign, long Incarnation) key, SilentBids bids)
    {
        campaigns.TryRemove(key, out _);
        SendLastAsync().Ignore();

        async Task SendLastAsync()
        {
            await Task.Delay(TimeSpan.FromMilliseconds(200));
            if (!bids.IsEmpty)
                await bids.SendAsync(grains);
        }
    }
}
