using System.Runtime.InteropServices;
using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// How many bids are waiting for a notice. They are counted by when they become losses, so none needs a place of its
/// own.
/// </summary>
[ProtoContract]
internal sealed class WaitingBids
{
    private const int MaxSenders = 1024;

    /// <summary>A bid that was asked of two silos is sampled twice within a moment, so few ids need be kept.</summary>
    private const int RecentSamples = 1 << 15;
    private const int FirstSweep = 4096;

    /// <summary>Bids less notices. It is negative while notices are ahead of their silo's count.</summary>
    [ProtoMember(1)]
    private readonly Dictionary<long, long> byLossAt = [];

    /// <summary>The number of the last count of each recent sender, the latest at the end.</summary>
    [ProtoMember(2)]
    private readonly List<(long Sender, long Number)> senders = [];

    [ProtoMember(3, DataFormat = DataFormat.FixedSize)]
    private HashSet<ulong> samples = [];
    private HashSet<ulong> earlierSamples = [];
    private int sweepAt = FirstSweep;

    [ProtoMember(4)]
    private long sweptAt;

    /// <summary>The sum of <see cref="byLossAt"/>, which may include bids that have since become losses.</summary>
    [ProtoMember(5)]
    private long total;

    /// <summary>When the last waiting bid becomes a loss.</summary>
    [ProtoMember(6)]
    public long Until { get; private set; }

    /// <summary>By how much a record changes the number of waiting bids.</summary>
    public static int Change(in LogRecord record)
    {
        if (record.Kind == OutcomeKind.Silence)
            return 1;
        return record is { Issued.IsSilenceTracked: true, Revision.Before: null } ? -1 : 0;
    }

    public bool HasSample(ulong bidId) => samples.Contains(bidId) || earlierSamples.Contains(bidId);

    public bool HasCount(BidCount count) =>
        senders.Exists(last => last.Sender == count.Sender && last.Number >= count.Number);

    public void Add(in LogRecord record)
    {
        if (Change(record) is not 0 and var change)
            Add(record.Issued.Deadlines.LossAt, change);
        if (record.Kind != OutcomeKind.Silence || !samples.Add(record.Issued.BidId) || samples.Count < RecentSamples)
            return;
        earlierSamples = samples;
        samples = [];
    }

    public void Add(BidCount count)
    {
        Add(count.LossAt, count.Bids);
        senders.RemoveAll(last => last.Sender == count.Sender);
        senders.Add((count.Sender, count.Number));
        if (senders.Count > MaxSenders)
            senders.RemoveAt(0);
    }

    /// <summary>Bids less notices, among the bids whose time for a notice has not passed.</summary>
    public long At(long now) => byLossAt.Sum(bids => bids.Key > now ? bids.Value : 0);

    /// <summary>The same, to within a second, which is cheap enough for every commit.</summary>
    public long LatelyAt(long now) => IsStale(now) ? At(now) : total;

    /// <summary>
    /// Drops the counts of bids that have become losses, if there are many counts or it has not done so for a second.
    /// </summary>
    public void Tidy(long now)
    {
        if (byLossAt.Count >= sweepAt || IsStale(now))
            Sweep(now);
    }

    private bool IsStale(long now) => Math.Abs(now - sweptAt) >= 1000;

    private void Add(long lossAt, long bids)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(byLossAt, lossAt, out _) += bids;
        total += bids;
        Until = Math.Max(Until, lossAt);
    }

    private void Sweep(long now)
    {
        foreach (var (lossAt, bids) in byLossAt)
        {
            if (lossAt > now)
                continue;
            byLossAt.Remove(lossAt);
            total -= bids;
        }

        sweepAt = Math.Max(FirstSweep, 2 * byLossAt.Count);
        sweptAt = now;
    }
}
