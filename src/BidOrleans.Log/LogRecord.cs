using BidOrleans.Learning;

namespace BidOrleans.Log;

/// <summary>One bid and what became of it.</summary>
/// <param name="BidId">Unique to the bid.</param>
/// <param name="Time">When it was made, in Unix milliseconds; 0 for an imported bid, which has no ticket.</param>
/// <param name="Auction">Its value, floor and features.</param>
/// <param name="Bid">The price offered.</param>
/// <param name="WinProbability">What the model expected, or NaN if no model made it.</param>
/// <param name="SpendPerPrice">The money that a win costs for each unit of price.</param>
internal readonly record struct LogRecord(
    ulong BidId,
    long Time,
    Auction Auction,
    double Bid,
    float WinProbability,
    double SpendPerPrice
)
{
    public OutcomeKind Kind { get; init; }

    /// <summary>The least bid that would have won, as it was reported, or NaN.</summary>
    public double Price { get; init; } = double.NaN;

    /// <summary>A price was reported, and contradicted the outcome. It is kept as evidence of what is wrong, but format 1 did not keep it.</summary>
    public bool DroppedPrice { get; init; }

    /// <summary>It takes no place of its own among the outcomes that fits read, and says what became of one that has.</summary>
    public bool Overrides { get; init; }

    /// <summary>A ticket or a record of format 1 has none, and gets them from <see cref="OrDeadlines"/>.</summary>
    public Deadlines Deadlines { get; init; }

    /// <summary>Its silo counted the bid when it made it, so that silence can become a loss.</summary>
    public bool IsSilenceTracked { get; init; }

    /// <summary>Its silo also logged the bid, for fits to read. Of counted bids, only these teach.</summary>
    public bool IsSampled { get; init; }

    /// <summary>A win of a bid that a fit may already have learned as a loss.</summary>
    public bool IsLateWin { get; init; }

    /// <summary>Its outcome says nothing of competitors' prices, as when a higher bid of ours was in the same auction.</summary>
    public bool TeachesNothing { get; init; }

    /// <summary><see cref="Bid"/> is what the outcome said was placed or paid, and not the price in the ticket.</summary>
    public bool IsPlaced { get; init; }

    /// <summary>For a repeated win that corrects its price: the price at which it was first counted.</summary>
    public double? EarlierBid { get; init; }

    /// <summary>For a bid in shadow mode: the price to beat that was reported before this outcome, if any.</summary>
    public double? EarlierPrice { get; init; }

    /// <summary>What the campaign had heard of this bid before, if anything.</summary>
    public OutcomeKind? Before { get; init; }

    /// <summary>The lease that reserved its price, or 0 if its campaign had no budget.</summary>
    public uint Lease { get; init; }

    /// <summary>For a bid that <see cref="IsPlaced"/>, and has a lease or an arm: the price in its ticket.</summary>
    public double? OfferedBid { get; init; }

    public ArmTag Arm { get; init; }

    public Pick Pick { get; init; }

    /// <inheritdoc cref="Observation.Multiplier"/>
    public Half Multiplier { get; init; } = Half.One;

    /// <inheritdoc cref="Observation.Member"/>
    public uint Member { get; init; }

    /// <summary>What its lease reserved for it.</summary>
    public double Reserved => (OfferedBid ?? Bid) * SpendPerPrice;

    /// <summary>1 if this is the first news of its win, and otherwise 0.</summary>
    public int NewWins => Kind == OutcomeKind.Win && Before != OutcomeKind.Win ? 1 : 0;

    /// <summary>What it adds to the spend: a new win's cost, or the correction of an earlier one's.</summary>
    public double CostChange => ((NewWins * Bid) + (Bid - EarlierBid ?? 0)) * SpendPerPrice;

    public LogRecord With(OutcomeKind kind, double price)
    {
        // A bid that no seller would take says nothing about competitors.
        if (kind == OutcomeKind.Loss && Bid < Auction.Floor)
            kind = OutcomeKind.OtherLoss;
        var dropped = kind >= OutcomeKind.Loss && Observation.Contradicts(Bid, kind == OutcomeKind.Win, price);
        return this with { Kind = kind, Price = kind < OutcomeKind.Loss ? double.NaN : price, DroppedPrice = dropped };
    }

    /// <summary>A ticket's record, with the price that was really placed or paid.</summary>
    public LogRecord PlacedAt(double price) =>
        this with
        {
            Bid = price,
            IsPlaced = true,
            OfferedBid = this is { Lease: 0, Arm.Arm: Messages.Arm.None } ? null : Bid,
        };

    /// <summary>The record with the deadlines that follow from these settings, if it is of a live bid and has none.</summary>
    public LogRecord OrDeadlines(TimeSettings settings) =>
        Time > 0 && Deadlines == default ? this with { Deadlines = Deadlines.For(Time, settings) } : this;

    /// <summary>The record as it stands once this is known of its bid too.</summary>
    public LogRecord With(in KnownOutcome later) =>
        later.AddsTo(KnownOutcome.Of(this))
            ? (this with { Bid = later.Bid, IsPlaced = later.IsPlaced }).With(later.Kind, later.Price)
            : this;

    public Observation ToObservation()
    {
        var won = Kind == OutcomeKind.Win;

        // Any price that contradicts the outcome will do for one that was not kept.
        var contradiction = won ? 2 * Auction.Value : Bid / 2;
        return new(Auction, Bid, won, DroppedPrice && double.IsNaN(Price) ? contradiction : Price)
        {
            Pick = Pick,
            Multiplier = Multiplier,
            Member = Member,
        };
    }
}
