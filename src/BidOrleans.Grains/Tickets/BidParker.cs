namespace BidOrleans.Grains.Tickets;

/// <summary>Sends bids to their campaign's <see cref="IParkingGrain"/>, off the bids' path. Those that gather during one call share the next.</summary>
internal sealed class BidParker(IGrainFactory grains, SiloSettings settings)
{
    private const int BusyCall = 8;
    private static readonly TimeSpan BusyPause = TimeSpan.FromMilliseconds(10);

    /// <summary>A campaign is here for as long as its bids are being sent.</summary>
    private readonly Dictionary<string, List<LogRecord>> waiting = [];

    public void Park(string campaign, in LogRecord bid)
    {
        lock (waiting)
        {
            if (waiting.TryGetValue(campaign, out var bids))
            {
                if (bids.Count < settings.MaxParkedBids)
                    bids.Add(bid);
                return;
            }

            waiting[campaign] = [bid];
        }

        Task.Run(() => SendAsync(campaign)).Ignore();
    }

    private async Task SendAsync(string campaign)
    {
        var parking = grains.GetGrain<IParkingGrain>(campaign);
        while (TakeWaiting(campaign) is { } bids)
        {
            foreach (var (chunk, _) in RecordCodec.Chunks(bids))
                await parking.ParkAsync(new(chunk)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (bids.Count >= BusyCall)
                await Task.Delay(BusyPause);
        }
    }

    private List<LogRecord>? TakeWaiting(string campaign)
    {
        lock (waiting)
        {
            waiting.Remove(campaign, out var bids);
            if (bids is not { Count: > 0 })
                return null;
            waiting[campaign] = [];
            return bids;
        }
    }
}
