namespace BidOrleans.Learning.Proof;

/// <summary>
/// The auctions that both the buyer's bids and ours win, and what they cost each.
/// </summary>
[ProtoContract]
internal readonly record struct SharedWins(
    [property: ProtoMember(1)] double Wins,
    [property: ProtoMember(2)] double LoggedSpend,
    [property: ProtoMember(3)] double Spend
)
{
    public static SharedWins operator +(SharedWins a, SharedWins b) =>
        new(a.Wins + b.Wins, a.LoggedSpend + b.LoggedSpend, a.Spend + b.Spend);

    public static SharedWins operator *(double factor, SharedWins shared) =>
        new(factor * shared.Wins, factor * shared.LoggedSpend, factor * shared.Spend);
}
