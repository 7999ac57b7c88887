namespace BidOrleans.Messages;

/// <summary>The answers that older clients know. They read any other as an unknown campaign.</summary>
internal enum BidStatus : byte
{
    Bid,
    UnderFloor,
    Paused,
    UnknownCampaign,
    OtherCurrency,

    /// <summary>Only a call that the first release never makes gets this.</summary>
    Unavailable,
}

[GenerateSerializer, Immutable, Alias("bidorleans.fallback")]
internal sealed record Fallback([property: Id(0)] double Factor, [property: Id(1)] string Currency);

/// <summary>The fields of a <see cref="BidReply"/> that only older clients read.</summary>
internal static class OlderReplies
{
    public static BidStatus StatusOf(string? reason) =>
        reason switch
        {
            null => BidStatus.Bid,
            NoBid.Paused => BidStatus.Paused,
            NoBid.UnknownCampaign => BidStatus.UnknownCampaign,
            NoBid.OtherCurrency => BidStatus.OtherCurrency,
            NoBid.Unavailable => BidStatus.Unavailable,
            _ => BidStatus.UnderFloor,
        };

    /// <summary>The first release's client would not hold its fallback to a cap, so it is given none then.</summary>
    public static Fallback? FallbackOf(CampaignTerms terms) =>
        terms is { FallbackFactor: { } factor, Paused: false, MaxBid: null } ? new(factor, terms.Currency) : null;
}
