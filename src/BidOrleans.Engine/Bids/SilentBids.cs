using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Bids;

/// <summary>A bid's chance of winning, and whether that can be believed so far as to miss the win.</summary>
internal readonly record struct WinChance(double Value, bool IsSound);

/// <summary>
/// One campaign's bids on one silo, on their way to its log: a sample of them whole, and counts of the rest.
/// </summary>
internal sealed class SilentBids(CampaignKey campaign, long sender)
{
    private const int MaxCountsPerCall = 1024;

    private readonly Lock turn = new();
    private readonly BidSampler sampler = new();
    private List<IssuedBid> samples = [];
    private readonly Dictionary<(long LossAt, long DueAt, byte Exchange), BidCount> counts = [];
    private long countsSent;

    // What is being sent stays as it is until it is acknowledged, so that the campaign can tell a repeat.
    private List<IssuedBid> unsentSamples = [];
    private List<BidCount> unsentCounts = [];

    /// <summary>How many samples it holds.</summary>
    public int Held { get; private set; }

    /// <summary>When it last had a bid, in Unix milliseconds.</summary>
    public long UsedAt { get; private set; }

    public bool IsEmpty
    {
        get
        {
            lock (turn)
                return Held == 0 && counts.Count == 0 && unsentCounts.Count == 0;
        }
    }

    public Task Sending { get; set; } = Task.CompletedTask;

    /// <summary>
    /// Counts a bid, and returns it as the sample has it if it was chosen. It is logged if it was, and there is room.
    /// </summary>
    public IssuedBid? Add(in IssuedBid bid, WinChance chance, bool hasRoom)
    {
        lock (turn)
        {
            UsedAt = bid.Time;
            var chosen = bid.TeachesNothing ? null : sampler.Take(bid, chance.Value);
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(
                counts,
                (bid.Deadlines.LossAt, bid.DueAt, bid.Exchange),
                out _
            );
            count = count with { Forecast = bid.AddTo(count.Forecast, chance.IsSound ? chance.Value : 0) };
            if (chosen is { } sample && hasRoom)
            {
                samples.Add(sample with { IsSampled = true });
                Held++;
            }
            else
            {
                count = count with { Bids = count.Bids + 1 };
            }

            return chosen;
        }
    }

    /// <summary>Sends what has gathered. What is not acknowledged is kept for the next time.</summary>
    public async Task SendAsync(IPeers peers)
    {
        Gather();
        var books = peers.Books(campaign.Id);
        try
        {
            foreach (
                var some in RecordCodec.Split(unsentSamples.ConvertAll(bid => new LogRecord(bid))).DefaultIfEmpty([])
            )
            {
                await books.RecordBidsAsync(campaign.Incarnation, RecordCodec.ToChunk(some), new([.. unsentCounts]));
                Acknowledge(some.Count);
            }
        }
        catch (BidOrleansException refusal) when (refusal.Refusal == Refusal.UnknownCampaign)
        {
            Acknowledge(unsentSamples.Count);
        }
    }

    private void Gather()
    {
        lock (turn)
        {
            if (unsentSamples.Count > 0 || unsentCounts.Count > 0)
                return;
            unsentSamples = samples;
            samples = [];
            foreach (var (key, count) in counts.Take(MaxCountsPerCall).ToList())
            {
                unsentCounts.Add(count with { Sender = sender, Number = ++countsSent, LossAt = key.LossAt });
                counts.Remove(key);
            }
        }
    }

    private void Acknowledge(int sent)
    {
        lock (turn)
        {
            unsentSamples.RemoveRange(0, sent);
            unsentCounts = [];
            Held -= sent;
        }
    }
}
