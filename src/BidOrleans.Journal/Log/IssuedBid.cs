namespace BidOrleans.Journal;

/// <summary>All that is fixed when a bid is made. A ticket holds it.</summary>
/// <param name="BidId">Unique to the bid.</param>
/// <param name="Time">
/// When it was made, in Unix milliseconds; 0 for a bid that came in an import or from a member.
/// </param>
/// <param name="Auction">Its value, floor and features.</param>
/// <param name="Price">The price offered.</param>
/// <param name="WinProbability">What the model expected, or NaN if no model made it.</param>
/// <param name="SpendPerPrice">The money that a win costs for each unit of price.</param>
internal readonly record struct IssuedBid(
    ulong BidId,
    long Time,
    Auction Auction,
    double Price,
    float WinProbability,
    double SpendPerPrice
)
{
    public Deadlines Deadlines { get; init; }

    /// <summary>The lease that reserved its price, if its campaign had a budget.</summary>
    public AccountId Lease { get; init; }

    public ArmTag Arm { get; init; }

    /// <summary>The <see cref="BidTally.BandOf"/> in which its silo counted it, or 0.</summary>
    public byte Band { get; init; }

    public NoticeRoute Route { get; init; }

    /// <summary>It teaches through its silo's sample of such bids, so that its silence can teach too.</summary>
    public bool IsSilenceTracked { get; init; }

    /// <summary>Its silo also logged the bid, for fits to read. Of tracked bids, only these teach.</summary>
    public bool IsSampled { get; init; }

    /// <summary>
    /// Its outcome says nothing of competitors' prices, as when a higher bid of ours was in the same auction.
    /// </summary>
    public bool TeachesNothing { get; init; }

    public Pick Pick { get; init; }

    /// <inheritdoc cref="Observation.Multiplier"/>
    public Half Multiplier { get; init; } = Half.One;

    /// <inheritdoc cref="Observation.Member"/>
    public uint Member { get; init; }

    /// <summary>Its <see cref="ExchangeNumber"/>.</summary>
    public byte Exchange { get; init; }

    /// <summary>It was raised, to find out why wins are missing.</summary>
    public bool IsProbe { get; init; }

    public Channel Channel => new(Exchange, Route);

    /// <summary>Whether its silo told the campaign of it as it was made.</summary>
    public bool IsCounted => Band > 0 || IsSilenceTracked;

    /// <inheritdoc cref="Deadlines.BillDue"/>
    public long BillDue => Deadlines.BillDue(Time);

    /// <summary>The most that it can cost, which is what a lease reserves for it.</summary>
    public double FullPrice => Price * SpendPerPrice;

    /// <summary>The account that pays for it.</summary>
    public AccountId Account
    {
        get
        {
            if (Time == 0)
                return new(Holder.Imports);
            return Lease.IsLease ? Lease : AccountId.OfArm(isHeldOut: Arm.Arm == Accounting.Arm.Holdout);
        }
    }

    public BidLabel Label =>
        new(Time)
        {
            Exchange = Exchange,
            Arm = Arm.Arm,
            ChanceOfArm = Arm.Chance,
            BillDue = BillDue,
        };

    /// <summary>Whether a fit will read its auction.</summary>
    public bool MayTeach => !TeachesNothing && (!IsSilenceTracked || IsSampled);

    public Money MoneyOf(double price) => Money.OfPrice(price, SpendPerPrice);

    /// <summary>A bid that has no ticket, and that no lease paid for.</summary>
    public static IssuedBid Past(in Auction auction, double price, double spendPerPrice) =>
        new(BidId: 0, Time: 0, auction, price, WinProbability: float.NaN, spendPerPrice);
}
