namespace BidOrleans.Messages;

/// <summary>Some bids that one silo made and did not log. Stored as it lies in memory.</summary>
/// <param name="Sender">Random for each run of counts that a silo sends for a campaign.</param>
/// <param name="Number">Rises with each of the sender's counts, so that one which is sent again counts once.</param>
/// <param name="LossAt">When their silence becomes a loss.</param>
/// <param name="Bids">How many.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.bid-count")]
internal readonly record struct BidCount(
    [property: Id(0)] long Sender,
    [property: Id(1)] long Number,
    [property: Id(2)] long LossAt,
    [property: Id(3)] long Bids
);
