using BidOrleans.Journal;
using BidOrleans.Messages;
using BidOrleans.Storage;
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
