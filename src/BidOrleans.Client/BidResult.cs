using System.Buffers.Text;
using System.Text.Json.Serialization;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>What to bid.</summary>
public sealed record BidResult
{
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

    /// <summary>
    /// Why there is no bid: <c>value-not-above-floor</c>, <c>paused</c>, <c>floor-above-max-bid</c>,
    /// <c>baseline-under-floor</c>, <c>no-baseline</c> or <c>too-many-exchanges</c>; or, under a budget,
    /// <c>budget-spent</c>, <c>outside-flight</c>, <c>paced</c> or <c>budget-unavailable</c>. In a call for several
    /// campaigns it may also be <c>own-bid-is-better</c>, <c>unknown-campaign</c> or <c>unavailable</c>.
    /// </summary>
    public string? Reason { get; init; }

    /// <summary>The cluster did not answer in time, and this is the campaign's fallback share of the value.</summary>
    public bool Fallback { get; init; }

    /// <summary>
    /// <c>shaded</c> or <c>holdout</c>, if the campaign has a holdout and this auction is part of it.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Arm { get; init; }

    internal static string[] Arms => [NameOf(isHeldOut: false)!, NameOf(isHeldOut: true)!];

    internal static BidResult Of(BidMessage auction, BidReply reply)
    {
        if (reply.Reason is { } reason)
        {
            return new()
            {
                ModelVersion = reply.ModelVersion,
                Reason = reason,
                Arm = NameOf(reply.IsHeldOut),
            };
        }

        return new()
        {
            Bid = reply.Bid,
            WinProbability = reply.WinProbability,
            ExpectedSurplus = (auction.Value - reply.Bid) * reply.WinProbability,
            ModelVersion = reply.ModelVersion,
            Ticket = Base64Url.EncodeToString(reply.Ticket),
            Arm = NameOf(reply.IsHeldOut),
        };
    }

    /// <summary>What a campaign's terms say when no silo answers, or null if they do not say.</summary>
    internal static BidResult? FallbackOf(BidMessage auction, CampaignTerms? campaign) =>
        campaign?.FallbackFor(auction) is { } priced
            ? new()
            {
                Bid = priced.Price,
                Reason = priced.Reason,
                Fallback = priced.Price is not null,
            }
            : null;

    private static string? NameOf(bool? isHeldOut) =>
        isHeldOut switch
        {
            null => null,
            false => "shaded",
            _ => "holdout",
        };
}
