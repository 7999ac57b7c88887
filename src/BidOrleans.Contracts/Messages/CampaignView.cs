namespace BidOrleans.Messages;

/// <summary>What a silo needs to bid.</summary>
/// <param name="Incarnation">Tells a campaign from an earlier one with the same id.</param>
/// <param name="Revision">Rises with every change.</param>
/// <param name="Settings">The campaign's settings.</param>
/// <param name="Paused">Whether it bids.</param>
/// <param name="Model">Null during the warm-up.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.view")]
internal sealed record CampaignView(
    [property: Id(0)] long Incarnation,
    [property: Id(1)] long Revision,
    [property: Id(2)] CampaignSettings Settings,
    [property: Id(3)] bool Paused,
    [property: Id(4)] ModelInfo? Model
)
{
    /// <inheritdoc cref="CampaignState.VersionBase"/>
    [Id(5)]
    public long VersionBase { get; init; }

    /// <summary>There is no such campaign now, but the last one had limits that its bids must not escape.</summary>
    [Id(6)]
    public bool IsDeleted { get; init; }
}

/// <summary>A published snapshot. <paramref name="File"/> is its name in the campaign's folder.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.model")]
internal sealed record ModelInfo(
    [property: Id(0)] long Version,
    [property: Id(1)] string File,
    [property: Id(2)] string Description,
    [property: Id(3)] DateTimeOffset PublishedAt
);
