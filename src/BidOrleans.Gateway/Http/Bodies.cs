using System.ComponentModel.DataAnnotations;
using BidOrleans.Journal;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Http;

// [Required] is for OpenAPI. Those fields are nullable, so that the error for a missing field can name it.

/// <summary>An auction to bid in.</summary>
internal class AuctionBody
{
    /// <summary>What winning is worth. Required.</summary>
    [Required]
    public double? Value { get; set; }

    /// <summary>The least bid that the seller takes. Default 0.</summary>
    public double? Floor { get; set; }

    /// <summary>Numbers and categories, by name.</summary>
    public FeatureSet? Features { get; set; }

    /// <summary>
    /// Makes any random choice in the bid repeatable. In an import, it finds rows that another import has.
    /// </summary>
    public string? AuctionId { get; set; }

    /// <summary>What you would have bid without shading. An auction in the campaign's holdout gets this bid.</summary>
    public double? BaselineBid { get; set; }

    /// <inheritdoc cref="BidRequest.Exchange"/>
    public string? Exchange { get; set; }

    public BidRequest ToRequest()
    {
        if (AuctionId?.Length > Wire.MaxAuctionIdLength)
            throw new InvalidInputException("auctionId", $"must be at most {Wire.MaxAuctionIdLength} characters");
        var value = Value ?? throw new InvalidInputException("value", "is required");
        Limits.CheckPrice("value", value);
        Limits.CheckPrice("floor", Floor ?? 0);
        Limits.CheckPrice("baselineBid", BaselineBid ?? 0);
        return new(value)
        {
            Floor = Floor ?? 0,
            Features = Features ?? [],
            AuctionId = AuctionId,
            BaselineBid = BaselineBid,
            Exchange = Exchange,
        };
    }
}

/// <summary>An auction, and the campaign that is to bid in it.</summary>
internal sealed class CampaignAuctionBody : AuctionBody
{
    /// <summary>The campaign's id. Required.</summary>
    [Required]
    public string? Campaign { get; set; }

    /// <inheritdoc cref="CampaignRequest.Impression"/>
    public string? Impression { get; set; }

    public CampaignRequest ToCampaignRequest()
    {
        if (!CampaignId.IsValid(Campaign ?? throw new InvalidInputException("campaign", "is required")))
            throw new InvalidInputException("campaign", "must be a campaign's id");
        if (Impression?.Length > Wire.MaxAuctionIdLength)
            throw new InvalidInputException("impression", $"must be at most {Wire.MaxAuctionIdLength} characters");
        return new(Campaign, ToRequest()) { Impression = Impression };
    }
}

/// <summary>What became of a bid.</summary>
internal sealed class OutcomeBody
{
    /// <summary>The ticket that came with the bid. Required.</summary>
    [Required]
    public string? Ticket { get; set; }

    /// <summary>Whether it won. Required, unless placed is false or there is a lossCode.</summary>
    public bool? Won { get; set; }

    /// <summary>The least bid that would have won, if known.</summary>
    public double? MinToWin { get; set; }

    /// <summary>The price that was really placed, if it was not the one given with the ticket.</summary>
    public double? Bid { get; set; }

    /// <inheritdoc cref="Outcome.Placed"/>
    public bool? Placed { get; set; }

    /// <inheritdoc cref="Outcome.LossCode"/>
    public int? LossCode { get; set; }

    public Outcome ToOutcome()
    {
        var ticket = Ticket ?? throw new InvalidInputException("ticket", "is required");
        if (Won is null && Placed != false && LossCode is null)
            throw new InvalidInputException("won", "is required");
        return new(ticket, Won ?? (Placed != false && LossCode == 0), MinToWin)
        {
            Bid = Bid,
            Placed = Placed ?? true,
            LossCode = LossCode,
        };
    }
}

/// <summary>A bid from before the campaign, and what became of it.</summary>
internal sealed class PastBidBody : AuctionBody
{
    /// <summary>What was bid. Required.</summary>
    [Required]
    public double? Bid { get; set; }

    /// <summary>Whether it won. Required.</summary>
    [Required]
    public bool? Won { get; set; }

    /// <summary>The least bid that would have won, if known.</summary>
    public double? MinToWin { get; set; }

    public LogRecord ToRecord(double spendPerPrice)
    {
        var request = ToRequest();
        var auction = new Auction(request.Value, request.Floor, request.AllFeatures.Memory);
        auction.Validate();
        var bid = Bid ?? throw new InvalidInputException("bid", "is required");
        Limits.CheckPrice("bid", bid);
        Limits.CheckPrice("minToWin", MinToWin ?? 0);
        var won = Won ?? throw new InvalidInputException("won", "is required");

        var kind = won ? OutcomeKind.Win : OutcomeKind.Loss;
        return won && bid < auction.Floor
            ? throw new InvalidInputException("bid", "is under the floor, so it cannot have won")
            : LogRecord.Of(IssuedBid.Past(auction, bid, spendPerPrice), kind, MinToWin ?? double.NaN);
    }
}

/// <summary>Consecutive rows of a file of past bids.</summary>
internal sealed class ImportBody
{
    /// <summary>
    /// Names the file, such as by a hash of it. Rows that were sent under this id before are skipped. Required.
    /// </summary>
    [Required]
    public string? ImportId { get; set; }

    /// <summary>How many rows of the file come before these.</summary>
    public long FirstRow { get; set; }

    /// <summary>
    /// Whether prices are for a thousand impressions, as in OpenRTB, so that a win spends a thousandth of its bid.
    /// </summary>
    public bool Cpm { get; set; }

    /// <summary>The rows, oldest first. Required.</summary>
    [Required]
    public PastBidBody[]? Rows { get; set; }
}

/// <summary>What became of some imported rows.</summary>
/// <param name="Accepted">How many were new.</param>
/// <param name="Duplicates">How many had come before.</param>
/// <param name="Repeats">How many of the duplicates had come in another import, going by their auction ids.</param>
public sealed record ImportReceipt(long Accepted, long Duplicates, long Repeats);

internal static class Batch
{
    /// <summary>Converts each item of a list, and names a faulty one by its index.</summary>
    public static TResult[] Convert<T, TResult>(IReadOnlyList<T?> items, Func<T, TResult> convert, string name = "")
        where T : class
    {
        CallLimits.CheckBatch(items);
        var results = new TResult[items.Count];
        for (var i = 0; i < results.Length; i++)
        {
            var item = items[i] ?? throw new InvalidInputException($"{name}[{i}]", "must be an object");
            try
            {
                results[i] = convert(item);
            }
            catch (InvalidInputException failure)
            {
                throw new InvalidInputException($"{name}[{i}].{failure.Field}", failure.Problem);
            }
        }

        return results;
    }
}
