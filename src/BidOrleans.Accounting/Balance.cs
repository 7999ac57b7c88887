namespace BidOrleans.Accounting;

/// <summary>
/// Where the money of one account stands. Granted = Spent + Reserved + Estimated + Free, to the last digit.
/// </summary>
/// <param name="Granted">What the account has been given to spend.</param>
/// <param name="Spent">The cost of its wins, with any adjustments.</param>
/// <param name="Reserved">What is held for bids that may yet win, or are about to be made.</param>
/// <param name="Estimated">The likely cost of wins whose notices seem to have been lost.</param>
/// <param name="Free">The rest. It is negative if the account has used more than it was granted.</param>
[ProtoContract]
internal readonly record struct Balance(
    [property: ProtoMember(1)] Money Granted,
    [property: ProtoMember(2)] Money Spent,
    [property: ProtoMember(3)] Money Reserved,
    [property: ProtoMember(4)] Money Estimated,
    [property: ProtoMember(5)] Money Free
)
{
    public static Balance Of(Money granted) => default(Balance).With(PostingKind.Grant, granted);

    /// <exception cref="InvalidDataException">The account would not balance.</exception>
    public Balance With(PostingKind kind, Money amount)
    {
        var next = kind switch
        {
            PostingKind.Grant => this with { Granted = Granted + amount, Free = Free + amount },
            PostingKind.Reserve => this with { Reserved = Reserved + amount, Free = Free - amount },
            PostingKind.Release => this with { Reserved = Reserved - amount, Free = Free + amount },
            PostingKind.Estimate => this with { Estimated = Estimated + amount, Free = Free - amount },
            PostingKind.Charge or PostingKind.Adjust => this with { Spent = Spent + amount, Free = Free - amount },
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        next.Check();
        return next;
    }

    public void Check()
    {
        if (Granted != Spent + Reserved + Estimated + Free || Reserved.IsNegative || Estimated.IsNegative)
            throw new InvalidDataException($"An account does not balance: {this}.");
    }
}
