namespace BidOrleans.Accounting;

/// <summary>How a posting moves money within a <see cref="Balance"/>. A negative amount moves it back.</summary>
internal enum PostingKind : byte
{
    /// <summary>From the account above, to this one's free money.</summary>
    Grant,

    /// <summary>From free to reserved.</summary>
    Reserve,

    /// <summary>From reserved to free.</summary>
    Release,

    /// <summary>From free to spent, for wins.</summary>
    Charge,

    /// <summary>From free to estimated.</summary>
    Estimate,

    /// <summary>From free to spent, by an operator's correction.</summary>
    Adjust,
}

/// <summary>
/// One movement of money. It changes its account and each account above that, and every view sums it.
/// </summary>
internal readonly record struct Posting(PostingKind Kind, AccountId Account, Money Amount)
{
    public BidLabel Bid { get; init; }

    /// <summary>How many wins a charge is for. It is negative where a charge is taken back.</summary>
    public long Wins { get; init; }

    /// <summary>What those wins are worth.</summary>
    public Money Value { get; init; }

    /// <summary>The sum of the squares of their surpluses, for a holdout's interval.</summary>
    public double SquaredSurplus { get; init; }

    /// <summary>It stands only until its bill comes, or can no longer come.</summary>
    public bool AwaitsBill { get; init; }

    public bool IsSpend => Kind is PostingKind.Charge or PostingKind.Adjust;

    public Purchases Purchases => new(Wins, Amount, Value);
}

/// <summary>What views sort a posting by. Times are Unix milliseconds.</summary>
/// <param name="Time">When the bid was made. Money counts on the day of its bid.</param>
[ProtoContract]
internal readonly record struct BidLabel([property: ProtoMember(1)] long Time)
{
    [ProtoMember(2)]
    public byte Exchange { get; init; }

    /// <summary>The bid's part in a holdout's comparison.</summary>
    [ProtoMember(3)]
    public Arm Arm { get; init; }

    /// <summary>The chance that it had of being in that arm.</summary>
    [ProtoMember(4)]
    public double ChanceOfArm { get; init; }

    /// <summary>From this on, no bill can come for it.</summary>
    [ProtoMember(5)]
    public long BillDue { get; init; }
}

/// <summary>Sums postings in its own way. A view never looks at the event that a posting came from.</summary>
internal interface IView
{
    void Add(in Posting posting);
}
