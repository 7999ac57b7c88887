using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>A validated auction.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.bid")]
internal sealed record BidMessage
{
    [Id(0)]
    public required string Campaign { get; init; }

    [Id(1)]
    public double Value { get; init; }

    [Id(2)]
    public double Floor { get; init; }

    /// <summary>As <see cref="FeatureCodec"/> writes them.</summary>
    [Id(3)]
    public required byte[] Features { get; init; }

    [Id(4)]
    public ulong AuctionKey { get; init; }

    /// <summary>Set when the caller knows it, so that a campaign in another currency does not bid.</summary>
    [Id(5)]
    public string? Currency { get; init; }

    /// <summary>The money that a win costs for each unit of price.</summary>
    [Id(6)]
    public double SpendPerPrice { get; init; } = 1;

    /// <summary>A silo whose model is older than this fetches the current one first.</summary>
    [Id(7)]
    public long MinModelVersion { get; init; }

    /// <summary>The auction is not billable, so its outcome must teach nothing.</summary>
    [Id(8)]
    public bool IsTest { get; init; }

    /// <summary>Chosen by the client, so that a bid which it asks of two silos is still one bid.</summary>
    [Id(9)]
    public ulong BidId { get; init; }

    /// <summary>Set for a bid of an OpenRTB response.</summary>
    [Id(10)]
    public OfferTerms? Offer { get; init; }

    /// <summary>The features' names. A client sends them now and then, for the campaign's status.</summary>
    [Id(11)]
    public string[]? FeatureNames { get; init; }

    /// <summary>Its exchange's <see cref="ExchangeName"/>, if the caller gave one.</summary>
    [Id(12)]
    public string? Exchange { get; init; }

    /// <summary>What the caller would have bid by itself.</summary>
    [Id(13)]
    public double? BaselineBid { get; init; }

    /// <summary>As <see cref="OfferTerms.Impression"/>, for a bid that has no offer.</summary>
    [Id(14)]
    public int PlainImpression { get; init; }

    /// <summary>
    /// It is a row of a log, whose outcome is sure to follow. How long that takes must not change the result.
    /// </summary>
    [Id(15)]
    public bool IsReplayed { get; init; }

    public int Impression => Offer?.Impression ?? PlainImpression;

    /// <summary>
    /// A first-price bid at its value gains nothing. Any other may pay less than it bids, and a guaranteed deal must
    /// get a bid.
    /// </summary>
    public bool IsWorthABid =>
        Value > Floor || Offer is { MustBid: true } || (Value == Floor && Offer is { IsNotFirstPrice: true });

    /// <summary>Checks an auction, and gives its bid an id.</summary>
    public static BidMessage Of(
        string campaign,
        in Auction auction,
        double? baselineBid,
        string? auctionId,
        Random random
    )
    {
        CampaignId.Check(campaign);
        auction.Validate();
        Limits.CheckPrice("baselineBid", baselineBid ?? 0);
        return new()
        {
            Campaign = campaign,
            Value = auction.Value,
            Floor = auction.Floor,
            Features = FeatureCodec.Encode(auction.Features.Span),
            AuctionKey = auctionId is null ? (ulong)random.NextInt64() : SeededRandom.KeyOf(auctionId),
            BaselineBid = baselineBid,
            BidId = (ulong)random.NextInt64(long.MinValue, long.MaxValue),
        };
    }
}

[GenerateSerializer, Immutable, Alias("bidorleans.bid-reply")]
internal sealed record BidReply
{
    [Id(1)]
    public double Bid { get; init; }

    [Id(2)]
    public double WinProbability { get; init; }

    [Id(3)]
    public long ModelVersion { get; init; }

    [Id(4)]
    public byte[]? Ticket { get; init; }

    /// <summary>Why there is no bid, or null if there is one.</summary>
    [Id(6)]
    public string? Reason { get; init; }

    /// <summary>
    /// Rides on each reply, because a client needs them just when it cannot ask. Null if they are the plain ones.
    /// </summary>
    [Id(7)]
    public CampaignTerms? Terms { get; init; }

    /// <summary>Whether the auction is in the holdout or is shaded. Null if it is in no comparison.</summary>
    [Id(8)]
    public bool? IsHeldOut { get; init; }
}

/// <summary>
/// The chance of winning at bids from the floor to the value, and the bid that the campaign would make.
/// </summary>
/// <param name="Bid">The bid that it would make, or null if it would make none.</param>
/// <param name="WinProbability">That bid's chance of winning.</param>
/// <param name="ModelVersion">The model that answered.</param>
/// <param name="Bids">The bids along the curve, rising.</param>
/// <param name="WinProbabilities">The chance of winning at each of them.</param>
/// <param name="Reason">Why it would make no bid.</param>
/// <param name="Multiplier">What a unit of spend counts as under its budget or target. With neither, it is 1.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.curve")]
internal sealed record WinCurveReply(
    [property: Id(0)] double? Bid,
    [property: Id(1)] double? WinProbability,
    [property: Id(2)] long ModelVersion,
    [property: Id(3)] double[] Bids,
    [property: Id(4)] double[] WinProbabilities,
    [property: Id(5)] string? Reason,
    [property: Id(6)] double Multiplier
);
