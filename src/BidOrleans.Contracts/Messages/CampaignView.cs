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

    /// <inheritdoc cref="CampaignState.Outages"/>
    [Id(7)]
    public Outage[] Outages { get; init; } = [];

    /// <inheritdoc cref="CampaignState.SilentChannels"/>
    [Id(8)]
    public SilentChannel[] SilentChannels { get; init; } = [];

    /// <inheritdoc cref="CampaignState.Exchanges"/>
    [Id(9)]
    public Dictionary<byte, string> Exchanges { get; init; } = [];
}

/// <summary>A channel with far fewer wins than were expected.</summary>
/// <param name="Channel">As it is packed.</param>
/// <param name="Since">
/// When the first of the bids was made, in Unix milliseconds, or 0 unless wins are thought missing.
/// </param>
/// <param name="ProbeShare">What probes may cost, as a share of what its usual bids do.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.outage")]
internal sealed record Outage(
    [property: Id(0)] byte Channel,
    [property: Id(1)] long Since,
    [property: Id(2)] double ProbeShare
)
{
    /// <inheritdoc cref="Accounting.FallSearch.IsConfirmed"/>
    [Id(3)]
    public bool IsConfirmed { get; init; }
}

/// <summary>A channel on which many bids get no notice.</summary>
/// <param name="Channel">As it is packed.</param>
/// <param name="Rung">How many times the warm-up's bids have been raised there, for want of a win.</param>
/// <param name="Wait">Roughly for how many milliseconds a sample waits for its notice.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.silent-channel")]
internal sealed record SilentChannel(
    [property: Id(0)] byte Channel,
    [property: Id(1)] int Rung,
    [property: Id(2)] long Wait
);

/// <summary>A published snapshot. <paramref name="File"/> is its name in the campaign's folder.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.model")]
internal sealed record ModelInfo(
    [property: Id(0)] long Version,
    [property: Id(1)] string File,
    [property: Id(2)] string Description,
    [property: Id(3)] DateTimeOffset PublishedAt
)
{
    /// <summary>How many wins its owner had heard of by then.</summary>
    [Id(4)]
    public long Wins { get; init; }
}

/// <summary>
/// A model that can be gone back to, with the checkpoint of its fit and the number of outcomes that it had read.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.kept-model")]
internal sealed record KeptModel(
    [property: Id(0)] ModelInfo Model,
    [property: Id(1)] string? Checkpoint,
    [property: Id(2)] long Fitted
);

/// <summary>
/// The outcomes that are numbered from <paramref name="From"/> until just before <paramref name="To"/>.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.outcome-range")]
internal sealed record OutcomeRange([property: Id(0)] long From, [property: Id(1)] long To);
