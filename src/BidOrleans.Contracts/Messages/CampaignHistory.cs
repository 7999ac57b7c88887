namespace BidOrleans.Messages;

[GenerateSerializer, Immutable, Alias("bidorleans.history")]
internal sealed record CampaignHistory(
    [property: Id(0)] HistoryPoint[] Points,
    [property: Id(1)] CalibrationBin[] Calibration
)
{
    /// <summary>Spend against plan, if there is a budget.</summary>
    [Id(2)]
    public BudgetPoint[] Budget { get; init; } = [];
}

/// <summary>A campaign's running totals at one time.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.history-point")]
internal sealed record HistoryPoint(
    [property: Id(0)] DateTimeOffset Time,
    [property: Id(1)] long Outcomes,
    [property: Id(2)] long Wins,
    [property: Id(3)] double Spend,
    [property: Id(4)] double Surplus
);

/// <summary>Recent bids with a like win probability: their mean probability, and the share of them that won.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.calibration-bin")]
internal sealed record CalibrationBin(
    [property: Id(0)] double Predicted,
    [property: Id(1)] double Actual,
    [property: Id(2)] double Bids
);
