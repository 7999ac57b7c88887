using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using BidOrleans.Grains.Tickets;

namespace BidOrleans.Grains.Bids;

/// <summary>
/// Records the bids of campaigns that treat silence as a loss, five times a second and off the bids' path. Each is logged
/// at once as silent, and any notice overrides that. A crash loses those not yet logged: they never become losses.
/// </summary>
internal sealed class SilenceRecorder(
    IGrainFactory grains,
    SiloSettings settings,
    SiloMetrics metrics,
    TimeProvider clock
) : SiloLoop(TimeSpan.FromMilliseconds(200), clock)
{
    private readonly ConcurrentQueue<Ticket> arrivals = new();
    private readonly Dictionary<(string Campaign, long Incarnation), Backlog> backlogs = [];
    private readonly int capacity = settings.MaxUnrecordedBids;
    private int held;

    public void Record(in Ticket bid)
    {
        if (held >= capacity)
        {
            metrics.UnrecordedBids.Add(1);
            return;
        }

        Interlocked.Increment(ref held);
        arrivals.Enqueue(bid);
    }

    protected override void Tick()
    {
        while (arrivals.TryDequeue(out var bid))
        {
            (
                CollectionsMarshal.GetValueRefOrAddDefault(backlogs, (bid.Campaign, bid.Incarnation), out _) ??= new()
            ).Waiting.Add(bid.Record);
        }

        foreach (var (key, backlog) in backlogs)
        {
            if (!backlog.Sending.IsCompleted)
                continue;
            List<LogRecord> records = [.. backlog.Sending.Result, .. backlog.Waiting];
            backlog.Waiting.Clear();

            // One campaign that cannot commit must not take the places of all the others.
            if (records.Count - Math.Max(1, capacity / 4) is > 0 and var excess)
            {
                records.RemoveRange(0, excess);
                Interlocked.Add(ref held, -excess);
                metrics.UnrecordedBids.Add(excess);
            }

            if (records.Count == 0)
                backlogs.Remove(key);
            else
                backlog.Sending = SendAsync(key.Campaign, key.Incarnation, records);
        }
    }

    protected override async Task FinishAsync(CancellationToken cancellation)
    {
        for (var attempt = 0; attempt < 3 && held > 0; attempt++)
        {
            Tick();
            await ((Task)Task.WhenAll(backlogs.Values.Select(backlog => backlog.Sending)))
                .WaitAsync(TimeSpan.FromSeconds(2), cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Returns the records that are still to be sent. Sending one twice is harmless.</summary>
    private async Task<List<LogRecord>> SendAsync(string campaign, long incarnation, List<LogRecord> records)
    {
        var sent = 0;
        try
        {
            foreach (var (chunk, _) in RecordCodec.Chunks(records))
            {
                sent += (await grains.GetGrain<ICampaignGrain>(campaign).CommitAsync(incarnation, new(chunk)))
                    .Value
                    .Length;
            }
        }
        catch (Exception failure)
        {
            if (failure is BidOrleansException { Refusal: Refusal.UnknownCampaign })
                sent = records.Count;
        }

        Interlocked.Add(ref held, -sent);
        return records[sent..];
    }

    private sealed class Backlog
    {
        public List<LogRecord> Waiting { get; } = [];

        public Task<List<LogRecord>> Sending { get; set; } = Task.FromResult<List<LogRecord>>([]);
    }
}
