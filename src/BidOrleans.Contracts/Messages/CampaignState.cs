using System.Text.Json.Serialization;
using ProtoBuf;

namespace BidOrleans.Messages;

/// <summary>
/// The state of a campaign or a market, stored as JSON. Its size is bounded; counts of outcomes live in the log.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.state")]
internal sealed record CampaignState
{
    public const int MaxHistory = 120;
    public const int MaxImports = 1000;

    [Id(0)]
    public int Format { get; init; } = StoredFormat.Current;

    [Id(1)]
    public long Incarnation { get; init; }

    [Id(2)]
    public long Revision { get; init; }

    [Id(3)]
    public CampaignSettings Settings { get; init; } = new();

    [Id(4)]
    public bool Paused { get; init; }

    [Id(5)]
    public ModelInfo? Model { get; init; }

    /// <summary>The last fit's checkpoint, by its name in the campaign's folder.</summary>
    [Id(6)]
    public string? Checkpoint { get; init; }

    /// <summary>How many outcomes had come by the last fit: the start of this episode.</summary>
    [Id(7)]
    public long Fitted { get; init; }

    /// <summary>When the last fit ended, or the campaign began.</summary>
    [Id(8)]
    public DateTimeOffset FittedAt { get; init; }

    [Id(9)]
    public string? LastFit { get; init; }

    [Id(10)]
    public bool LastFitFailed { get; init; }

    [Id(11)]
    public long FailedFits { get; init; }

    [Id(12)]
    public HistoryPoint[] History { get; init; } = [];

    /// <summary>The latest imports, oldest first. The log knows of any since this was written.</summary>
    [Id(13)]
    public ImportProgress[] Imports { get; init; } = [];

    /// <summary>What the fits have found wrong with the outcomes.</summary>
    [Id(14)]
    public string[] FitWarnings { get; init; } = [];

    /// <summary>How many late wins the fits have taken in.</summary>
    [Id(15)]
    public long LateWinsFitted { get; init; }

    /// <summary>How much the last fit wrote, which sets how soon the next is worth writing.</summary>
    [Id(16)]
    public long FitBytes { get; init; }

    /// <summary>
    /// A model's file that a silo could not read. It is a warning for as long as that model is the serving one.
    /// </summary>
    [Id(17)]
    public string? DamagedModel { get; init; }

    /// <summary>Whether a fit has been run to replace it.</summary>
    [Id(18)]
    public bool RepairTried { get; init; }

    /// <summary>
    /// Added to the version of its market's model, so that joining does not lower the version that it shows.
    /// </summary>
    [Id(19)]
    public long VersionBase { get; init; }

    /// <summary>The settings when the campaign was upgraded from format 1, whose tickets carry no deadlines.</summary>
    [Id(20)]
    public TimeSettings? FormatOneTimes { get; init; }

    [Id(21)]
    public FeatureUse[] Features { get; init; } = [];

    /// <summary>The names that clients have given its features.</summary>
    [Id(22)]
    public string[] FeatureNames { get; init; } = [];

    [Id(23)]
    public PacingState? Pacing { get; init; }

    [Id(24)]
    public RestingFigures? Resting { get; init; }

    /// <summary>
    /// When the holdout was set or its factor changed, in Unix milliseconds. The comparison starts again from then.
    /// </summary>
    [Id(25)]
    public long HoldoutSince { get; init; }

    /// <summary>
    /// How many outcomes its market had at the last hand-over, which sets how soon the next is worth making.
    /// </summary>
    [Id(26)]
    public long MarketOutcomes { get; init; }

    /// <summary>The buyers for whom a fixed factor is bidding in place of the model.</summary>
    [Id(27)]
    public BuyerWarning[] Fallbacks { get; init; } = [];

    /// <inheritdoc cref="Learning.FitResult.FreshFor"/>
    [Id(28)]
    public long FreshFor { get; init; }

    /// <summary>
    /// If above 0, the campaign has been deleted, and until this Unix millisecond no bid may pass through in its name.
    /// </summary>
    [Id(29)]
    public long BarredUntil { get; init; }

    /// <summary>The channels whose wins were missing when the ledger was last looked at.</summary>
    [Id(30)]
    public Outage[] Outages { get; init; } = [];

    /// <summary>The names of its exchanges, by their <see cref="ExchangeNumber"/>.</summary>
    [Id(31)]
    public Dictionary<byte, string> Exchanges { get; init; } = [];

    /// <summary>Earlier models and the serving one, oldest first.</summary>
    [Id(32)]
    public KeptModel[] KeptModels { get; init; } = [];

    /// <summary>What rollbacks have undone. No fit reads it again.</summary>
    [Id(33)]
    public OutcomeRange[] Undone { get; init; } = [];

    /// <summary>For a member: how its outcomes agree with its market's.</summary>
    [Id(34), JsonPropertyName("standing")]
    public MarketAgreement Agreement { get; init; } = new();

    /// <summary>The prices that its fits have read.</summary>
    [Id(35)]
    public PriceLevel Prices { get; init; } = new();

    /// <summary>
    /// Drawn anew with each change that a person makes, so that a call which was held up can be refused.
    /// </summary>
    [Id(36), JsonPropertyName("stamp")]
    public long ETag { get; init; }

    /// <summary>The channels whose bids silos must sample, so that silence can teach.</summary>
    [Id(37)]
    public SilentChannel[] SilentChannels { get; init; } = [];

    /// <summary>
    /// When the target return was last changed, in Unix milliseconds. The return is counted from then.
    /// </summary>
    [Id(38)]
    public long TargetSince { get; init; }

    /// <summary>For a market: what its members have learned of the week.</summary>
    [Id(39)]
    public MarketCurve? Curve { get; init; }

    /// <summary>Someone has said what its prices are for, so it may have a budget.</summary>
    [Id(40)]
    public bool HasStatedUnit { get; init; }

    /// <summary>
    /// In an export, and in a campaign that was restored from one: the tickets that were then in flight.
    /// </summary>
    [Id(41)]
    public ExportedTickets? ExportedTickets { get; init; }

    public CampaignView ToView() =>
        new(Incarnation, Revision, Settings, Paused, Model)
        {
            VersionBase = VersionBase,
            IsDeleted = BarredUntil > 0,
            Outages = Outages,
            SilentChannels = SilentChannels,
            Exchanges = Exchanges,
        };
}

/// <summary>Tickets that only one key opens.</summary>
/// <param name="KeyId">A hash of the key, which every ticket shows.</param>
/// <param name="Until">When they have all expired, in Unix milliseconds.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.exported-tickets")]
internal sealed record ExportedTickets([property: Id(0)] uint KeyId, [property: Id(1)] long Until);

/// <summary>What a campaign's status needed from its ledger when it last left memory.</summary>
/// <param name="LogEnd">They hold only while the log still ends here.</param>
/// <param name="Settings">They hold only under these settings.</param>
/// <param name="Statement">The budget's statement, as the journal encodes it.</param>
/// <param name="Holdout">What the holdout had shown.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.resting-figures")]
internal sealed record RestingFigures(
    [property: Id(0)] long LogEnd,
    [property: Id(1)] CampaignSettings Settings,
    [property: Id(2)] byte[]? Statement,
    [property: Id(3)] HoldoutStatus? Holdout
);

/// <summary>How many rows of a file have been imported.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.import")]
[ProtoContract]
internal readonly record struct ImportProgress(
    [property: Id(0), ProtoMember(1)] long Id,
    [property: Id(1), ProtoMember(2)] long Rows
);
