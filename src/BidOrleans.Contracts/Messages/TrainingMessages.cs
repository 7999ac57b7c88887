namespace BidOrleans.Messages;

/// <summary>
/// A fit to run now; or else how long until there may be one; or neither, when only a new outcome can bring one.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.plan")]
internal sealed record TrainingPlan([property: Id(0)] FitOrder? Order, [property: Id(1)] TimeSpan? Wait)
{
    public static TrainingPlan Nothing { get; } = new(Order: null, Wait: null);

    /// <summary>The campaign's market, whose own trainer fits the model.</summary>
    [Id(2)]
    public string? Market { get; init; }

    public bool HasWorkInSight => Order is not null || Wait is not null;
}

/// <summary>A fit to run. Outcomes are numbered by their order of arrival.</summary>
/// <param name="Campaign">The settings and the serving model.</param>
/// <param name="Checkpoint">The last fit's checkpoint, by its name in the campaign's folder.</param>
/// <param name="Fitted">Where the last fit ended.</param>
/// <param name="To">Where this one ends.</param>
/// <param name="Whole">Where its whole range starts.</param>
/// <param name="Recent">Where its new outcomes start, which is all that most fits read.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.fit-order")]
internal sealed record FitOrder(
    [property: Id(0)] CampaignView Campaign,
    [property: Id(1)] string? Checkpoint,
    [property: Id(2)] long Fitted,
    [property: Id(3)] long To,
    [property: Id(4)] LogPlace Whole,
    [property: Id(5)] LogPlace Recent
)
{
    /// <summary>The first late win that no fit has taken in. Late wins are numbered among themselves.</summary>
    [Id(6)]
    public LogPlace LateWinsFrom { get; init; }

    [Id(7)]
    public long LateWinsTo { get; init; }

    /// <summary>The serving model is damaged, so one is wanted even if nothing is new.</summary>
    [Id(8)]
    public bool IsRepair { get; init; }

    /// <summary>
    /// The time of the newest bid that earlier fits read. A late win of a newer bid has not been learned as a loss.
    /// </summary>
    [Id(9)]
    public long NewestFittedBid { get; init; }

    /// <summary>What each channel's silence means.</summary>
    [Id(10)]
    public ChannelLessons[] Channels { get; init; } = [];

    /// <inheritdoc cref="CampaignState.Undone"/>
    [Id(11)]
    public OutcomeRange[] Undone { get; init; } = [];

    /// <inheritdoc cref="CampaignState.Agreement"/>
    [Id(12)]
    public MarketAgreement Agreement { get; init; } = new();

    /// <inheritdoc cref="CampaignState.Prices"/>
    [Id(13)]
    public PriceLevel Prices { get; init; } = new();

    public bool HasLateWins => LateWinsTo > LateWinsFrom.Ordinal;
}

/// <summary>What one channel's bids teach.</summary>
/// <param name="Channel">As it is packed.</param>
/// <param name="Unheard">The bids whose wins went missing. They teach nothing.</param>
/// <param name="Unsampled">
/// Here bids were often silent, so the outcomes of those that were not sampled are no fair lesson.
/// </param>
/// <param name="LostWins">As in its <see cref="Accounting.Reach"/>.</param>
/// <param name="LostLosses">Likewise.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.channel-lessons")]
internal sealed record ChannelLessons(
    [property: Id(0)] byte Channel,
    [property: Id(1)] BidSpan[] Unheard,
    [property: Id(2)] BidSpan[] Unsampled,
    [property: Id(3)] double LostWins,
    [property: Id(4)] double LostLosses
);

/// <summary>The bids that were made from one Unix millisecond until just before another.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.bid-span")]
internal readonly record struct BidSpan([property: Id(0)] long From, [property: Id(1)] long Until);

/// <summary>An outcome's number, and a position in the log at or before it.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.log-place")]
internal readonly record struct LogPlace([property: Id(0)] long Ordinal, [property: Id(1)] long Position);

/// <summary>
/// What came of a <see cref="FitOrder"/>. A null <paramref name="Snapshot"/> keeps the serving model.
/// </summary>
/// <param name="Order">What was asked.</param>
/// <param name="Snapshot">The new model, by its name in the campaign's folder.</param>
/// <param name="Description">What kind of model that is.</param>
/// <param name="Checkpoint">The next fit's checkpoint, likewise.</param>
/// <param name="Reason">What the fit did, and why.</param>
/// <param name="Failed">Whether it failed.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.fit-report")]
internal sealed record FitReport(
    [property: Id(0)] FitOrder Order,
    [property: Id(1)] string? Snapshot,
    [property: Id(2)] string? Description,
    [property: Id(3)] string? Checkpoint,
    [property: Id(4)] string Reason,
    [property: Id(5)] bool Failed
)
{
    /// <summary>What is wrong with the outcomes, or null to leave the campaign's warnings as they are.</summary>
    [Id(6)]
    public string[]? Warnings { get; init; }

    /// <summary>The size of the files that it wrote.</summary>
    [Id(7)]
    public long Bytes { get; init; }

    /// <summary>The features of its new outcomes.</summary>
    [Id(8)]
    public FeatureUse[] Features { get; init; } = [];

    /// <summary>For a member: how many outcomes its market has, or 0 if none was handed over.</summary>
    [Id(9)]
    public long MarketOutcomes { get; init; }

    /// <inheritdoc cref="Learning.FitResult.Fallbacks"/>
    [Id(10)]
    public BuyerWarning[]? Fallbacks { get; init; }

    /// <inheritdoc cref="Learning.FitResult.FreshFor"/>
    [Id(11)]
    public long FreshFor { get; init; }

    /// <inheritdoc cref="CampaignState.Agreement"/>
    [Id(12)]
    public MarketAgreement? Agreement { get; init; }

    /// <inheritdoc cref="CampaignState.Prices"/>
    [Id(13)]
    public PriceLevel? Prices { get; init; }
}

/// <summary>
/// A warning for one member of a market, or with a <paramref name="Member"/> of 0 for the campaign itself.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.buyer-warning")]
internal sealed record BuyerWarning([property: Id(0)] uint Member, [property: Id(1)] string Message);
