namespace BidOrleans.Engine.Budgets;

/// <summary>What an <see cref="Allowance"/> says of a bid.</summary>
internal enum Funding
{
    Funded,

    /// <summary>A lease has been asked for, and the bid should be put again once it has come.</summary>
    Pending,

    /// <summary>The budget has no money that is neither spent nor reserved.</summary>
    Spent,

    /// <summary>Spend is as far ahead of its plan as it may be, or the bid is out of all scale.</summary>
    Paced,

    /// <summary>The campaign cannot be reached.</summary>
    CutOff,
}

/// <summary>
/// The money that is set aside for one bid. The bid is dated by its <paramref name="Time"/>, so it is charged to the
/// day that paid for it.
/// </summary>
internal readonly record struct Reservation(AccountId Lease, long Time, double Bid, double Chance);
