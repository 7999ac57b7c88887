namespace BidOrleans.Engine.Tickets;

/// <summary>A bid, and whose it is.</summary>
internal readonly record struct Ticket(string Campaign, long Incarnation, IssuedBid Bid)
{
    /// <summary>The incarnation in a test auction's ticket. No campaign has it.</summary>
    public const long Test = 0;

    public NoticeRules Rules { get; init; }

    /// <summary>
    /// A token is a ticket for an exchange with little room. It holds a hash in place of the campaign's id, and no
    /// floor or features. <see cref="TokenResolver"/> finds those again.
    /// </summary>
    public bool IsToken { get; init; }

    /// <summary>Set in a token that has just been opened, whose <see cref="Campaign"/> is empty.</summary>
    public uint CampaignHash { get; init; }

    /// <summary>In a token, which has no auction: the floor, rounded down to a 65,535th of the bid.</summary>
    public double? Floor { get; init; }

    /// <summary>Its exchange's name, where that has been looked up. It is not sealed in.</summary>
    public string? Exchange { get; init; }

    /// <summary>The kind of notice that it was derived for, or none if it is whole.</summary>
    public NoticeKind OnlyFor { get; init; }

    /// <summary>
    /// A notice URL takes a whole ticket or one of its own kind. A caller with an API key is trusted with any outcome,
    /// but for a win on a loss's ticket, which it may have relayed from anyone.
    /// </summary>
    public bool MayReport(in OutcomeMessage outcome) =>
        (OnlyFor == NoticeKind.None || outcome.Url == NoticeKind.None || OnlyFor == outcome.Url)
        && (OnlyFor, outcome.Kind) is not (NoticeKind.Loss, OutcomeKind.Win);

    /// <summary>What an outcome says of this bid, or null for a win notice that only a bill can confirm.</summary>
    public LogRecord? Read(in OutcomeMessage outcome)
    {
        // The forecast is of our own bid.
        if (outcome.IsOfAnotherBid && Bid.WinProbability >= 0)
            return (this with { Bid = Bid with { WinProbability = float.NaN } }).Read(outcome);
        if (outcome.Kind != OutcomeKind.Win)
            return LogRecord.Of(Bid, outcome.Kind, PriceOfLoss(outcome.Price), outcome.Bid);
        if (AwaitsBill(outcome))
            return null;
        // It teaches as a loss, but the networks that were ahead of it may yet pass the impression back.
        var isBehindOthers = outcome.LaterAuctionPrice > (outcome.Bid ?? Bid.Price);
        var record = isBehindOthers
            ? LogRecord.Of(
                Bid,
                OutcomeKind.Loss,
                double.MaxNumber(outcome.Price, outcome.LaterAuctionPrice!.Value),
                outcome.Bid
            )
            : LogRecord.Of(Bid, OutcomeKind.Win, PriceOfWin(outcome.Price), outcome.Bid);
        var awaitsBill =
            Bid.Deadlines.BillWait > 0
            && (isBehindOthers || (outcome.Claim == WinClaim.FirstAuction && Rules.HasFlag(NoticeRules.BillFollows)));
        var charge = isBehindOthers ? default : PaidPrice.Judge(this, outcome).Charge;
        return record with { Heard = record.Heard with { Charge = charge, AwaitsBill = awaitsBill } };
    }

    /// <summary>
    /// A caller may move our bid, but a price that is far above the value or far under our bid is in another unit.
    /// </summary>
    public bool HasImplausiblePrice(in OutcomeMessage outcome)
    {
        if (outcome.Bid is not { } placed || outcome.IsOfAnotherBid)
            return false;
        var isTooHigh = placed > UnitCheck.OfPlacedBid.Greatest(Math.Max(Bid.Auction.Value, Bid.Price));
        return isTooHigh || (outcome.Kind == OutcomeKind.Win && placed < UnitCheck.OfPlacedBid.Least(Bid.Price));
    }

    public bool AwaitsBill(in OutcomeMessage outcome) =>
        outcome is { Kind: OutcomeKind.Win, Claim: WinClaim.FirstAuction } && Rules.HasFlag(NoticeRules.WinsOnBill);

    private double PriceOfLoss(double price) =>
        price == 0 && (Rules & (NoticeRules.ZeroIsNoPrice | NoticeRules.ZeroIsUnknown)) != 0 ? double.NaN : price;

    /// <summary>With no other bid, the price to beat is the floor.</summary>
    private double PriceOfWin(double price)
    {
        if ((Rules & (NoticeRules.IgnoresWinPrice | NoticeRules.PaysClearingPrice)) != 0)
            return double.NaN;
        if (price == 0 && Rules.HasFlag(NoticeRules.ZeroIsUnknown))
            return double.NaN;
        return price == 0 && Rules.HasFlag(NoticeRules.ZeroIsNoPrice) ? Bid.Auction.Floor : price;
    }
}
