namespace BidOrleans.Journal;

/// <summary>
/// What a campaign remembers of a bid that it has heard of, so that the bid counts once.
/// </summary>
/// <param name="BidId">The bid.</param>
/// <param name="Bits">
/// From the top: a bit for <see cref="AwaitsBill"/>, two of <see cref="PriceSource"/>, when its ticket expires, a bit
/// for <see cref="IsPlaced"/> and two of kind.
/// </param>
/// <param name="Bid">The price that was really offered or, if a notice has said so, paid.</param>
/// <param name="Price">The price that was reported, or NaN.</param>
internal readonly record struct KnownOutcome(ulong BidId, long Bits, double Bid, double Price)
{
    private const int PlacedBit = 4;
    private const int SourceShift = 60;
    private const long AwaitsBillBit = 1L << 62;

    public long ExpiresAt => (Bits & ((1L << SourceShift) - 1)) >> 3;

    public bool AwaitsBill => (Bits & AwaitsBillBit) != 0;

    public Charge Charge =>
        (PriceSource)((Bits >> SourceShift) & 3) is not PriceSource.None and var source ? new(source, Bid) : default;

    public bool IsPlaced => (Bits & PlacedBit) != 0;

    public double? PlacedPrice => IsPlaced ? Bid : null;

    public OutcomeKind Kind => (OutcomeKind)(Bits & 3);

    public static KnownOutcome Of(in LogRecord record) =>
        new(
            record.Issued.BidId,
            (record.Issued.Deadlines.ExpiresAt << 3)
                | (record.IsPlaced ? PlacedBit : 0L)
                | (long)record.Kind
                | (record.IsPlaced ? 0 : (long)record.Heard.Charge.Source << SourceShift)
                | (record.Heard.AwaitsBill ? AwaitsBillBit : 0),
            record.Cost,
            record.Heard.MinToWin
        );

    public static byte[] Encode(IReadOnlyCollection<KnownOutcome> outcomes) => Codec.Encode(KnownOutcomes.Of(outcomes));

    public static KnownOutcome[] Decode(byte[] bytes, string subject = "A list of outcomes") =>
        Codec.Decode<KnownOutcomes>(bytes, subject).ToArray();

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

/// <summary>
/// Many <see cref="KnownOutcome"/>s, with a list for each field, which is smaller and faster to store.
/// </summary>
[ProtoContract]
internal sealed class KnownOutcomes
{
    [ProtoMember(1, DataFormat = DataFormat.FixedSize)]
    private ulong[] bidIds = [];

    [ProtoMember(2, DataFormat = DataFormat.FixedSize)]
    private long[] bits = [];

    [ProtoMember(3)]
    private double[] bids = [];

    [ProtoMember(4)]
    private double[] prices = [];

    public static KnownOutcomes Of(IReadOnlyCollection<KnownOutcome> outcomes)
    {
        var count = outcomes.Count;
        var lists = new KnownOutcomes
        {
            bidIds = new ulong[count],
            bits = new long[count],
            bids = new double[count],
            prices = new double[count],
        };
        var i = 0;
        foreach (var outcome in outcomes)
        {
            (lists.bidIds[i], lists.bits[i], lists.bids[i], lists.prices[i]) = outcome;
            i++;
        }

        return lists;
    }

    public KnownOutcome[] ToArray()
    {
        if (bits.Length != bidIds.Length || bids.Length != bidIds.Length || prices.Length != bidIds.Length)
            throw new InvalidDataException("The lists of remembered outcomes differ in length.");

        var outcomes = new KnownOutcome[bidIds.Length];
        for (var i = 0; i < outcomes.Length; i++)
            outcomes[i] = new(bidIds[i], bits[i], bids[i], prices[i]);
        return outcomes;
    }
}
