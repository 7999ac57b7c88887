using System.Runtime.InteropServices;

namespace BidOrleans.Engine.Bids;

/// <summary>A bid's chance of winning.</summary>
/// <param name="Value">The chance.</param>
/// <param name="IsForecast">Whether it can be believed so far as to miss the win.</param>
/// <param name="IsGuess">Whether it may be far out.</param>
internal readonly record struct WinChance(double Value, bool IsForecast, bool IsGuess);

/// <summary>
/// One campaign's bids on one silo, on their way to its log: a sample of them whole, and counts of the rest.
/// </summary>
internal sealed class SilentBids(CampaignKey campaign, long sender)
{
    private const int MaxCountsPerCall = 1024;

    /// <summary>With no sample to send, counts gather for this many milliseconds, to spare the log a write.</summary>
    private const long GatheringTime = 500;

    private readonly Lock turn = new();
    private readonly BidSampler sampler = new();
    private List<IssuedBid> samples = [];
    private readonly Dictionary<(long Slot, byte Channel, byte Band), BidCount> counts = [];
    private long countsSent;
    private long gatheringSince;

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

    public bool IsDue(long now) => !IsEmpty && (Held > 0 || Math.Abs(now - gatheringSince) >= GatheringTime);

    public Task Sending { get; set; } = Task.CompletedTask;

    /// <summary>
    /// Counts a bid, and returns it as the sample has it if it was chosen. It is logged if it was, and there is room.
    /// </summary>
    public IssuedBid? Add(in IssuedBid bid, WinChance chance, long wait, bool hasRoom)
    {
        lock (turn)
        {
            UsedAt = bid.Time;
            gatheringSince = counts.Count == 0 ? bid.Time : gatheringSince;
            var chosen = bid is { IsSilenceTracked: true, TeachesNothing: false }
                ? sampler.Take(bid, chance.Value, wait)
                : null;
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(
                counts,
                (bid.Time / Cohort.Slot, bid.Channel.Packed, bid.Band),
                out _
            );
            count = count with
            {
                LossAt = Math.Max(count.LossAt, bid.Deadlines.LossAt),
                Forecast = With(count.Forecast, bid, chance),
            };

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

    private static Forecast With(in Forecast others, in IssuedBid bid, WinChance chance)
    {
        var wins = chance.IsForecast ? chance.Value : 0;
        return new()
        {
            Time = Math.Max(others.Time, bid.Time),
            Channel = bid.Channel.Packed,
            Band = bid.Band,
            Price = others.Price + bid.FullPrice,
            Wins = others.Wins + wins,
            Cost = others.Cost + (wins * bid.FullPrice),
            WinsOfProbes = others.WinsOfProbes + (bid.IsProbe ? wins : 0),
            Guesses = others.Guesses + (chance.IsGuess ? 1 : 0),
        };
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
                unsentCounts.Add(count with { Sender = sender, Number = ++countsSent });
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
