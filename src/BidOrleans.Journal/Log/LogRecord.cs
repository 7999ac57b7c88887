namespace BidOrleans.Journal;

/// <summary>What has been heard of a bid.</summary>
/// <param name="Kind">Whether it won.</param>
/// <param name="MinToWin">The least bid that would have won, as it was reported, or NaN.</param>
/// <param name="PlacedPrice">What was said to be placed or paid, in place of the price in the ticket.</param>
/// <param name="IsContradicted">
/// The reported price contradicts the outcome. It is kept as evidence of what is wrong.
/// </param>
internal readonly record struct Heard(OutcomeKind Kind, double MinToWin, double? PlacedPrice, bool IsContradicted)
{
    public Charge Charge { get; init; }

    /// <summary>A win is charged, and a loss holds its price, until a bill comes or can no longer come.</summary>
    public bool AwaitsBill { get; init; }

    public static Heard Nothing => new(OutcomeKind.Silence, double.NaN, PlacedPrice: null, IsContradicted: false);
}

/// <summary>How a record stands to those before it in the log. The ledger sets it.</summary>
internal readonly record struct Revision
{
    /// <summary>
    /// It takes no place of its own among the outcomes that fits read, and says what became of one that has.
    /// </summary>
    public bool Overrides { get; init; }

    /// <summary>A win of a bid that a fit may already have learned as a loss.</summary>
    public bool IsLateWin { get; init; }

    /// <summary>What the campaign had heard of this bid before, if anything.</summary>
    public OutcomeKind? Before { get; init; }

    /// <summary>What it had heard was awaiting a bill.</summary>
    public bool AwaitedBill { get; init; }

    /// <summary>The time for its bill had passed, so nothing was charged or held for it without one.</summary>
    public bool IsPastBilling { get; init; }

    /// <summary>For a repeated win: the price at which it was counted until now.</summary>
    public double? EarlierBid { get; init; }

    /// <summary>For a bid in shadow mode: the price to beat that was reported before this outcome, if any.</summary>
    public double? EarlierPrice { get; init; }
}

/// <summary>An entry in a campaign's log: a bid, what became of it, and what that changes.</summary>
internal readonly record struct LogRecord(IssuedBid Issued)
{
    public Heard Heard { get; init; } = Heard.Nothing;

    public Revision Revision { get; init; }

    public OutcomeKind Kind => Heard.Kind;

    /// <summary>The price that was offered.</summary>
    public double Bid => Heard.PlacedPrice ?? Issued.Price;

    public bool IsPlaced => Heard.PlacedPrice is not null;

    /// <summary>1 if this is the first news of its win, and otherwise 0.</summary>
    public int NewWins => Kind == OutcomeKind.Win && Revision.Before != OutcomeKind.Win ? 1 : 0;

    /// <summary>The price at which its win is counted. A caller's word on what it placed outranks any notice.</summary>
    public double Cost => IsPlaced || Heard.Charge.Witness == Witness.None ? Bid : Heard.Charge.Price;

    /// <summary>1 if its win is charged from now on and was not before, and otherwise 0.</summary>
    public int NewCharges =>
        Kind == OutcomeKind.Win && !(Heard.AwaitsBill && Revision.IsPastBilling) && !WasCharged ? 1 : 0;

    /// <summary>By how much it corrects the price of a win that was charged already.</summary>
    public double Correction => WasCharged ? Cost - Revision.EarlierBid ?? 0 : 0;

    /// <summary>What it adds to the spend.</summary>
    public double CostChange => ((NewCharges * Cost) + Correction) * Issued.SpendPerPrice;

    private bool WasCharged =>
        Revision is { Before: OutcomeKind.Win } and not { AwaitedBill: true, IsPastBilling: true };

    /// <summary>A bid with its outcome.</summary>
    public static LogRecord Of(in IssuedBid issued, OutcomeKind kind, double minToWin, double? placedPrice = null)
    {
        var bid = placedPrice ?? issued.Price;

        // A bid that no seller would take says nothing about competitors.
        if (kind == OutcomeKind.Loss && bid < issued.Auction.Floor)
            kind = OutcomeKind.OtherLoss;
        if (kind < OutcomeKind.Loss)
            minToWin = double.NaN;
        var isContradicted = Observation.Contradicts(bid, kind == OutcomeKind.Win, minToWin);
        return new(issued) { Heard = new(kind, minToWin, placedPrice, isContradicted) };
    }

    /// <summary>The record as it stands once this is known of its bid too.</summary>
    public LogRecord With(in KnownOutcome later)
    {
        if (!later.AddsTo(KnownOutcome.Of(this)))
            return this;
        return Of(
            later.Charge.Witness == Witness.None ? Issued with { Price = later.Bid } : Issued,
            later.Kind,
            later.Price,
            later.PlacedPrice
        ) with
        {
            Revision = Revision,
        };
    }

    public Observation ToObservation() =>
        new(Issued.Auction, Bid, Kind == OutcomeKind.Win, FormatOneRecords.ReportedPrice(this))
        {
            Pick = Issued.Pick,
            Multiplier = Issued.Multiplier,
            Member = Issued.Member,
        };
}
