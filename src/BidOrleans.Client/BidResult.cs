using System.Buffers.Text;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>What to bid.</summary>
public sealed record BidResult
{
    internal const string UnderFloor = "value-not-above-floor";
    internal const string Paused = "paused";
    internal const string UnknownCampaign = "unknown-campaign";
    internal const string OtherCurrency = "other-currency";
    internal const string Unavailable = "unavailable";

    /// <summary>The bid, from the floor to the value; or null, with a <see cref="Reason"/>.</summary>
    public double? Bid { get; init; }

    /// <summary>The chance that it wins. During the warm-up this is only a prior, and a fallback has none.</summary>
    public double? WinProbability { get; init; }

    /// <summary>(value − bid) times the win probability.</summary>
    public double? ExpectedSurplus { get; init; }

    /// <summary>The model that made it; 0 for the warm-up and for a fallback.</summary>
    public long ModelVersion { get; init; }

    /// <summary>Send this back with the outcome. A fallback has none.</summary>
    public string? Ticket { get; init; }

    /// <summary>Why there is no bid: <c>value-not-above-floor</c> or <c>paused</c>.</summary>
    public string? Reason { get; init; }

    /// <summary>The cluster did not answer in time, and this is the campaign's fallback share of the value.</summary>
    public bool Fallback { get; init; }

    internal static BidResult Of(BidMessage auction, BidReply reply) =>
        reply.Status == BidStatus.Bid
            ? new()
            {
                Bid = reply.Bid,
                WinProbability = reply.WinProbability,
                ExpectedSurplus = (auction.Value - reply.Bid) * reply.WinProbability,
                ModelVersion = reply.ModelVersion,
                Ticket = Base64Url.EncodeToString(reply.Ticket),
            }
            : new()
            {
                ModelVersion = reply.ModelVersion,
                Reason = reply.Status switch
                {
                    BidStatus.UnderFloor => UnderFloor,
                    BidStatus.Paused => Paused,
                    BidStatus.OtherCurrency => OtherCurrency,
                    BidStatus.Unavailable => Unavailable,
                    _ => UnknownCampaign,
                },
            };

    internal static BidResult Of(BidMessage auction, Fallback fallback) =>
        auction.Currency is not null && auction.Currency != fallback.Currency ? new() { Reason = OtherCurrency }
        : auction.Value > auction.Floor
            ? new() { Bid = Math.Max(auction.Floor, fallback.Factor * auction.Value), Fallback = true }
        : new() { Reason = UnderFloor };
}
