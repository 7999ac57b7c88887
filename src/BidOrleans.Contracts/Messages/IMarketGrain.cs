using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// The members of a market, keyed by its name. Their model belongs to a campaign that makes no bids, under a
/// <see cref="MarketKey"/>: members hand it their outcomes, it is fitted as any campaign is, and silos serve it for them all.
/// </summary>
[Alias("bidorleans.market")]
internal interface IMarketGrain : IGrainWithStringKey
{
    /// <summary>Adds a member, and creates the market for its first. A market with no model takes the one that is offered.</summary>
    [Alias("join")]
    Task<MarketEntry> JoinAsync(string campaign, CampaignSettings settings, ModelCopy? offered);

    /// <summary>The market is deleted when its last member leaves.</summary>
    [Alias("leave")]
    Task LeaveAsync(string campaign);
}

/// <summary>The version of a market's model when a campaign joined, and whether that model is the one that the campaign brought.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.market-entry")]
internal sealed record MarketEntry([property: Id(0)] long ModelVersion, [property: Id(1)] bool TookModel);

[GenerateSerializer, Immutable, Alias("bidorleans.model-copy")]
internal sealed record ModelCopy([property: Id(0)] ModelInfo Info, [property: Id(1)] byte[] Snapshot)
{
    /// <inheritdoc cref="ModelCodec.RenameBuyer"/>
    public ModelCopy RenameBuyer(uint from, uint to) =>
        this with
        {
            Snapshot = ModelCodec.RenameBuyer(Snapshot, from, to),
        };
}

/// <summary>The key of the campaign that holds a market's model. No user's campaign can have one, and they sort last.</summary>
internal static class MarketKey
{
    private const char Mark = '~';

    public static string Of(string market) => Mark + market;

    /// <summary>The name by which a market's model knows a member. It is never 0. Stored models depend on it.</summary>
    public static uint MemberOf(string campaign) => Math.Max(1, Feature.Hash(campaign));

    public static bool IsMarket(string key) => key.StartsWith(Mark);
}
