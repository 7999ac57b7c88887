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

    /// <summary>
    /// With the campaign's seed, fixes any random choice in the bid, and the auction's arm in a holdout. Without it,
    /// neither is repeatable.
    /// </summary>
    public string? AuctionId { get; init; }

    /// <summary>
    /// What you would have bid without shading. An auction in the campaign's holdout gets this bid, up to its value.
    /// </summary>
    public double? BaselineBid { get; init; }

    /// <summary>
    /// A short name for the exchange, in any capitals. It is a feature, and notices and days are kept by it.
    /// </summary>
    public string? Exchange
    {
        get;
        init => field = ExchangeName.Of(value);
    }

    internal string? Currency { get; init; }

    internal double SpendPerPrice { get; init; } = 1;

    internal long MinModelVersion { get; init; }

    /// <inheritdoc cref="Messages.BidMessage.IsReplayed"/>
    internal bool IsReplayed { get; init; }

    internal bool IsTest { get; init; }

    /// <summary>With the exchange, unless the caller has a feature of that name.</summary>
    internal FeatureSet AllFeatures => Exchange is null ? Features : Features.With(ExchangeName.Field, Exchange);

    internal bool IsPlain =>
        this
            is {
                Currency: null,
                SpendPerPrice: 1,
                MinModelVersion: 0,
                IsReplayed: false,
                IsTest: false,
                Exchange: null
            };

    internal static BidRequest Of(Auction auction) =>
        new(auction.Value) { Floor = auction.Floor, Features = new(auction.Features.Span) };
}
