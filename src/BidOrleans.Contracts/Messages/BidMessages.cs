namespace BidOrleans.Messages;

/// <summary>Bids from its silo's cache of snapshots. Any silo can answer, so the key is always 0.</summary>
[Alias("bidorleans.bids")]
internal interface IBidGrain : IGrainWithIntegerKey
{
    [Alias("bid"), AnySilo]
    ValueTask<BidReply> BidAsync(BidMessage auction);

    [Alias("bid-many"), AnySilo]
    Task<BidReply[]> BidManyAsync(Immutable<BidMessage[]> auctions);

    /// <summary>For several campaigns at once. One that cannot be loaded in time gets <see cref="BidStatus.Unavailable"/>, and the rest bid.</summary>
    [Alias("bid-each"), AnySilo]
    Task<BidReply[]> BidEachAsync(Immutable<BidMessage[]> auctions, TimeSpan patience);

    /// <summary>Never waits: an auction whose campaign this silo has still to load gets null.</summary>
    [Alias("bid-if-warm"), AnySilo]
    Task<BidReply?[]> BidIfWarmAsync(Immutable<BidMessage[]> auctions);

    [Alias("curve"), AnySilo]
    Task<WinCurveReply> CurveAsync(BidMessage auction);
}

/// <summary>Takes what <see cref="IBidGrain"/> takes and does nothing: the baseline of a load test, and a sign of life.</summary>
[Alias("bidorleans.empty")]
internal interface IEmptyGrain : IGrainWithIntegerKey
{
    [Alias("bid"), AnySilo]
    ValueTask<BidReply> BidAsync(BidMessage auction);
}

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

    /// <summary>A field of the request that was ignored and looks like a known one, in words.</summary>
    [Id(12)]
    public string? NearMiss { get; init; }

    /// <summary>What the caller would have bid by itself.</summary>
    [Id(13)]
    public double? BaselineBid { get; init; }
}

/// <summary>Released clients read any status after <see cref="OtherCurrency"/> as an unknown campaign, so only calls that they never make get one.</summary>
internal enum BidStatus : byte
{
    Bid,
    UnderFloor,
    Paused,
    UnknownCampaign,
    OtherCurrency,
    Unavailable,

    /// <summary>It was not to be shaded, and goes out as the campaign's terms allow.</summary>
    Unshaded,
}

[GenerateSerializer, Immutable, Alias("bidorleans.bid-reply")]
internal sealed record BidReply
{
    [Id(0)]
    public BidStatus Status { get; init; }

    [Id(1)]
    public double Bid { get; init; }

    [Id(2)]
    public double WinProbability { get; init; }

    [Id(3)]
    public long ModelVersion { get; init; }

    [Id(4)]
    public byte[]? Ticket { get; init; }

    /// <summary>What released clients read in place of <see cref="Terms"/>.</summary>
    [Id(5)]
    public Fallback? Fallback { get; init; }

    /// <summary>Why there is no bid, where the status is only the nearest that released clients know.</summary>
    [Id(6)]
    public string? Reason { get; init; }

    /// <summary>Rides on each reply, because a client needs them just when it cannot ask. Null if they are the plain ones.</summary>
    [Id(7)]
    public CampaignTerms? Terms { get; init; }

    [Id(8)]
    public Arm Arm { get; init; }
}

[GenerateSerializer, Immutable, Alias("bidorleans.fallback")]
internal sealed record Fallback([property: Id(0)] double Factor, [property: Id(1)] string Currency)
{
    /// <summary>A released client would not hold its fallback to a cap, so it is given none then.</summary>
    public static Fallback? Of(CampaignTerms terms) =>
        terms is { FallbackFactor: { } factor, Paused: false, MaxBid: null } ? new(factor, terms.Currency) : null;
}

/// <summary>The chance of winning at bids from the floor to the value, and the bid that the campaign would make.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.curve")]
internal sealed record WinCurveReply(
    [property: Id(0)] double Bid,
    [property: Id(1)] double WinProbability,
    [property: Id(2)] long ModelVersion,
    [property: Id(3)] double[] Bids,
    [property: Id(4)] double[] WinProbabilities
);
