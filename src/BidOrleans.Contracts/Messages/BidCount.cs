using System.ComponentModel;
using ProtoBuf;

namespace BidOrleans.Messages;

/// <summary>Some bids that one silo made, and that wait for a notice.</summary>
/// <param name="Sender">Random for each run of counts that a silo sends for a campaign.</param>
/// <param name="Number">Rises with each of the sender's counts, so that one which is sent again counts once.</param>
/// <param name="LossAt">The end of the wait that was stated for them, or 0.</param>
/// <param name="Bids">How many of them it did not log.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.bid-count")]
[ProtoContract]
internal readonly record struct BidCount(
    [property: Id(0), ProtoMember(1)] long Sender,
    [property: Id(1), ProtoMember(2)] long Number,
    [property: Id(2), ProtoMember(3)] long LossAt,
    [property: Id(3), ProtoMember(4)] long Bids
)
{
    /// <summary>For all of them, logged or not.</summary>
    [Id(4), ProtoMember(5)]
    public Forecast Forecast { get; init; }
}

/// <summary>What the model expects of some bids of one channel, one band of chance and one slot of time.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.forecast")]
[ProtoContract]
internal readonly record struct Forecast
{
    /// <summary>When the last of them was made.</summary>
    [Id(0), ProtoMember(1)]
    public long Time { get; init; }

    /// <inheritdoc cref="Accounting.Channel.Packed"/>
    [Id(1), ProtoMember(2), DefaultValue((byte)0)]
    public byte Channel { get; init; }

    [Id(2), ProtoMember(3)]
    public byte Band { get; init; }

    /// <summary>The full price of them all.</summary>
    [Id(3), ProtoMember(4)]
    public double Price { get; init; }

    /// <summary>How many should win.</summary>
    [Id(4), ProtoMember(5), DefaultValue(0.0)]
    public double Wins { get; init; }

    /// <summary>What those should cost.</summary>
    [Id(5), ProtoMember(6), DefaultValue(0.0)]
    public double Cost { get; init; }

    /// <summary>How many of those are probes.</summary>
    [Id(6), ProtoMember(7), DefaultValue(0.0)]
    public double WinsOfProbes { get; init; }

    /// <inheritdoc cref="Accounting.BidTally.Guesses"/>
    [Id(7), ProtoMember(8), DefaultValue(0)]
    public int Guesses { get; init; }
}
