namespace BidOrleans.Engine.Tickets;

/// <summary>A bid, and whose it is.</summary>
internal readonly record struct Ticket(string Campaign, long Incarnation, IssuedBid Bid)
{
    /// <summary>The incarnation in a test auction's ticket. No campaign has it.</summary>
    public const long Test = 0;

    public NoticeRules Rules { get; init; }

    /// <summary>
    /// A token is a ticket for an exchange with little room. It holds a hash in place of the campaign's id, and no floor
    /// or features. <see cref="TokenResolver"/> finds those again.
    /// </summary>
    public bool IsToken { get; init; }

    /// <summary>Set in a token that has just been opened, whose <see cref="Campaign"/> is empty.</summary>
    public uint CampaignHash { get; init; }

    /// <summary>What an outcome says of this bid, or null for a win notice that only a bill can confirm.</summary>
    public LogRecord? Read(in OutcomeMessage outcome)
    {
        // The forecast is of our own bid.
        if (outcome.IsOfAnotherBid && Bid.WinProbability >= 0)
            return (this with { Bid = Bid with { WinProbability = float.NaN } }).Read(outcome);
        var placed = outcome.Bid ?? PaidFor(outcome);
        if (outcome.Kind != OutcomeKind.Win)
            return LogRecord.Of(Bid, outcome.Kind, PriceOfLoss(outcome.Price), placed);
        if (AwaitsBill(outcome))
            return null;
        if (outcome.LaterAuctionPrice > (placed ?? Bid.Price))
            return LogRecord.Of(Bid, OutcomeKind.Loss, outcome.Price, placed);
        return LogRecord.Of(Bid, OutcomeKind.Win, PriceOfWin(outcome.Price), placed);
    }

    /// <summary>A caller may move our bid, but a price that is far above the value or far under our bid is in another unit.</summary>
    public bool HasImplausiblePrice(in OutcomeMessage outcome)
    {
        const double MostOfValue = 20;
        const double LeastOfBid = 1 / 50.0;
        if (outcome.Bid is not { } placed || outcome.IsOfAnotherBid)
            return false;
        var isTooHigh = placed > MostOfValue * Math.Max(Bid.Auction.Value, Bid.Price);
        return isTooHigh || (outcome.Kind == OutcomeKind.Win && placed < LeastOfBid * Bid.Price);
    }

    public bool AwaitsBill(in OutcomeMessage outcome) =>
        outcome is { Kind: OutcomeKind.Win, Claim: WinClaim.FirstAuction } && Rules.HasFlag(NoticeRules.WinsOnBill);

    /// <summary>Until a notice says what was paid, the bid's whole price is counted.</summary>
    private double? PaidFor(in OutcomeMessage outcome) =>
        Rules.HasFlag(NoticeRules.PaysClearingPrice) && outcome.Kind == OutcomeKind.Win && outcome.Paid <= Bid.Price
            ? outcome.Paid
            : null;

    private double PriceOfLoss(double price) =>
        price == 0 && Rules.HasFlag(NoticeRules.ZeroIsNoPrice) ? double.NaN : price;

    /// <summary>With no other bid, the price to beat is the floor.</summary>
    private double PriceOfWin(double price)
    {
        if ((Rules & (NoticeRules.IgnoresWinPrice | NoticeRules.PaysClearingPrice)) != 0)
            return double.NaN;
        return price == 0 && Rules.HasFlag(NoticeRules.ZeroIsNoPrice) ? Bid.Auction.Floor : price;
    }
}
