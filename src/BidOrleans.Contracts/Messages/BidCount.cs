using ProtoBuf;

namespace BidOrleans.Messages;

/// <summary>Some bids that one silo made, and that wait for a notice.</summary>
/// <param name="Sender">Random for each run of counts that a silo sends for a campaign.</param>
/// <param name="Number">Rises with each of the sender's counts, so that one which is sent again counts once.</param>
/// <param name="LossAt">When their silence becomes a loss.</param>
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

/// <summary>What the model expects of some bids on one exchange.</summary>
/// <param name="DueAt">When their silence is weighed against it.</param>
/// <param name="Time">When the last of them was made.</param>
/// <param name="Exchange">Their <see cref="ExchangeNumber"/>.</param>
/// <param name="Bids">How many there are.</param>
/// <param name="Wins">How many should win.</param>
/// <param name="Cost">What those should cost.</param>
/// <param name="WinsOfProbes">How many of those are probes.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.forecast")]
[ProtoContract]
internal readonly record struct Forecast(
    [property: Id(0), ProtoMember(1)] long DueAt,
    [property: Id(1), ProtoMember(2)] long Time,
    [property: Id(2), ProtoMember(3)] int Exchange,
    [property: Id(3), ProtoMember(4)] int Bids,
    [property: Id(4), ProtoMember(5)] double Wins,
    [property: Id(5), ProtoMember(6)] double Cost,
    [property: Id(6), ProtoMember(7)] double WinsOfProbes
);
