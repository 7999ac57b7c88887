using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using BidOrleans.Archives;

namespace BidOrleans.Journal;

/// <summary>
/// A <see cref="LogRecord"/> as it is stored, sent and exported. A field that is null takes no room. Tags up to 15 take
/// one byte, so they are for the fields that most records have.
/// </summary>
[ProtoContract]
internal sealed record StoredRecord
{
    [ProtoMember(1, DataFormat = DataFormat.FixedSize), JsonRequired, JsonConverter(typeof(HexConverter))]
    public ulong BidId { get; init; }

    [ProtoMember(2), JsonRequired]
    public long Time { get; init; }

    [ProtoMember(3), JsonRequired]
    public OutcomeKind Outcome { get; init; }

    [ProtoMember(4), JsonRequired]
    public double Value { get; init; }

    [ProtoMember(5), DefaultValue(0.0), JsonRequired]
    public double Floor { get; init; }

    /// <summary>The price that was really placed.</summary>
    [ProtoMember(6), JsonRequired]
    public double Bid { get; init; }

    [JsonRequired, JsonConverter(typeof(FeaturesConverter))]
    public ReadOnlyMemory<Feature> Features { get; init; }

    [ProtoMember(8)]
    public double? MinToWin { get; init; }

    [ProtoMember(9)]
    public float? WinProbability { get; init; }

    [ProtoMember(10)]
    public double? SpendPerPrice { get; init; }

    /// <inheritdoc cref="AccountId.Packed"/>
    [ProtoMember(13)]
    public uint? Lease { get; init; }

    [ProtoMember(14)]
    public bool? Overrides { get; init; }

    [ProtoMember(15)]
    public byte? Pick { get; init; }

    [ProtoMember(16)]
    public bool? Counted { get; init; }

    [ProtoMember(17)]
    public bool? Sampled { get; init; }

    [ProtoMember(18)]
    public float? Multiplier { get; init; }

    [ProtoMember(19)]
    public byte? Exchange { get; init; }

    [ProtoMember(20)]
    public uint? Member { get; init; }

    [ProtoMember(21)]
    public ArmTag? Arm { get; init; }

    [ProtoMember(22)]
    public bool? Probe { get; init; }

    [ProtoMember(23)]
    public bool? TeachesNothing { get; init; }

    [ProtoMember(24)]
    public bool? Placed { get; init; }

    /// <summary>The price in the ticket, where another was placed.</summary>
    [ProtoMember(25)]
    public double? Offered { get; init; }

    [ProtoMember(26)]
    public bool? DroppedPrice { get; init; }

    [ProtoMember(27)]
    public Charge? Charge { get; init; }

    [ProtoMember(28)]
    public bool? AwaitsBill { get; init; }

    [ProtoMember(29)]
    public OutcomeKind? Before { get; init; }

    [ProtoMember(30)]
    public bool? LateWin { get; init; }

    [ProtoMember(31)]
    public double? EarlierBid { get; init; }

    [ProtoMember(32)]
    public double? EarlierPrice { get; init; }

    [ProtoMember(33)]
    public bool? AwaitedBill { get; init; }

    [ProtoMember(34)]
    public bool? PastBilling { get; init; }

    [ProtoMember(36)]
    public byte? Band { get; init; }

    [ProtoMember(37)]
    public NoticeRoute? Route { get; init; }

    public Deadlines? Deadlines { get; init; }

    [ProtoMember(7)]
    internal byte[]? PackedFeatures
    {
        get
        {
            if (Features.IsEmpty)
                return null;

            var bytes = new byte[FeatureCodec.SizeOf(Features.Span)];
            var writer = new ByteWriter(bytes);
            FeatureCodec.Write(ref writer, Features.Span);
            return bytes;
        }
        init
        {
            var reader = new ByteReader(value);
            Features = FeatureCodec.Read(ref reader);
        }
    }

    // Deadlines are stored as milliseconds after the bid, whose time comes before them.
    [ProtoMember(11)]
    internal long? Window
    {
        get => Deadlines?.ExpiresAt - Time;
        init => Deadlines = Deadlines.GetValueOrDefault() with { ExpiresAt = Time + value ?? 0 };
    }

    [ProtoMember(12)]
    internal long? Wait
    {
        get => Deadlines?.LossAt > 0 ? Deadlines.Value.LossAt - Time : null;
        init => Deadlines = Deadlines.GetValueOrDefault() with { LossAt = Time + value ?? 0 };
    }

    [ProtoMember(35)]
    internal ushort? BillWait
    {
        get => Deadlines?.BillWait > 0 ? Deadlines.Value.BillWait : null;
        init => Deadlines = Deadlines.GetValueOrDefault() with { BillWait = value ?? 0 };
    }

    public static StoredRecord[] Of(List<LogRecord> records)
    {
        var stored = new StoredRecord[records.Count];
        for (var i = 0; i < stored.Length; i++)
            stored[i] = Of(in CollectionsMarshal.AsSpan(records)[i]);
        return stored;
    }

    public static List<LogRecord> ToRecords(StoredRecord[]? stored)
    {
        var records = new List<LogRecord>(stored?.Length ?? 0);
        foreach (var each in stored ?? [])
            records.Add(each.ToRecord());
        return records;
    }

    private static StoredRecord Of(in LogRecord record)
    {
        var (bid, heard, revision) = (record.Issued, record.Heard, record.Revision);
        return new()
        {
            BidId = bid.BidId,
            Time = bid.Time,
            Outcome = heard.Kind,
            Value = bid.Auction.Value,
            Floor = bid.Auction.Floor,
            Bid = record.Bid,
            Features = bid.Auction.Features,
            MinToWin = Unless(double.NaN, heard.MinToWin),
            WinProbability = Unless(float.NaN, bid.WinProbability),
            SpendPerPrice = Unless(1, bid.SpendPerPrice),
            Deadlines = Unless(default, bid.Deadlines),
            Lease = Unless(0u, bid.Lease.Packed),
            Overrides = Unless(false, revision.Overrides),
            Pick = Unless(default, bid.Pick.Code),
            Counted = Unless(false, bid.IsSilenceTracked),
            Band = Unless(default, bid.Band),
            Route = bid.Route == NoticeRoute.Auction ? null : bid.Route,
            Sampled = Unless(false, bid.IsSampled),
            Multiplier = Unless(1, (float)bid.Multiplier),
            Exchange = Unless(default, bid.Exchange),
            Member = Unless(0u, bid.Member),
            Arm = Unless(default, bid.Arm),
            Probe = Unless(false, bid.IsProbe),
            TeachesNothing = Unless(false, bid.TeachesNothing),
            Placed = Unless(false, record.IsPlaced),
            Offered = Unless(record.Bid, bid.Price),
            DroppedPrice = Unless(false, heard.IsContradicted),
            Charge = Unless(default, heard.Charge),
            AwaitsBill = Unless(false, heard.AwaitsBill),
            Before = revision.Before,
            LateWin = Unless(false, revision.IsLateWin),
            EarlierBid = revision.EarlierBid,
            EarlierPrice = revision.EarlierPrice,
            AwaitedBill = Unless(false, revision.AwaitedBill),
            PastBilling = Unless(false, revision.IsPastBilling),
        };
    }

    private static T? Unless<T>(T usual, T value)
        where T : struct, IEquatable<T> => value.Equals(usual) ? null : value;

    private LogRecord ToRecord() =>
        new(
            new(
                BidId,
                Time,
                new(Value, Floor, Features),
                Offered ?? Bid,
                WinProbability ?? float.NaN,
                SpendPerPrice ?? 1
            )
            {
                Deadlines = Deadlines ?? default,
                Lease = AccountId.Unpack(Lease ?? 0),
                Arm = Arm ?? default,
                IsSilenceTracked = Counted == true,
                Band = Band ?? 0,
                Route = Route ?? NoticeRoute.Auction,
                IsSampled = Sampled == true,
                TeachesNothing = TeachesNothing == true,
                IsProbe = Probe == true,
                Pick = new(Pick ?? 0),
                Exchange = Exchange ?? 0,
                Member = Member ?? 0,
                Multiplier = (Half)(Multiplier ?? 1),
            }
        )
        {
            Heard = new(Outcome, MinToWin ?? double.NaN, Placed == true ? Bid : null, DroppedPrice == true)
            {
                Charge = Charge ?? default,
                AwaitsBill = AwaitsBill == true,
            },
            Revision = new()
            {
                Overrides = Overrides == true,
                IsLateWin = LateWin == true,
                Before = Before,
                EarlierBid = EarlierBid,
                EarlierPrice = EarlierPrice,
                AwaitedBill = AwaitedBill == true,
                IsPastBilling = PastBilling == true,
            },
        };
}
