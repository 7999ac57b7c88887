using System.Runtime.InteropServices;

namespace BidOrleans.Journal;

/// <summary>
/// What a campaign remembers of a bid that it has heard of, so that the bid counts once. Stored as it lies in memory.
/// </summary>
/// <param name="BidId">The bid.</param>
/// <param name="Stamp">
/// From the top: a bit for <see cref="AwaitsBill"/>, two of witness, when its ticket expires, a bit for
/// <see cref="IsPlaced"/> and two of kind.
/// </param>
/// <param name="Bid">The price that was really offered or, if there is a witness, paid.</param>
/// <param name="Price">The price that was reported, or NaN.</param>
internal readonly record struct KnownOutcome(ulong BidId, long Stamp, double Bid, double Price)
{
    private const int PlacedBit = 4;
    private const int WitnessShift = 60;
    private const long AwaitsBillBit = 1L << 62;

    public long ExpiresAt => (Stamp & ((1L << WitnessShift) - 1)) >> 3;

    public bool AwaitsBill => (Stamp & AwaitsBillBit) != 0;

    public Charge Charge =>
        (Witness)((Stamp >> WitnessShift) & 3) is not Witness.None and var witness ? new(witness, Bid) : default;

    public bool IsPlaced => (Stamp & PlacedBit) != 0;

    public double? PlacedPrice => IsPlaced ? Bid : null;

    public OutcomeKind Kind => (OutcomeKind)(Stamp & 3);

    public static KnownOutcome Of(in LogRecord record) =>
        new(
            record.Issued.BidId,
            (record.Issued.Deadlines.ExpiresAt << 3)
                | (record.IsPlaced ? PlacedBit : 0L)
                | (long)record.Kind
                | (record.IsPlaced ? 0 : (long)record.Heard.Charge.Witness << WitnessShift)
                | (record.Heard.AwaitsBill ? AwaitsBillBit : 0),
            record.Cost,
            record.Heard.MinToWin
        );

    public static byte[] ToBytes(ReadOnlySpan<KnownOutcome> outcomes) => MemoryMarshal.AsBytes(outcomes).ToArray();

    public static KnownOutcome[] FromBytes(ReadOnlySpan<byte> bytes) =>
        MemoryMarshal.Cast<byte, KnownOutcome>(bytes).ToArray();

    /// <summary>
    /// Whether this says more of its bid: a kind that overrides the other's, or the same kind with a price or a bill
    /// that it lacks.
    /// </summary>
    public bool AddsTo(in KnownOutcome other)
    {
        if (Kind != other.Kind)
            return Kind > other.Kind;
        var addsPrice = double.IsNaN(other.Price) && !double.IsNaN(Price);
        var addsBill = Kind == OutcomeKind.Win && other.AwaitsBill && !AwaitsBill;
        return addsPrice || addsBill || (!other.IsPlaced && (IsPlaced || Charge.Outranks(other.Charge)));
    }
}
