using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One bid of the buyer's response, on its way through the gateway.</summary>
/// <param name="Draft">The bid in the response, and the changes to it.</param>
/// <param name="Value">The buyer's price, which the shaded bid never exceeds.</param>
/// <param name="Currency">The response's currency.</param>
internal sealed record OwnBid(BidDraft Draft, double Value, string Currency)
{
    public Element Element => Draft.Sent;

    /// <summary>In the bid's currency, or null if it is not known.</summary>
    public double? Floor { get; init; }

    /// <summary>What the buyer would have bid without shading, if it said.</summary>
    public double? Baseline { get; init; }

    /// <summary>The bid's <c>cid</c>, which may not be a valid id.</summary>
    public required string Campaign { get; init; }

    public NoticePlan NoticePlan { get; init; }

    public required OfferTerms Terms { get; init; }

    /// <summary>
    /// The request to the campaign. Null if the id is invalid, or the caller may not use that campaign.
    /// </summary>
    public BidMessage? Message { get; init; }

    /// <summary>
    /// A test auction of no value, which only fetches the campaign's terms. It is set if unshaded bids may pass and the
    /// caller may not use the campaign.
    /// </summary>
    public BidMessage? TermsProbe { get; init; }
}

/// <summary>What becomes of a bid: it goes out at a price, or it is dropped.</summary>
internal sealed record Decision
{
    /// <summary>Null if it is dropped.</summary>
    public double? Price { get; init; }

    /// <summary>Why it is dropped, or goes out with no ticket.</summary>
    public string? Reason { get; init; }

    public string? Ticket { get; init; }

    public bool IsFallback { get; init; }

    /// <inheritdoc cref="BidResult.Arm"/>
    public string? Arm { get; init; }

    /// <summary>Its entry in the header that tells the buyer what became of each bid.</summary>
    public string Summary =>
        this switch
        {
            { Price: null } => $"dropped;reason={Reason}",
            { IsFallback: true } => "fallback",
            { Ticket: null } => $"unshaded;reason={Reason}",
            { Arm: not null } => $"bid;arm={Arm}",
            _ => "bid",
        };

    public static Decision Drop(string reason) => new() { Reason = reason };
}
