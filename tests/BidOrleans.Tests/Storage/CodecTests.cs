using BidOrleans.Accounting;
using BidOrleans.Journal;
using BidOrleans.Messages;
using BidOrleans.Storage;
using Orleans.Serialization;
using ProtoBuf;

namespace BidOrleans.Tests.Storage;

public sealed class CodecTests
{
    [Fact]
    public void A_field_can_be_added_with_no_new_format_and_no_second_reader()
    {
        var grown = Codec.Decode<Grown>(Codec.Encode(new First { Count = 0 }), "It");
        var shrunk = Codec.Decode<First>(Codec.Encode(new Grown { Count = 3, Share = 0.5 }), "It");

        Assert.Equal((0, 1, 3), (grown.Count, grown.Share, shrunk.Count));
    }

    [Fact]
    public void Bytes_of_a_newer_release_are_refused_by_name()
    {
        byte[] body = [StoredFormat.Current + 1, .. Codec.Encode(new First())[1..^8]];
        byte[] newer = [.. body, .. BitConverter.GetBytes(System.IO.Hashing.XxHash3.HashToUInt64(body))];
        var features = FeatureCodec.Encode([Feature.Numeric("a", 1)]);
        features[0]++;

        Assert.Contains(
            "from a newer release",
            Assert.Throws<StoreException>(() => Codec.Decode<First>(newer, "It")).Message
        );
        Assert.Contains(
            "another release",
            Assert.Throws<InvalidDataException>(() => FeatureCodec.Decode(features)).Message
        );
    }

    [Fact]
    public void Records_that_cross_to_another_silo_arrive_with_every_field()
    {
        using var services = new ServiceCollection().AddSerializer().BuildServiceProvider();
        var orleans = services.GetRequiredService<Orleans.Serialization.Serializer>();
        var bid = new IssuedBid(7, 1_800_000_000_000, new(4, 0.5, []), 2.5, 0.25f, 0.001)
        {
            Deadlines = new(1_800_000_600_000, 1_800_000_060_000) { BillWait = 90 },
            Lease = new(Holder.HeldOut, 12345),
            Arm = new(Arm.Holdout, 300),
            Exchange = 9,
            Member = 4,
            IsProbe = true,
            IsSilenceTracked = true,
            IsSampled = true,
            TeachesNothing = true,
            Pick = Pick.Higher,
            Multiplier = (Half)1.5,
        };
        var record = new LogRecord(bid with { Auction = bid.Auction with { Features = default } })
        {
            Heard = new(OutcomeKind.Win, 2, PlacedPrice: 2.25, IsContradicted: true)
            {
                Charge = new(PriceSource.Bill, 2.1),
                AwaitsBill = true,
            },
            Revision = new()
            {
                Overrides = true,
                IsLateWin = true,
                Before = OutcomeKind.Loss,
                AwaitedBill = true,
                IsPastBilling = true,
                EarlierBid = 1,
                EarlierPrice = 0,
            },
        };

        var crossed = orleans.Deserialize<RecordChunk>(orleans.SerializeToArray(RecordCodec.ToChunk([record])))!;

        Assert.Null(crossed.Records);
        Assert.Equal([record], RecordCodec.Of(crossed));
    }

    [ProtoContract]
    private sealed class First
    {
        [ProtoMember(1)]
        public int Count { get; init; } = 5;
    }

    [ProtoContract]
    private sealed class Grown
    {
        [ProtoMember(1)]
        public int Count { get; init; } = 5;

        [ProtoMember(2)]
        public double Share { get; init; } = 1;
    }
}
