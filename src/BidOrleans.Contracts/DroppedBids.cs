namespace BidOrleans;

/// <summary>Bids that were not made because of a mistake in their requests.</summary>
/// <param name="Campaign">
/// The id that they gave, which may be no campaign's. It is null for the rest, once there are too many ids to list.
/// </param>
/// <param name="Reason">Why, such as <c>unknown-campaign</c>.</param>
/// <param name="Bids">How many there have been, since the last hour that had none.</param>
/// <param name="LastAt">When the last was.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.dropped-bids")]
public sealed record DroppedBids(
    [property: Id(0)] string? Campaign,
    [property: Id(1)] string Reason,
    [property: Id(2)] long Bids,
    [property: Id(3)] DateTimeOffset LastAt
);
