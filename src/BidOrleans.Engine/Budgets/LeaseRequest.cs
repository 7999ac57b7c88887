using ProtoBuf;

namespace BidOrleans.Engine.Budgets;

/// <summary>
/// A silo's call to a campaign with a budget or a target: what became of its earlier leases, and what it wants next.
/// </summary>
[ProtoContract]
internal sealed record LeaseRequest
{
    /// <summary>The silo names the lease, so that it can give one back even if the answer never came.</summary>
    [ProtoMember(1)]
    public AccountId Id { get; init; }

    /// <summary>It is 0 when the silo only gives leases back, or only asks for the pace.</summary>
    [ProtoMember(2)]
    public Money Wanted { get; init; }

    /// <summary>Less than this is of no use to the silo.</summary>
    [ProtoMember(3)]
    public Money Needed { get; init; }

    /// <summary>For how many milliseconds the silo wants to bid from the lease.</summary>
    [ProtoMember(4)]
    public long Life { get; init; }

    [ProtoMember(5)]
    public LeaseReport[] Closed { get; init; } = [];

    /// <summary>The auctions since the silo's last call.</summary>
    [ProtoMember(6)]
    public Demand Demand { get; init; } = new();

    /// <summary>
    /// If its last calls failed or were slow, when the first of them was sent. Notices were probably held up too.
    /// </summary>
    [ProtoMember(7)]
    public long? TroubleSince { get; init; }

    /// <inheritdoc cref="Lease.Channel"/>
    [ProtoMember(8)]
    public Channel? Channel { get; init; }

    /// <inheritdoc cref="BidTimes.Reservation"/>
    [ProtoMember(9)]
    public long StatedWait { get; init; }

    public static LeaseRequest Decode(Immutable<byte[]> bytes) =>
        Codec.Decode<LeaseRequest>(bytes.Value, "A request for a lease");

    public Immutable<byte[]> Encode() => new(Codec.Encode(this));
}

/// <summary>A campaign's answer. A lease that it grants is already in its log.</summary>
[ProtoContract]
internal sealed record LeaseAnswer
{
    [ProtoMember(1)]
    public Grant Grant { get; init; }

    [ProtoMember(2)]
    public double Multiplier { get; init; } = 1;

    /// <inheritdoc cref="Pace.Bands"/>
    [ProtoMember(3)]
    public double Bands { get; init; } = LongShots.Bands;

    /// <summary>
    /// The milliseconds beside which a lease should be short: a silent bid's wait or, where none is silent, a day.
    /// </summary>
    [ProtoMember(4)]
    public long Wait { get; init; }

    public Pace Pace => new(Multiplier, Bands);

    public static LeaseAnswer Of(Grant grant, Pace pace) =>
        new()
        {
            Grant = grant,
            Multiplier = pace.Multiplier,
            Bands = pace.Bands,
        };

    public static async Task<LeaseAnswer> DecodeAsync(Task<Immutable<byte[]>> call) =>
        Codec.Decode<LeaseAnswer>((await call).Value, "The answer to a request for a lease");

    public Immutable<byte[]> Encode() => new(Codec.Encode(this));
}
