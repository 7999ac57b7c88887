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

/// <summary>The fields of a <see cref="BidReply"/> that are only for older releases.</summary>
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

    /// <summary>Why a reply has no bid, or null. An older silo gives only a status for some reasons.</summary>
    public static string? WhyNoBid(this BidReply reply) =>
        reply.Reason
        ?? reply.Status switch
        {
            BidStatus.Bid => null,
            BidStatus.UnderFloor => NoBid.UnderFloor,
            BidStatus.Paused => NoBid.Paused,
            BidStatus.UnknownCampaign => NoBid.UnknownCampaign,
            BidStatus.OtherCurrency => NoBid.OtherCurrency,
            _ => NoBid.Unavailable,
        };

    /// <summary>The first release's client would not hold its fallback to a cap, so it is given none then.</summary>
    public static Fallback? FallbackOf(CampaignTerms terms) =>
        terms is { FallbackFactor: { } factor, Paused: false, MaxBid: null } ? new(factor, terms.Currency) : null;
}
