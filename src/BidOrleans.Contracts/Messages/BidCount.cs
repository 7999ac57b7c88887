namespace BidOrleans.Messages;

/// <summary>Some bids that one silo made, and that wait for a notice.</summary>
/// <param name="Sender">Random for each run of counts that a silo sends for a campaign.</param>
/// <param name="Number">Rises with each of the sender's counts, so that one which is sent again counts once.</param>
/// <param name="LossAt">When their silence becomes a loss.</param>
/// <param name="Bids">How many of them it did not log.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.bid-count")]
internal readonly record struct BidCount(
    [property: Id(0)] long Sender,
    [property: Id(1)] long Number,
    [property: Id(2)] long LossAt,
    [property: Id(3)] long Bids
)
{
    /// <summary>For all of them, logged or not. An export has its sum in the books.</summary>
    [Id(4), System.Text.Json.Serialization.JsonIgnore]
    public Forecast Forecast { get; init; }
}

/// <summary>A <see cref="BidCount"/> without its forecast. Stored as it lies in memory.</summary>
internal readonly record struct BareCount(long Sender, long Number, long LossAt, long Bids)
{
    public static BareCount Of(BidCount count) => new(count.Sender, count.Number, count.LossAt, count.Bids);

    public BidCount With(Forecast forecast) => new(Sender, Number, LossAt, Bids) { Forecast = forecast };
}

/// <summary>What the model expects of some bids on one exchange. Stored as it lies in memory.</summary>
/// <param name="DueAt">When their silence is weighed against it.</param>
/// <param name="Time">When the last of them was made.</param>
/// <param name="Exchange">Their <see cref="ExchangeNumber"/>.</param>
/// <param name="Bids">How many there are.</param>
/// <param name="Wins">How many should win.</param>
/// <param name="Cost">What those should cost.</param>
/// <param name="WinsOfProbes">How many of those are probes.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.forecast")]
internal readonly record struct Forecast(
    [property: Id(0)] long DueAt,
    [property: Id(1)] long Time,
    [property: Id(2)] int Exchange,
    [property: Id(3)] int Bids,
    [property: Id(4)] double Wins,
    [property: Id(5)] double Cost,
    [property: Id(6)] double WinsOfProbes
);
