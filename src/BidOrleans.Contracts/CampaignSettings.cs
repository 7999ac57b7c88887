using BidOrleans.Learning;
using BidOrleans.Learning.Pacing;

namespace BidOrleans;

/// <summary>
/// A campaign's settings. Most can be changed later. The policy, the currency and the settings of the paper's policies
/// cannot, since that would void what was learned.
/// </summary>
[GenerateSerializer, Immutable, Alias("bidorleans.settings")]
public sealed record CampaignSettings
{
    private const double MaxWindowSeconds = 30 * 24 * 3600;
    private static readonly PolicySettings Defaults = new();

    [Id(16)]
    private readonly bool cpm;

    [NonSerialized]
    private readonly Mention unit;

    /// <inheritdoc cref="PolicySettings.Policy"/>
    [Id(0)]
    public string Policy { get; init; } = Defaults.Policy;

    /// <summary>
    /// The three-letter currency of every price. An OpenRTB bid in another is dropped. Default USD.
    /// </summary>
    [Id(1)]
    public string Currency { get; init; } = "USD";

    /// <inheritdoc cref="PolicySettings.Seed"/>
    [Id(2)]
    public long Seed { get; init; }

    /// <summary>How long after a bid its outcome is taken, from 1 second to 30 days. Default one day.</summary>
    [Id(3)]
    public double FeedbackWindowSeconds { get; init; } = 24 * 3600;

    /// <summary>
    /// The least time after a bid until silence counts as a loss, up to the feedback window. Each exchange's wait is
    /// learned, so there is no need to set it.
    /// </summary>
    [Id(4)]
    public double? LossAfterSeconds { get; init; }

    /// <summary>
    /// The share of the value to bid when the cluster does not answer in time, above 0 and up to 1. By default the call
    /// fails.
    /// </summary>
    [Id(5)]
    public double? FallbackFactor { get; init; }

    /// <inheritdoc cref="PolicySettings.Horizon"/>
    [Id(6)]
    public long Horizon { get; init; } = Defaults.Horizon;

    /// <inheritdoc cref="PolicySettings.MaxBid"/>
    [Id(7)]
    public double? MaxBid { get; init; }

    /// <inheritdoc cref="PolicySettings.WeightBound"/>
    [Id(8)]
    public double WeightBound { get; init; } = Defaults.WeightBound;

    /// <inheritdoc cref="PolicySettings.Noise"/>
    [Id(9)]
    public string Noise { get; init; } = Defaults.Noise;

    /// <inheritdoc cref="PolicySettings.Sigma"/>
    [Id(10)]
    public double? Sigma { get; init; }

    /// <inheritdoc cref="PolicySettings.MinBid"/>
    [Id(11)]
    public double MinBid { get; init; }

    /// <inheritdoc cref="PolicySettings.Warmup"/>
    [Id(12)]
    public string Warmup { get; init; } = Defaults.Warmup;

    /// <summary>
    /// Campaigns that give the same name teach and use one model. They must have one currency and policy. By default,
    /// none.
    /// </summary>
    [Id(13)]
    public string? Market { get; init; }

    /// <summary>
    /// What it may spend, in the unit of <see cref="CampaignStatus.Spend"/>. With one, it makes no fallback bid. By
    /// default, none.
    /// </summary>
    [Id(14)]
    public Budget? Budget { get; init; }

    /// <summary>
    /// The share of auctions that gets the caller's own bid, to measure what shading earns. By default, none.
    /// </summary>
    [Id(15)]
    public Holdout? Holdout { get; init; }

    /// <summary>
    /// Whether prices outside OpenRTB are for a thousand impressions too, so that a win spends a thousandth of its bid.
    /// Default false. A campaign gets its first budget only once this has been set, to true or to false.
    /// </summary>
    public bool Cpm
    {
        get => cpm;
        init => (cpm, unit) = (value, new(IsMade: true));
    }

    /// <summary>
    /// If set, it buys the most value that keeps value won ÷ spend at or above this, within its budget if it has one.
    /// </summary>
    [Id(17)]
    public double? TargetReturn { get; init; }

    /// <summary>Whether the caller set <see cref="Cpm"/>. That is no part of the settings themselves.</summary>
    internal bool NamesUnit
    {
        get => unit.IsMade;
        init => unit = new(value);
    }

    /// <summary>
    /// Null if it has neither a budget nor a target. Shadow mode has no arms to share the money between.
    /// </summary>
    internal PacingTerms? Pacing =>
        PacingTerms.Of(Budget, TargetReturn, Holdout is { IsShadow: false } ? Holdout.Share : 0);

    /// <summary>What a win costs for each unit of price, for a bid that may say so itself.</summary>
    internal double SpendPerPriceOf(double stated) => Cpm && stated == 1 ? 0.001 : stated;

    internal Messages.TimeSettings Times => new(FeedbackWindowSeconds, LossAfterSeconds);

    internal static CampaignSettings From(PolicySettings policy) =>
        new()
        {
            Policy = policy.Policy,
            Seed = policy.Seed,
            Horizon = policy.Horizon,
            MaxBid = policy.MaxBid,
            WeightBound = policy.WeightBound,
            Noise = policy.Noise,
            Sigma = policy.Sigma,
            MinBid = policy.MinBid,
            Warmup = policy.Warmup,
        };

    /// <summary>
    /// What the members of a market must agree on. The default policy reads none of the paper's settings.
    /// </summary>
    internal CampaignSettings ForMarket() =>
        (Policy == Policies.Default ? new() : From(ToPolicySettings())) with
        {
            Currency = Currency,
            Seed = 0,
        };

    internal Policy CreatePolicy() => Policies.Create(ToPolicySettings());

    internal void Validate()
    {
        ToPolicySettings().Validate();
        Budget?.Validate();
        Holdout?.Validate();
        PacingTerms.CheckTarget(TargetReturn);
        if (Currency is not { Length: 3 } || !Currency.All(char.IsAsciiLetterUpper))
            throw new InvalidInputException("currency", "must be three capital letters, such as USD");
        if (FeedbackWindowSeconds is not (>= 1 and <= MaxWindowSeconds))
            throw new InvalidInputException("feedbackWindowSeconds", $"must be from 1 to {MaxWindowSeconds}");
        if (LossAfterSeconds is { } after && !(after > 0 && after <= FeedbackWindowSeconds))
            throw new InvalidInputException("lossAfterSeconds", "must be above 0 and within the feedback window");
        if (Market is not null && !CampaignId.IsValid(Market))
        {
            throw new InvalidInputException(
                "market",
                "must be 1 to 64 letters, digits, '.', '_' or '-', and start with a letter or digit"
            );
        }

        if (FallbackFactor is not (null or (> 0 and <= 1)))
            throw new InvalidInputException("fallbackFactor", "must be above 0 and at most 1");
    }

    /// <summary>The first field that differs and cannot be changed, or null.</summary>
    internal string? FixedFieldChangedBy(CampaignSettings next)
    {
        // The paper's models are fitted in units of the greatest bid.
        var isRangeFixed = Policy != Policies.Default;
        (string Field, bool HasChanged)[] fields =
        [
            ("policy", next.Policy != Policy),
            ("currency", next.Currency != Currency),
            ("horizon", next.Horizon != Horizon),
            ("maxBid", isRangeFixed && next.MaxBid != MaxBid),
            ("weightBound", next.WeightBound != WeightBound),
            ("noise", next.Noise != Noise),
            ("sigma", next.Sigma != Sigma),
            ("minBid", isRangeFixed && next.MinBid != MinBid),
            ("warmup", next.Warmup != Warmup),
        ];
        return Array.Find(fields, field => field.HasChanged).Field;
    }

    private PolicySettings ToPolicySettings() =>
        new()
        {
            Policy = Policy,
            Seed = Seed,
            Horizon = Horizon,
            MaxBid = MaxBid,
            WeightBound = WeightBound,
            Noise = Noise,
            Sigma = Sigma,
            MinBid = MinBid,
            Warmup = Warmup,
        };

    /// <summary>A flag that two settings may differ in and still be equal.</summary>
    private readonly record struct Mention(bool IsMade)
    {
        public bool Equals(Mention other) => true;

        public override int GetHashCode() => 0;
    }
}
