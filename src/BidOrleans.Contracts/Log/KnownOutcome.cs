using System.Runtime.InteropServices;

namespace BidOrleans.Log;

/// <summary>What a campaign remembers of a bid that it has heard of, so that the bid counts once. Stored as it lies in memory.</summary>
/// <param name="BidId">The bid.</param>
/// <param name="Stamp">When its ticket expires, over a bit for <see cref="IsPlaced"/> and two of kind.</param>
/// <param name="Bid">The price that was really offered.</param>
/// <param name="Price">The price that was reported, or NaN.</param>
internal readonly record struct KnownOutcome(ulong BidId, long Stamp, double Bid, double Price)
{
    private const int PlacedBit = 4;

    public long ExpiresAt => Stamp >> 3;

    public bool IsPlaced => (Stamp & PlacedBit) != 0;

    public double? PlacedPrice => IsPlaced ? Bid : null;

    public OutcomeKind Kind => (OutcomeKind)(Stamp & 3);

    public static KnownOutcome Of(in LogRecord record) =>
        new(
            record.Issued.BidId,
            (record.Issued.Deadlines.ExpiresAt << 3) | (record.IsPlaced ? PlacedBit : 0L) | (long)record.Kind,
            record.Bid,
            record.Heard.MinToWin
        );

    public static byte[] ToBytes(ReadOnlySpan<KnownOutcome> outcomes) => MemoryMarshal.AsBytes(outcomes).ToArray();

    public static KnownOutcome[] FromBytes(ReadOnlySpan<byte> bytes) =>
        MemoryMarshal.Cast<byte, KnownOutcome>(bytes).ToArray();

    /// <summary>Whether this says more of its bid: a kind that overrides the other's, or the same kind with a price that it lacks.</summary>
    public bool AddsTo(in KnownOutcome other)
    {
        if (Kind != other.Kind)
            return Kind > other.Kind;
        var addsPrice = double.IsNaN(other.Price) && !double.IsNaN(Price);
        return addsPrice || (IsPlaced && !other.IsPlaced);
    }
}
