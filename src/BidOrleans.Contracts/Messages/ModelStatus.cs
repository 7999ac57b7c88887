namespace BidOrleans.Messages;

/// <summary>The part of a campaign's status that is about its model, which may be its market's.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.model-status")]
internal sealed record ModelStatus
{
    /// <summary>Null during the warm-up.</summary>
    [Id(0)]
    public ModelInfo? Serving { get; init; }

    [Id(1)]
    public required string Description { get; init; }

    [Id(2)]
    public string? LastFit { get; init; }

    [Id(3)]
    public long FailedFits { get; init; }

    /// <summary>How many more settled outcomes bring the next fit. It is 0 or less while one is due.</summary>
    [Id(4)]
    public long UntilFit { get; init; }

    [Id(5)]
    public FeatureUse[] Features { get; init; } = [];

    /// <summary>Why the last fit failed, if it did.</summary>
    [Id(6)]
    public string? FitFailure { get; init; }

    /// <summary>The serving model's file cannot be read.</summary>
    [Id(7)]
    public bool IsDamaged { get; init; }

    /// <summary>What the fits have found wrong with the reported prices.</summary>
    [Id(8)]
    public string[] PriceFaults { get; init; } = [];

    /// <summary>Why a fixed factor is bidding in place of the model, if it is.</summary>
    [Id(9)]
    public string? Fallback { get; init; }
}
