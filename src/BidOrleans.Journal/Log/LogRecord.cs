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

/// <summary>What a record changes of the earlier records of its bid. The ledger sets it as it judges the outcome.</summary>
internal readonly record struct Revision
{
    /// <summary>
    /// The record updates an earlier one of the same bid, so fits do not read it as a new outcome.
    /// </summary>
    public bool Overrides { get; init; }

    /// <summary>A win of a bid that a fit may already have learned as a loss.</summary>
    public bool IsLateWin { get; init; }

    /// <summary>What the campaign had heard of this bid before, if anything.</summary>
    public OutcomeKind? Before { get; init; }

    /// <summary>The earlier outcome was awaiting a bill.</summary>
    public bool AwaitedBill { get; init; }

    /// <summary>The time for the bid's bill had passed, so only a bill can now charge it.</summary>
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

    /// <summary>A bid that lost for another reason than price says nothing of prices.</summary>
    public bool Teaches => Kind != OutcomeKind.OtherLoss && !Issued.TeachesNothing && Issued.Auction.IsWorthABid;

    /// <summary>Whether this is the first news of its win.</summary>
    public bool IsNewWin => Kind == OutcomeKind.Win && Revision.Before != OutcomeKind.Win;

    /// <summary>The price at which its win is counted. A caller's word on what it placed outranks any notice.</summary>
    public double Cost => IsPlaced || Heard.Charge.Source == PriceSource.None ? Bid : Heard.Charge.Price;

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
            later.Charge.Source == PriceSource.None ? Issued with { Price = later.Bid } : Issued,
            later.Kind,
            later.Price,
            later.PlacedPrice
        ) with
        {
            Revision = Revision,
        };
    }

    /// <summary>What the record of a notice means for money.</summary>
    public BidOutcome ToOutcome() =>
        new(
            Issued.Account,
            Issued.Label,
            Issued.MoneyOf(Issued.Price),
            Issued.MoneyOf(Issued.Auction.Value),
            Revision.Before is { } before ? DebtOf(before, Revision.AwaitedBill, Revision.EarlierBid ?? Cost) : default,
            DebtOf(Kind, Heard.AwaitsBill, Cost)
        );

    public Observation ToObservation() =>
        new(Issued.Auction, Bid, Kind == OutcomeKind.Win, Heard.MinToWin)
        {
            Pick = Issued.Pick,
            Multiplier = Issued.Multiplier,
            Member = Issued.Member,
        };

    private Debt DebtOf(OutcomeKind kind, bool awaitsBill, double price) =>
        (kind == OutcomeKind.Win, awaitsBill) switch
        {
            (true, false) => new(Liability.Final, Issued.MoneyOf(price)),
            (true, true) when !Revision.IsPastBilling => new(Liability.Provisional, Issued.MoneyOf(price)),
            (false, true) when !Revision.IsPastBilling => new(Liability.Contingent, Issued.MoneyOf(Issued.Price)),
            _ => new(Liability.None),
        };
}
