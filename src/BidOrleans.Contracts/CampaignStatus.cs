using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>Where a campaign stands.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.status")]
public sealed record CampaignStatus
{
    /// <summary>The campaign's id.</summary>
    [Id(0)]
    public required string Id { get; init; }

    /// <summary>The policy in <see cref="Settings"/>.</summary>
    public string Policy => Settings.Policy;

    /// <summary>The currency in <see cref="Settings"/>.</summary>
    public string Currency => Settings.Currency;

    /// <summary>Its settings.</summary>
    [Id(1)]
    public required CampaignSettings Settings { get; init; }

    /// <summary>A paused campaign makes no bids, and still takes outcomes.</summary>
    [Id(2)]
    public bool Paused { get; init; }

    /// <summary>0 during the warm-up. It only rises.</summary>
    [Id(3)]
    public long ModelVersion { get; init; }

    /// <summary>Which model is serving.</summary>
    [Id(4)]
    public required string Model { get; init; }

    /// <summary>When it began to serve.</summary>
    [Id(5)]
    public DateTimeOffset? ModelPublishedAt { get; init; }

    /// <summary>What the last fit did, and why.</summary>
    [Id(6)]
    public string? LastFit { get; init; }

    /// <summary>How many fits have failed, each leaving the model as it was.</summary>
    [Id(7)]
    public long FailedFits { get; init; }

    /// <summary>
    /// How many outcomes fits have read. A busy campaign that counts silence as a loss reads only a sample.
    /// </summary>
    [Id(8)]
    public long FittedOutcomes { get; init; }

    /// <summary>
    /// The count of outcomes that ends this episode. It is above <see cref="Outcomes"/> whenever no fit is due.
    /// </summary>
    [Id(9)]
    public long NextFitAt { get; init; }

    /// <summary>How many bids have an outcome.</summary>
    [Id(10)]
    public long Outcomes { get; init; }

    /// <summary>How many of them won.</summary>
    [Id(11)]
    public long Wins { get; init; }

    /// <summary>
    /// The sum of winning bids. An OpenRTB bid is a CPM, and adds a thousandth of itself for each impression.
    /// </summary>
    [Id(12)]
    public double Spend { get; init; }

    /// <summary>The sum of value less bid over wins, in the same terms as <see cref="Spend"/>.</summary>
    [Id(13)]
    public double Surplus { get; init; }

    /// <summary>How many outcomes are losses because no notice came.</summary>
    [Id(14)]
    public long SilentLosses { get; init; }

    /// <summary>How many bids are still waiting for a notice. They are not yet outcomes.</summary>
    [Id(15)]
    public long Pending { get; init; }

    /// <summary>
    /// How many outcomes teach nothing: bids that were never placed, or lost for another reason than price.
    /// </summary>
    [Id(16)]
    public long OtherLosses { get; init; }

    /// <summary>How many reported prices were dropped because they contradicted their outcome.</summary>
    [Id(17)]
    public long DroppedPrices { get; init; }

    /// <summary>What needs attention, in words.</summary>
    [Id(18)]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// A code for each of the <see cref="Warnings"/>, in the same order. The words may change between releases, and the
    /// codes do not.
    /// </summary>
    [Id(19)]
    public IReadOnlyList<string> WarningCodes { get; init; } = [];

    /// <summary>The features that it has learned from, those that matter most first.</summary>
    [Id(20)]
    public IReadOnlyList<LearnedFeature> Features { get; init; } = [];

    /// <summary>Where its budget stands, if it has one.</summary>
    [Id(21)]
    public BudgetStatus? Budget { get; init; }

    /// <summary>What its holdout has shown, if it has one.</summary>
    [Id(22)]
    public HoldoutStatus? Holdout { get; init; }

    /// <summary>
    /// When it last made a bid. Null if it has made none since it was last idle for some minutes, or moved to another
    /// silo.
    /// </summary>
    [Id(23)]
    public DateTimeOffset? LastBidAt { get; init; }

    /// <summary>
    /// What its values, bids and floors are for: <c>impression</c>, or <c>cpm</c> for a thousand. Spend, surplus and
    /// budgets are always money.
    /// </summary>
    [Id(24)]
    public string PriceUnit { get; init; } = "impression";

    /// <summary>
    /// The value that it has won for each unit of spend, or null if it has spent nothing. With a target return, it is
    /// of the bids since that was set.
    /// </summary>
    [Id(25)]
    public double? Return { get; init; }

    /// <summary>What it has learned of each exchange's notices. A list of campaigns leaves this empty.</summary>
    [Id(26)]
    public IReadOnlyList<ExchangeNotices> Notices { get; init; } = [];
}

/// <summary>What a campaign has learned of one exchange's notices.</summary>
/// <param name="Exchange">Its name, or null for the bids that named none.</param>
/// <param name="Summary">How late its wins, losses and bills come, and what share of them do, in words.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.exchange-notices")]
public sealed record ExchangeNotices([property: Id(0)] string? Exchange, [property: Id(1)] string Summary)
{
    /// <summary>How long a silent bid holds its money, or null until the exchange's wins have been heard.</summary>
    [Id(2)]
    public double? WaitSeconds { get; init; }
}

/// <summary>A feature that a campaign has learned from.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.learned-feature")]
public sealed record LearnedFeature
{
    /// <summary>Its name, or '#' and a hash of it if no client has yet given the name.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary><c>number</c> or <c>category</c>.</summary>
    [Id(1)]
    public required string Kind { get; init; }

    /// <summary>The share of the outcomes that had it.</summary>
    [Id(2)]
    public double Share { get; init; }

    /// <summary>
    /// How far the chance of winning moves, on average, when it takes another auction's value. Null until that is
    /// known.
    /// </summary>
    [Id(3)]
    public double? Importance { get; init; }

    [Id(4)]
    internal uint Field { get; init; }
}

/// <summary>A page of the list of campaigns.</summary>
/// <param name="Campaigns">Their statuses.</param>
/// <param name="Next">The cursor of the next page, or null on the last.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.page")]
public sealed record CampaignPage(
    [property: Id(0)] IReadOnlyList<CampaignStatus> Campaigns,
    [property: Id(1)] string? Next
)
{
    /// <summary>For each currency, the sums over this page and all the others.</summary>
    [Id(2)]
    public IReadOnlyList<CurrencyTotal> Totals { get; init; } = [];

    /// <summary>The mistakes that have cost bids in the last hour, the commonest first.</summary>
    [Id(3)]
    public IReadOnlyList<DroppedBids> Dropped { get; init; } = [];
}
