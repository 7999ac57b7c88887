using System.Collections;
using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>An auction to bid in.</summary>
/// <param name="Value">What winning is worth.</param>
public sealed record BidRequest(double Value)
{
    /// <summary>The least bid that the seller takes. Default 0.</summary>
    public double Floor { get; init; }

    /// <summary>The auction's context.</summary>
    public FeatureSet Features { get; init; } = [];

    /// <summary>With the campaign's seed, fixes any random choice in the bid. Without it, that choice is not repeatable.</summary>
    public string? AuctionId { get; init; }

    internal string? Currency { get; init; }

    internal double SpendPerPrice { get; init; } = 1;

    internal long MinModelVersion { get; init; }

    internal bool IsTest { get; init; }

    internal static BidRequest Of(Auction auction) =>
        new(auction.Value) { Floor = auction.Floor, Features = new([.. auction.Features.Span]) };

    internal Auction ToAuction()
    {
        var auction = new Auction(Value, Floor, Features.ToArray());
        auction.Validate();
        return auction;
    }

    internal Messages.BidMessage ToMessage(string campaign) =>
        new()
        {
            Campaign = CampaignId.Check(campaign),
            Value = Value,
            Floor = Floor,
            Features = Log.FeatureCodec.Encode(ToAuction().Features.Span),
            AuctionKey = AuctionId is null ? (ulong)Random.Shared.NextInt64() : Draw.KeyOf(AuctionId),
            Currency = Currency,
            SpendPerPrice = SpendPerPrice,
            MinModelVersion = MinModelVersion,
            IsTest = IsTest,
            BidId = (ulong)Random.Shared.NextInt64(long.MinValue, long.MaxValue),
        };
}

/// <summary>An auction's features, as in <c>{ { "site", "a.example" }, { "viewability", 0.7 } }</c>. A null is a missing feature.</summary>
public sealed class FeatureSet : IEnumerable<Feature>
{
    private readonly List<Feature> features;

    /// <summary>Starts with no features.</summary>
    public FeatureSet() => features = [];

    internal FeatureSet(List<Feature> features) => this.features = features;

    /// <summary>Adds a category.</summary>
    public void Add(string name, string? category)
    {
        if (category is not null)
            features.Add(Feature.Categorical(name, category));
    }

    /// <summary>Adds a number.</summary>
    public void Add(string name, double? number)
    {
        if (number is not null)
            features.Add(Feature.Numeric(name, number.Value));
    }

    IEnumerator<Feature> IEnumerable<Feature>.GetEnumerator() => features.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => features.GetEnumerator();

    internal Feature[] ToArray() => [.. features];
}
