using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// The counts and the samples of bids that silos have lately sent, so that one which comes twice counts once.
/// </summary>
[ProtoContract]
internal sealed class ToldBids
{
    private const int MaxSenders = 1024;

    /// <summary>A bid that was asked of two silos is sampled twice within a moment, so few ids need be kept.</summary>
    private const int RecentSamples = 1 << 15;

    /// <summary>The number of the last count of each recent sender, the latest at the end.</summary>
    [ProtoMember(1)]
    private readonly List<(long Sender, long Number)> senders = [];

    [ProtoMember(2, DataFormat = DataFormat.FixedSize)]
    private HashSet<ulong> samples = [];

    private HashSet<ulong> earlierSamples = [];

    public bool HasSample(ulong bidId) => samples.Contains(bidId) || earlierSamples.Contains(bidId);

    public bool HasCount(BidCount count) =>
        senders.Exists(last => last.Sender == count.Sender && last.Number >= count.Number);

    public void AddSample(ulong bidId)
    {
        if (samples.Add(bidId) && samples.Count >= RecentSamples)
            (earlierSamples, samples) = (samples, []);
    }

    public void Add(BidCount count)
    {
        senders.RemoveAll(last => last.Sender == count.Sender);
        senders.Add((count.Sender, count.Number));
        if (senders.Count > MaxSenders)
            senders.RemoveAt(0);
    }
}
