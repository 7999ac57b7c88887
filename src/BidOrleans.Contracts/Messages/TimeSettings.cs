namespace BidOrleans.Messages;

/// <summary>The settings that a bid's deadlines follow from.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.time-settings")]
internal readonly record struct TimeSettings(
    [property: Id(0)] double FeedbackWindowSeconds,
    [property: Id(1)] double? LossAfterSeconds
);
