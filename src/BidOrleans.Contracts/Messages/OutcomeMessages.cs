using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary><paramref name="Price"/> is NaN unless it was reported.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.outcome")]
internal readonly record struct OutcomeMessage(
    [property: Id(0)] string Ticket,
    [property: Id(1)] OutcomeKind Kind,
    [property: Id(2)] double Price
)
{
    /// <summary>The price that was really placed, if the caller changed ours.</summary>
    [Id(3)]
    public double? Bid { get; init; }

    [Id(4)]
    public WinClaim Claim { get; init; }

    /// <summary>The exchange left the macro of the price to beat as it was.</summary>
    [Id(6)]
    public bool HasUnreplacedMacro { get; init; }

    /// <summary>
    /// What the exchange says that a win cost, read as a plain number. It is NaN if it is none, and null if nothing is
    /// said.
    /// </summary>
    [Id(7)]
    public double? Paid { get; init; }

    /// <summary>
    /// For a win that went on to another auction: the price to beat there. If it is above the bid, the win is a loss.
    /// </summary>
    [Id(8)]
    public double? LaterAuctionPrice { get; init; }

    /// <inheritdoc cref="Outcome.IsOfAnotherBid"/>
    [Id(9)]
    public bool IsOfAnotherBid { get; init; }

    /// <summary>
    /// The same text as each exchange that encodes its prices would mean it. Only the ticket knows whose it is.
    /// </summary>
    [Id(10)]
    public DecodedPrice[]? Decoded { get; init; }

    /// <summary>The price to beat was given, and is no number.</summary>
    [Id(11)]
    public bool HasUnreadablePrice { get; init; }

    /// <summary>The kind of notice URL that it came by, if it came with no API key.</summary>
    [Id(12)]
    public NoticeKind Url { get; init; }

    public (double? Price, bool IsSigned) PaidOn(string? exchange)
    {
        foreach (var decoded in Decoded ?? [])
        {
            if (decoded.Exchange == exchange)
                return (decoded.Price, decoded.IsSigned);
        }

        return (Paid, false);
    }

    /// <summary>Checks an outcome, which has this index in its batch.</summary>
    public static OutcomeMessage Of(Outcome? outcome, int index)
    {
        if (outcome?.Ticket is null)
            throw new InvalidInputException($"[{index}].ticket", "is required");
        if (outcome.MinToWin is { } price && !Limits.IsPrice(price))
            Limits.CheckPrice($"[{index}].minToWin", price);
        if (outcome.Bid is { } placed && !Limits.IsPrice(placed))
            Limits.CheckPrice($"[{index}].bid", placed);
        return new(outcome.Ticket, KindOf(outcome, index), outcome.MinToWin ?? double.NaN)
        {
            Bid = outcome.Placed ? outcome.Bid : null,
            IsOfAnotherBid = outcome.IsOfAnotherBid,
        };
    }

    /// <summary>OpenRTB's loss codes: 0 is a win, 100 and 101 are under a floor, and 102 is outbid.</summary>
    public static OutcomeKind KindOf(long lossCode) =>
        lossCode switch
        {
            0 => OutcomeKind.Win,
            100 or 101 or 102 => OutcomeKind.Loss,
            _ => OutcomeKind.OtherLoss,
        };

    private static OutcomeKind KindOf(Outcome outcome, int index) =>
        outcome switch
        {
            { Placed: false, Won: true } => throw new InvalidInputException(
                $"[{index}].placed",
                "cannot be false for a win"
            ),
            { Placed: false } => OutcomeKind.OtherLoss,
            { LossCode: { } code } when code < 0 || (code == 0) != outcome.Won => throw new InvalidInputException(
                $"[{index}].lossCode",
                "must be 0 for a win, and above 0 for a loss"
            ),
            { LossCode: { } code } => KindOf(code),
            _ => outcome.Won ? OutcomeKind.Win : OutcomeKind.Loss,
        };
}

/// <summary>A price paid, for a thousand impressions, or NaN if this exchange cannot have written the text.</summary>
[GenerateSerializer, Immutable, Alias("bidorleans.decoded-price")]
internal readonly record struct DecodedPrice(
    [property: Id(0)] string Exchange,
    [property: Id(1)] double Price,
    [property: Id(2)] bool IsSigned
);

/// <summary>How sure a report of a win is.</summary>
internal enum WinClaim : byte
{
    /// <summary>The bidder says so, or the exchange has billed it.</summary>
    Final,

    /// <summary>It won the exchange's own auction, which on some exchanges is not the last.</summary>
    FirstAuction,
}

/// <summary>What became of an outcome.</summary>
internal enum Disposition : byte
{
    InvalidTicket,
    Accepted,

    /// <summary>Accepted, but its price contradicted it and was dropped.</summary>
    AcceptedWithoutPrice,
    Duplicate,
    Expired,
    OtherCampaign,
    TestAuction,

    /// <summary>A win notice that counts for nothing, since only a billing notice does.</summary>
    AwaitsBill,

    /// <summary>The price that it says was placed cannot be true.</summary>
    ImplausiblePrice,

    /// <summary>Its ticket is for another kind of notice.</summary>
    OtherNotice,
}
