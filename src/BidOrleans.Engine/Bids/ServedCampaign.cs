namespace BidOrleans.Engine.Bids;

/// <summary>
/// A campaign in a silo's cache. <paramref name="Model"/> is its own, which for a member of a market is only the
/// warm-up.
/// </summary>
internal sealed record ServedCampaign(string Id, CampaignView View, ServedModel Model)
{
    /// <summary>The name by which its market's model knows its values, or 0 if it has no market.</summary>
    public uint Member { get; } = View.Settings.Market is null ? 0 : Messages.MarketKey.MemberOf(Id);

    /// <summary>Null if they are the plain ones, so that most replies carry none.</summary>
    public CampaignTerms? Terms { get; } = TermsOf(View) is var terms && terms != CampaignTerms.Plain ? terms : null;

    /// <summary>Each exchange's <see cref="ExchangeNumber"/>, by its name.</summary>
    public Dictionary<string, byte> Exchanges { get; } =
        View
            .Exchanges.DistinctBy(exchange => exchange.Value)
            .ToDictionary(exchange => exchange.Value, exchange => exchange.Key);

    public OwnBidClimb Climb { get; } = new();

    public BidRange Range { get; } = BidRange.Of(View.Settings.MinBid, View.Settings.MaxBid);

    /// <summary>Null if it has neither a budget nor a target.</summary>
    public PacingTerms? Pacing { get; } = View.Settings.Pacing;

    public Period Flight { get; } = View.Settings.Budget?.Flight ?? Period.Always;

    /// <summary>Where in the cache its market's model is.</summary>
    public string? MarketKey { get; } = View.Settings.Market is { } market ? Messages.MarketKey.Of(market) : null;

    /// <summary>Whether the campaign must give the exchange a number before it can bid there.</summary>
    public bool NeedsNumberFor(string? exchange) =>
        exchange is not null
        && !Exchanges.ContainsKey(exchange)
        && !View.IsDeleted
        && View.Exchanges.Count < ExchangeNumber.Greatest;

    private static CampaignTerms TermsOf(CampaignView view) =>
        view.IsDeleted ? CampaignTerms.Barred : CampaignTerms.Of(view.Settings, view.Paused);
}

/// <summary>
/// A snapshot in memory. <paramref name="Info"/> is null for the warm-up, and <paramref name="Bytes"/> is the stored
/// size.
/// </summary>
internal sealed record ServedModel(ModelInfo? Info, Snapshot Snapshot, int Bytes)
{
    public long Version { get; } = Info?.Version ?? 0;
}

/// <summary>All that a bid reads: a campaign, and the model that it bids with, which may be its market's.</summary>
internal readonly record struct Serving(ServedCampaign Campaign, ServedModel Model)
{
    public CampaignView View => Campaign.View;

    public Snapshot Snapshot => Model.Snapshot.For(Campaign.Member);

    public long ModelVersion => Model.Version == 0 ? 0 : Campaign.View.VersionBase + Model.Version;
}
