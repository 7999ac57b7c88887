using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One bid of the buyer's response, on its way through the gateway.</summary>
/// <param name="Draft">It as it is in the response.</param>
/// <param name="Value">The price that the buyer gave it. Nothing dearer goes out.</param>
/// <param name="Currency">The response's.</param>
internal sealed record OwnBid(BidDraft Draft, double Value, string Currency)
{
    public Element Element => Draft.Sent;

    /// <summary>In the bid's currency, or null if it is not known.</summary>
    public double? Floor { get; init; }

    /// <summary>What the buyer would have bid without shading, if it said.</summary>
    public double? Baseline { get; init; }

    /// <summary>Its <c>cid</c>, whatever that holds.</summary>
    public required string Campaign { get; init; }

    public Wiring Wiring { get; init; }

    public required OfferTerms Terms { get; init; }

    /// <summary>What to ask its campaign, or null if it has none that may be asked.</summary>
    public BidMessage? Message { get; init; }

    /// <summary>
    /// For a bid that may pass, of a campaign that the caller may not use: a test auction of no value, which brings
    /// back the campaign's terms.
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
